import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createAudioWriter, decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { FileEncoderStream } from 'timbrel/streams';
import { expect, test } from 'vitest';
import { inNewProcess, scratchFolder, timbrel } from '../../support/cli.js';
import { expectSame, synthesize } from '../../support/signals.js';

const path = scratchFolder();
const audio = { sampleRate: 48000, channelData: [synthesize(48000, 3, 1)] };
writeFileSync(path('in.wav'), await encodeAudio(audio, { format: 'wav' }));

test.each(['home/music/latest.opus', 'home/music/../song.opus'])(
  'links are followed as the system does in %s',
  async (name) => {
    const base = path(String(name.length));
    for (const folder of ['home', 'disk/music']) mkdirSync(`${base}/${folder}`, { recursive: true });
    symlinkSync('../disk/music', `${base}/home/music`);
    symlinkSync('../song.opus', `${base}/disk/music/latest.opus`);
    for (const folder of ['home', 'disk']) writeFileSync(`${base}/${folder}/song.opus`, 'old');
    await (await createAudioWriter(audio, { format: 'opus', target: `${base}/${name}` })).end();
    const start = (folder) => readFileSync(`${base}/${folder}/song.opus`, 'latin1').slice(0, 4);
    expect([start('home'), start('disk')]).toEqual(['old', 'OggS']);
  },
);

test.skipIf(process.platform === 'win32').each([
  ['/dev/stdout', 1],
  ['/dev/fd/1', 1],
  ['/dev/fd/3', 3],
])('%s appends where the shell does', async (name, number) => {
  writeFileSync(path('chain.opus'), await encodeAudio(audio, { format: 'opus' }));
  const file = openSync(path('chain.opus'), 'a');
  const stdio = Object.assign(['ignore', 'pipe', 'pipe'], { [number]: file });
  timbrel(['convert', path('in.wav'), name, '--format', 'opus'], { stdio });
  closeSync(file);
  expect((await decodeAudio(path('chain.opus'))).channelData[0].length).toBe(2 * 144000);
});

test('a rename that is refused for a moment is tried again, and one that stays refused is an error', () => {
  mkdirSync(path('busy'));
  const result = inNewProcess(`
    import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    let refusals;
    for (const [owner, name] of [[fs.promises, 'rename'], [fs, 'renameSync']]) {
      const real = owner[name];
      owner[name] = (...args) => {
        if (refusals-- > 0) throw Object.assign(new Error('busy'), { code: 'EPERM' });
        return real(...args);
      };
    }
    syncBuiltinESMExports();
    const { createAudioWriter } = await import('timbrel');
    const ope = await import('timbrel/opusenc');
    const folder = ${JSON.stringify(path('busy'))};
    const write = async (name) =>
      (await createAudioWriter({ sampleRate: 8000 }, { format: 'wav', target: folder + name })).end();
    refusals = 2;
    await write('/a.wav');
    refusals = 2;
    const encoder = ope.ope_encoder_create_file(folder + '/b.opus', ope.ope_comments_create(), 48000, 1, 0);
    ope.ope_encoder_drain(encoder);
    refusals = Infinity;
    console.log(JSON.stringify(await write('/c.wav').catch(({ code }) => code)));`);
  expect([result, readdirSync(path('busy'))]).toEqual(['io', ['a.wav', 'b.opus']]);
});

test.each(['', 'process.exit(0)'])('writers that are dropped leave no file at the exit: %s', (exit) => {
  mkdirSync(path('dropped'), { recursive: true });
  const count = inNewProcess(`
    import { readdirSync } from 'node:fs';
    import { createAudioWriter } from 'timbrel';
    import * as ope from 'timbrel/opusenc';
    const folder = ${JSON.stringify(path('dropped'))};
    const kept = [ope.ope_encoder_create_file(folder + '/c.opus', ope.ope_comments_create(), 48000, 1, 0)];
    for (let i = 0; i < 20; i++)
      kept.push(await createAudioWriter({ sampleRate: 8000 }, { format: 'wav', target: folder + '/' + i }));
    console.log(readdirSync(folder).length);
    ${exit}`);
  expect([count, readdirSync(path('dropped'))]).toEqual([21, []]);
});

const detach = (array) => structuredClone(array, { transfer: [array.buffer] });
const detached = { message: expect.stringMatching(/detached/) };

test('input that is detached during a call is an error', async () => {
  const copy = () => ({ ...audio, channelData: [audio.channelData[0].slice()] });
  const [early, late, piped] = [copy(), copy(), copy()];
  const started = encodeAudio(early, { format: 'wav' });
  detach(early.channelData[0]);
  await expect(started).rejects.toMatchObject(detached);
  const onProgress = (own) => () => own.length > 0 && detach(own);
  await expect(
    encodeAudio(late, { format: 'opus', onProgress: onProgress(late.channelData[0]) }),
  ).rejects.toMatchObject(detached);
  const stream = new FileEncoderStream({ format: 'wav', onProgress: onProgress(piped.channelData[0]) });
  await expect(
    ReadableStream.from([piped]).pipeThrough(stream).pipeTo(new WritableStream()),
  ).rejects.toMatchObject(detached);
  const file = await encodeAudio(audio, { format: 'wav' });
  await expect(decodeAudio(file, { onProgress: onProgress(file) })).rejects.toMatchObject(detached);
});

test.each(
  ['wav', 'opus', 'vorbis', 'lc3', 'qcp'].flatMap((format) => [
    [format, true, {}],
    [format, false, {}],
    [format, true, { sampleRate: 16000 }],
  ]),
)(
  'a read of %s that fails loses nothing when it is made again (seekable: %s, %o)',
  async (format, sized, options) => {
    const file = await encodeAudio({ ...audio, channelData: [synthesize(48000, 8, 2)] }, { format });
    const [expected] = (await decodeAudio(file, options)).channelData;
    let [reads, flaky, failures] = [0, false, 0];
    const source = {
      size: sized ? file.length : undefined,
      async read(offset, length) {
        if (flaky && reads++ % 3 === 0) throw new Error('again');
        return file.subarray(offset, offset + Math.min(length, 900));
      },
    };
    const reader = await openAudio(source, options);
    const samples = new Float32Array(expected.length);
    const again = (call) =>
      call().catch((error) => (++failures && error.code === 'io' ? again(call) : error));
    await reader.seek(0);
    flaky = true;
    for (let chunk, at = 0; chunk !== null; at += chunk?.channelData[0].length) {
      chunk = await again(() => reader.read(30_000 + failures));
      if (chunk) expect(chunk.position).toBe(at);
      if (chunk) samples.set(chunk.channelData[0], at);
    }
    expect([failures > 2, reader.warnings]).toEqual([true, []]);
    expectSame(samples, expected);
  },
);
