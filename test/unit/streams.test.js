import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createAudioWriter, decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { Lc3Decoder, Lc3Encoder } from 'timbrel/lc3';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { Resampler } from 'timbrel/resample';
import {
  DecoderStream,
  EncoderStream,
  FileDecoderStream,
  FileEncoderStream,
  ResamplerStream,
} from 'timbrel/streams';
import { VorbisDecoder, VorbisEncoder } from 'timbrel/vorbis';
import { describe, expect, test } from 'vitest';
import { channelOf, chunksOf, counted, music, trickle } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { expectError, expectSame, interleave, join, range, toInt16 } from '../support/signals.js';

const path = scratchFolder();
const audio = music(48000, 2, 2);
const pcm = Buffer.from(toInt16(interleave(audio.channelData)).buffer);
const STEREO = { sampleRate: 48000, channels: 2 };
const BYTES = { ...STEREO, pcmFormat: 's16' };
const through = (chunks, ...streams) =>
  chunksOf(streams.reduce((from, stream) => from.pipeThrough(stream), ReadableStream.from(chunks)));
const hex = (packets) => packets.map((packet) => Buffer.from(packet).toString('hex'));

describe('packets', () => {
  test.each([
    ['LC3', Lc3Encoder, () => new Lc3Decoder(STEREO)],
    ['Opus', OpusEncoder, () => new OpusDecoder(STEREO)],
    ['Vorbis', VorbisEncoder, ({ headers }) => new VorbisDecoder({ headers })],
  ])(
    '%s gives what its classes give, for bytes that are cut within samples',
    async (_, Encoder, decoderFor) => {
      const plain = new Encoder(BYTES);
      const expected = [...plain.push(pcm), ...plain.flush()];
      const encoder = new Encoder(BYTES);
      const packets = await through(trickle(pcm), new EncoderStream(encoder));
      expect(hex(packets)).toEqual(hex(expected));
      const decoder = decoderFor(plain);
      expectSame(
        join(await through(packets, new DecoderStream(decoderFor(plain)))),
        join(packets.map((packet) => decoder.decode(packet))),
      );
      await sleep(0);
      expectError(() => encoder.flush(), 'disposed', /dispose/);
    },
  );

  test('a packet that cannot be decoded is reported and concealed, and the stream goes on', async () => {
    const packets = new OpusEncoder(BYTES).push(pcm);
    const warnings = [];
    const damaged = packets.with(20, Uint8Array.of(0xff, 0)).with(40, new Uint8Array(0));
    const options = { onWarning: (message) => warnings.push(message) };
    const decoded = await through(damaged, new DecoderStream(new OpusDecoder(STEREO), options));
    const decoder = new OpusDecoder(STEREO);
    expectSame(
      join(decoded),
      join(packets.map((packet, i) => decoder.decode(i === 20 || i === 40 ? null : packet))),
    );
    expect(warnings).toEqual([expect.stringMatching(/concealed/)]);
  });

  test('resampling gives what the class gives, as planes or as bytes', async () => {
    const options = { fromRate: 48000, toRate: 16000, channels: 2 };
    const resampler = new Resampler(options);
    const expected = join([resampler.push(audio.channelData)[1], resampler.flush()[1]]);
    const planes = await through([audio.channelData], new ResamplerStream(options));
    expectSame(join(planes.map((chunk) => chunk[1])), expected);
    const bytes = await through(trickle(pcm), new ResamplerStream({ ...options, pcmFormat: 's16' }));
    expect(Buffer.concat(bytes).length).toBe(4 * 32000);
  });

  test('wrong arguments and wrong chunks are named', async () => {
    expectError(() => new EncoderStream(STEREO), 'invalid-argument', /OpusEncoder/);
    expectError(
      () => new DecoderStream(new Lc3Decoder(STEREO), { pcmFormat: 'u8' }),
      'invalid-argument',
      /s16/,
    );
    expectError(() => new FileEncoderStream({ format: 'wma' }), 'invalid-argument', /opus/);
    await expect(through(['text'], new EncoderStream(new Lc3Encoder(STEREO)))).rejects.toMatchObject({
      code: 'invalid-argument',
    });
    await expect(through(['text'], new FileDecoderStream())).rejects.toMatchObject({ name: 'CodecError' });
    await expect(through([], new FileDecoderStream())).rejects.toThrow(/empty/);
    await expect(through([], new FileEncoderStream({ format: 'wav' }))).rejects.toThrow(/No audio/);
  });
});

describe('files', () => {
  test.each(['opus', 'vorbis', 'lc3', 'wav'])(
    "%s goes through Node's pipeline, with its tags",
    async (format) => {
      const tags = format === 'lc3' ? {} : { TITLE: 'Kept' };
      writeFileSync(
        path('in.wav'),
        await encodeAudio(audio, { format: 'wav', bits: 'f32', tags: { TITLE: 'Kept' } }),
      );
      const output = createWriteStream(path(format));
      await pipeline(
        createReadStream(path('in.wav')),
        new FileDecoderStream(),
        new FileEncoderStream({ format }),
        output,
      );
      const expected = await decodeAudio(await encodeAudio(audio, { format }));
      const decoded = await decodeAudio(path(format));
      expect(decoded).toMatchObject({ tags, warnings: [] });
      expectSame(decoded.channelData[1], expected.channelData[1]);
      expectSame(
        channelOf(await through(trickle(readFileSync(path(format))), new FileDecoderStream()), 1),
        expected.channelData[1],
      );
    },
  );

  test('plain PCM goes in and comes out', async () => {
    const streams = [
      new FileEncoderStream({ format: 'wav', input: BYTES }),
      new FileDecoderStream({ pcmFormat: 's16' }),
    ];
    expect(streams[0]).toBeInstanceOf(TransformStream);
    expect(Buffer.concat(await through(trickle(pcm), ...streams)).equals(pcm)).toBe(true);
  });

  test('a cut-off file gives its audio and a warning', async () => {
    const warnings = [];
    const file = await encodeAudio(audio, { format: 'wav' });
    const stream = new FileDecoderStream({ onWarning: (message) => warnings.push(message) });
    expect(channelOf(await through([file.subarray(0, -4000)], stream)).length).toBe(95000);
    expect(warnings).toHaveLength(1);
  });

  test('an LC3 header with no length is that of a live stream', async () => {
    const file = await encodeAudio(audio, { format: 'lc3' });
    const live = await decodeAudio(file.slice().fill(0, 14, 18));
    expect(live.warnings).toEqual([]);
    expect(live.channelData[0].length).toBe(201 * 480 - 120);
    expectSame(live.channelData[0].subarray(0, 96000), (await decodeAudio(file)).channelData[0]);
  });

  test('a slow reader holds back the source, and the work on one large chunk', async () => {
    let [given, done] = [0, 0];
    function* endless() {
      for (; ; given++) yield pcm;
    }
    const packets = ReadableStream.from(endless())
      .pipeThrough(new EncoderStream(new Lc3Encoder(BYTES)))
      .getReader();
    const file = await encodeAudio(music(8000, 1, 120), { format: 'opus', complexity: 0 });
    const onProgress = ({ doneSeconds }) => {
      done = doneSeconds;
    };
    const chunks = ReadableStream.from([file]).pipeThrough(new FileDecoderStream({ onProgress })).getReader();
    await Promise.all([packets.read(), chunks.read(), sleep(100)]);
    expect(given).toBeLessThan(4);
    expect(done).toBeGreaterThan(0);
    expect(done).toBeLessThan(5);
    await Promise.all([packets.cancel(), chunks.cancel()]);
  });

  test.each(['cancel', 'abort', 'fail'])('%s reaches both ends, while the source stalls', async (way) => {
    const [controller, reason] = [new AbortController(), new Error('enough')];
    const { readable, writable } = new FileDecoderStream({ signal: controller.signal });
    const [reader, writer] = [readable.getReader(), writable.getWriter()];
    const reading = reader.read();
    await writer.write(Buffer.from('RIFF'));
    if (way === 'cancel') await reader.cancel(reason);
    else if (way === 'abort') controller.abort(reason);
    else await writer.abort(reason);
    if (way === 'cancel') expect((await reading).done).toBe(true);
    else await expect(reading).rejects.toBe(reason);
    await expect(writer.closed).rejects.toBe(reason);
  });
});

describe('long calls', async () => {
  const long = music(48000, 2, 60);
  const file = await encodeAudio(long, { format: 'opus', complexity: 0 });
  const CALLS = {
    decodeAudio: (options) => decodeAudio(file, options),
    encodeAudio: (options) => encodeAudio(long, { format: 'opus', ...options }),
    FileDecoderStream: (options) => through([file], new FileDecoderStream(options)),
    FileEncoderStream: (options) => through([long], new FileEncoderStream({ format: 'opus', ...options })),
  };

  test.each(Object.keys(CALLS))('%s reports up to the end, and lets timers run meanwhile', async (name) => {
    const [reports, seenByTimer] = [[], new Set()];
    const timer = setInterval(() => seenByTimer.add(reports.length), 0);
    await CALLS[name]({ onProgress: (progress) => reports.push(progress) });
    clearInterval(timer);
    const done = reports.map(({ doneSeconds }) => doneSeconds);
    expect(done).toEqual(done.toSorted((a, b) => a - b));
    expect(done.at(-1)).toBeCloseTo(60, 6);
    if (name.endsWith('Audio')) expect(reports[0].totalSeconds).toBe(60);
    expect([...seenByTimer].filter((count) => count > 0 && count < reports.length).length).toBeGreaterThan(1);
  });

  test.each(Object.keys(CALLS))('%s ends with the reason of its signal', async (name) => {
    const [controller, reason] = [new AbortController(), new Error('enough')];
    let reports = 0;
    const options = {
      signal: controller.signal,
      onProgress: () => ++reports === 3 && controller.abort(reason),
    };
    await expect(CALLS[name](options)).rejects.toBe(reason);
    expect(reports).toBe(3);
    await expect(async () => CALLS[name](options)).rejects.toBe(reason);
  });

  test('an abort ends a wait for the source, and closes it', async () => {
    const source = Object.assign(counted(file), { read: () => new Promise(() => {}) });
    for (const call of [decodeAudio, openAudio])
      await expect(call(source, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
        name: 'TimeoutError',
      });
    expect(source.closed).toBe(2);
  });

  test('an aborted writer leaves the old file whole', async () => {
    writeFileSync(path('old.opus'), 'old');
    const controller = new AbortController();
    const writer = await createAudioWriter(STEREO, {
      format: 'opus',
      target: path('old.opus'),
      signal: controller.signal,
    });
    for (const _ of range(3, Number)) await writer.write(audio.channelData);
    controller.abort();
    await expect(writer.end()).rejects.toMatchObject({ name: 'AbortError' });
    expect(readFileSync(path('old.opus'), 'utf8')).toBe('old');
  });

  test("Opus's setting has another name here", async () => {
    await expect(encodeAudio(audio, { format: 'opus', signal: 'voice' })).rejects.toThrow(/signalType/);
  });
});
