import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { Writable } from 'node:stream';
import { decodeAudio, openAudio } from 'timbrel';
import { mksafe, playlist, silence, sine, startStation, toFile, toHls, toIcecast } from 'timbrel/radio';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { BIN, scratchFolder, timbrel, tryTimbrel } from '../../support/cli.js';
import { readPackets } from '../../support/packets.js';
import { launch } from '../../support/processes.js';
import { onAir, RATE, render, simulatedClock, writeTrack } from '../../support/radio.js';
import { snrDb } from '../../support/signals.js';

const path = scratchFolder();
const poll = (read) => expect.poll(read, { timeout: 30_000 });
const INJECTION = 'x\r\nX-Other: 1\n#EXT-X-ENDLIST\u2028/other.ts';

beforeAll(async () => {
  mkdirSync(path('music'));
  await writeTrack(path('music/a.wav'), RATE + 1, 0.1, { TITLE: 'One', ARTIST: 'Band' });
  await writeTrack(path('music/b.wav'), RATE, 0.2, { TITLE: INJECTION });
});

/** Stands in for Icecast. `onSource` gets each socket that it has accepted, and the request. */
async function fakeIcecast(onSource) {
  const server = createServer((socket) => {
    onTestFinished(() => void socket.destroy());
    socket.on('error', () => {}).once('data', (request) => onSource(socket, `${request}`));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/live`;
}

describe('files', () => {
  test.each(['opus', 'ogg'])(
    'an .%s file has a link for each track, and equal outputs share an encoder',
    async (extension) => {
      const source = playlist(path('music'), { repeat: false });
      const names = [1, 2, 3].map((i) => path(`${i}.${extension}`));
      const outputs = names.map((name, i) =>
        toFile(source, name, { fallible: true, bitrate: i < 2 ? 24_000 : 16_000 }),
      );
      const { log } = await render(source, undefined, { outputs });
      expect(log).toEqual([`${names[0]} and ${names[1]} share an encoder.`]);
      // Two encoders would draw different serial numbers.
      expect(readFileSync(names[1])).toEqual(readFileSync(names[0]));
      const reader = await openAudio(names[2], { sampleRate: RATE });
      expect(reader.info.links.map(({ tags, length }) => [tags, length])).toEqual([
        [{ TITLE: 'One', ARTIST: 'Band' }, RATE + 1],
        [{ TITLE: INJECTION }, RATE],
      ]);
      await reader.close();
    },
  );

  test('a failed output ends alone, and the station reports it at its end', async () => {
    const source = sine();
    const full = new Writable({ write: (_chunk, _, done) => done(new Error('no space')) });
    const { station, log, recorded } = await onAir(source, {
      realTime: false,
      durationSeconds: 5,
      outputs: [toFile(source, full)],
    });
    await expect(station.done).rejects.toThrow(/no space/);
    expect(log).toEqual([expect.stringMatching(/has failed.*no space/)]);
    expect((await recorded()).length).toBe(5 * RATE);
  });

  test('a wrong start leaves old files as they were, and nothing else', async () => {
    mkdirSync(path('kept'));
    writeFileSync(path('kept/old.wav'), 'old');
    const source = sine();
    const start = (other) => startStation({ outputs: [toFile(source, path('kept/old.wav')), other] });
    await expect(start(toFile(source, path('no/x.wav')))).rejects.toThrow(/Could not write/);
    await expect(start(toFile(source, path('kept/x.opus'), { bitrate: -5 }))).rejects.toThrow(/bitrate/);
    vi.stubEnv('PATH', path('kept'));
    await expect(start(toFile(source, path('kept/x.ts'))).finally(() => vi.unstubAllEnvs())).rejects.toThrow(
      /MPEG-TS needs ffmpeg/,
    );
    expect(readdirSync(path('kept'))).toEqual(['old.wav']);
    expect(readFileSync(path('kept/old.wav'), 'utf8')).toBe('old');
  });
});

test('HLS keeps a sliding window, goes on from an earlier run, and takes no line from a tag', async () => {
  const source = mksafe(playlist(path('music')));
  const play = (seconds) =>
    render(source, seconds, {
      outputs: [toHls(source, path('hls'), { segmentSeconds: 1, windowSegments: 3 })],
    });
  mkdirSync(path('hls'));
  writeFileSync(path('hls/index.html'), '');
  await play(4.5);
  await play(19.5);
  const lines = readFileSync(path('hls/index.m3u8'), 'utf8').split(/[\r\n\u2028]/);
  expect(lines.map((line) => line.replace(/(?<=^#EXTINF:.*,).*/, ''))).toEqual([
    ...[
      '#EXTM3U',
      '#EXT-X-VERSION:6',
      '#EXT-X-TARGETDURATION:1',
      '#EXT-X-MEDIA-SEQUENCE:21',
      '#EXT-X-DISCONTINUITY-SEQUENCE:5',
      '#EXT-X-MAP:URI="timbrel-5.mp4"',
    ],
    ...[
      // Without this one, less than three target durations would be left.
      '#EXTINF:1.00000,',
      'timbrel-21.m4s',
      '#EXTINF:1.00000,',
      'timbrel-22.m4s',
      '#EXTINF:1.00000,',
      'timbrel-23.m4s',
      '#EXTINF:0.52000,',
      'timbrel-24.m4s',
      '#EXT-X-ENDLIST',
      '',
    ],
  ]);
  expect(readdirSync(path('hls'))).toEqual([
    'index.html',
    'index.m3u8',
    ...[17, 18, 19, 20, 21, 22, 23, 24].map((n) => `timbrel-${n}.m4s`),
    'timbrel-5.mp4',
  ]);
});

describe('Icecast', () => {
  test('no text makes a header, and the password is in no message', async () => {
    let seen;
    const url = await fakeIcecast((socket, request) => {
      seen = request;
      socket.end('HTTP/1.0 401 Authentication Required\r\n\r\n');
    });
    const outputs = [
      toIcecast(sine(), url.replace('//', '//dj:s%40cr%C3%A9t@'), { name: INJECTION, genre: INJECTION }),
    ];
    await expect(startStation({ outputs })).rejects.toThrow(`${url}: The user or the password is wrong.`);
    expect(seen).toContain(`Authorization: Basic ${Buffer.from('dj:s@crét').toString('base64')}\r\n`);
    expect(seen.split(/\r|\n|\u2028/).filter((line) => /^(X-|#|\/)/.test(line))).toEqual([]);
    for (const bad of [
      'http://source:se/cret@127.0.0.1/x',
      'http://source:se#cret@127.0.0.1/x',
      'source:secret@127.0.0.1/x',
      'http://source:12/cret@127.0.0.1/x',
    ])
      expect(() => toIcecast(sine(), bad)).toThrow(/^(?!.*cret).*must be like/);
  });

  test('a server that reads nothing is dropped, and holds up no other output', async () => {
    let connections = 0;
    const url = await fakeIcecast((socket) =>
      socket.pause().write('HTTP/1.0 200 OK\r\n\r\n', () => connections++),
    );
    const source = sine();
    const outputs = [toIcecast(source, url, { password: 'x', bitrate: 256_000, vbr: false, complexity: 0 })];
    const { station, log, recorded } = await onAir(source, { outputs, clock: simulatedClock() });
    await poll(() => log).toContainEqual(expect.stringMatching(/too slow/));
    await poll(() => connections).toBeGreaterThan(1);
    await station.stop();
    expect((await recorded()).length).toBe(Math.round(station.elapsedSeconds * RATE));
  });
});

describe('timbrel radio', () => {
  test.skipIf(process.platform === 'win32')(
    'plays in real time and repeats, and Ctrl-C keeps every output',
    async () => {
      const started = performance.now();
      const radio = launch(process.execPath, [
        BIN,
        'radio',
        path('music'),
        '--out',
        path('air.wav'),
        '--hls',
        path('air'),
      ]);
      await radio.says(/Playing Band - One\n.*Playing x.*\n.*Playing Band - One/);
      radio.child.kill('SIGINT');
      expect(await radio.exit).toBe(0);
      const seconds = (await decodeAudio(path('air.wav'))).channelData[0].length / 48000;
      expect(seconds).toBeGreaterThan(2);
      expect(seconds).toBeLessThan((performance.now() - started) / 1000);
      expect(readFileSync(path('air/index.m3u8'), 'utf8')).toMatch(/m4s\n#EXT-X-ENDLIST\n$/);
      expect(radio.text).not.toMatch(/^X-Other/m);
    },
  );

  test('--encoding names the code page of the playlist', async () => {
    await writeTrack(path('Я.wav'), new Float32Array(RATE));
    writeFileSync(path('old.m3u'), Buffer.from('#EXTINF:1,\xdf\n\xdf.wav\n', 'latin1'));
    const play = (...flags) =>
      tryTimbrel(['radio', path('old.m3u'), '--out', path('old.wav'), '--once', '--fast', ...flags]);
    expect(play('--encoding', 'windows-1251')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/Playing Я/),
    });
    expect(play('--encoding', 'klingon')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/encoding must be/),
    });
  });

  test('runs a script, and writes to a pipe', async () => {
    const script = `import { sine, toFile } from '${import.meta.resolve('timbrel/radio')}'; export default async () => ({ outputs: toFile(sine(), process.stdout) });`;
    writeFileSync(path('station.mjs'), script);
    const { stdout } = timbrel(['radio', path('station.mjs'), '--fast', '--seconds', '3']);
    expect((await decodeAudio(stdout)).channelData[0].length).toBe(3 * 48000);
  });

  test.each([
    [2, /needs an output/, 'music'],
    [2, /does not tell a format/, 'music --out x.xyz'],
    [2, /needs --once/, 'music --out x.wav --fast'],
    [2, /needs a password/, 'music --icecast http://127.0.0.1:9/x'],
    [2, /works on samples/, 'music --out x.mp3 --copy --normalize'],
    [1, /gone.m3u: no such file/, 'gone.m3u --out x.wav'],
    [1, /gone.mjs: no such file/, 'gone.mjs'],
  ])('exits with %i and %s', (status, message, line) => {
    expect(tryTimbrel(['radio', ...line.split(' ')], { cwd: path() })).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(path('x.wav'))).toBe(false);
  });
});

test('a stopped station leaves nothing running, and refuses commands', async () => {
  const stopper = new AbortController();
  const { station } = await onAir(silence(), { signal: stopper.signal, controlPort: 0 });
  stopper.abort();
  await station.done;
  expect(() => station.list()).toThrow(expect.objectContaining({ code: 'disposed' }));
});

describe('without ffmpeg', () => {
  const tone = () => sine({ frequencyHz: 400, levelDb: -6 });
  const withoutFfmpeg = () => {
    vi.stubEnv('PATH', path('music'));
    onTestFinished(() => vi.unstubAllEnvs());
  };

  test.each(['mp3', 'm4a', 'flac', 'caf', 'aiff'])(
    'a station writes a .%s file of its exact length',
    async (name) => {
      withoutFfmpeg();
      const source = tone();
      const { samples } = await render(source, 2, { outputs: [toFile(source, path(`own.${name}`))] });
      const { channelData, warnings } = await decodeAudio(path(`own.${name}`));
      expect(warnings).toEqual([]);
      expect(snrDb(channelData[0], samples)).toBeGreaterThan(20);
    },
  );

  test.each(['mp3', 'aac'])('%s goes to HLS, and is copied from file to file', async (format) => {
    withoutFfmpeg();
    const [source, folder, whole] = [tone(), path(`hls-${format}`), path(`whole.${format}`)];
    const outputs = [
      toHls(source, folder, { format, segmentSeconds: 1, windowSegments: 9 }),
      toFile(source, whole),
    ];
    await render(source, 3.5, { outputs });
    const names = readFileSync(`${folder}/index.m3u8`, 'utf8').match(/timbrel-\d+\.\w+/g);
    const packetsOf = async (file) => (await readPackets(file)).packets.map(({ data }) => Buffer.from(data));
    const packets = await packetsOf(whole);
    expect(await packetsOf(Buffer.concat(names.map((name) => readFileSync(`${folder}/${name}`))))).toEqual(
      packets,
    );

    const list = playlist([whole, path('music/a.wav')], { repeat: false });
    const copy = toFile(list, path(`copy.${format}`), { copy: true, fallible: true });
    const { log } = await render(playlist([]), 5, { outputs: [copy] });
    expect(await packetsOf(path(`copy.${format}`))).toEqual(packets);
    expect(log).toContainEqual(expect.stringMatching(/Skipping .*a.wav.*codec is pcm/));
  });

  test('a bitrate that MP3 lacks is refused with those that it has', async () => {
    withoutFfmpeg();
    const outputs = [toFile(tone(), path('odd.mp3'), { bitrate: 100_000 })];
    await expect(startStation({ outputs })).rejects.toThrow(/96000.*112000/);
  });
});
