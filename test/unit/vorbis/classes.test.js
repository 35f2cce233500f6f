import { readFileSync } from 'node:fs';
import { VorbisDecoder, VorbisEncoder } from 'timbrel/vorbis';
import { describe, expect, test } from 'vitest';
import { music } from '../../support/audio.js';
import { inNewProcess } from '../../support/cli.js';
import {
  expectClose,
  expectError,
  expectSame,
  interleave,
  join,
  peakOf,
  range,
  seeded,
  snrDb,
  toInt16,
} from '../../support/signals.js';

const random = seeded(51);
const FORMAT = { sampleRate: 44100, channels: 2 };
const { channelData } = music(44100, 2, 2);
const samples = interleave(channelData);

function encode(options, ...chunks) {
  const encoder = new VorbisEncoder(options);
  const packets = [...chunks.flatMap((chunk) => encoder.push(chunk)), ...encoder.flush()];
  encoder.dispose();
  return { headers: encoder.headers, packets };
}

function decode({ headers, packets }) {
  const decoder = new VorbisDecoder({ headers });
  return join(packets.map((packet) => decoder.decode(packet))).subarray(
    0,
    decoder.channels * packets.at(-1).granule,
  );
}

const stream = encode(FORMAT, channelData);

describe('VorbisEncoder', () => {
  test('a higher quality gives more bytes and less noise', () => {
    const streams = [-1, 3, 6.5, 10].map((quality) => encode({ ...FORMAT, quality }, channelData));
    for (const figures of [
      streams.map(({ packets }) => join(packets).length),
      streams.map((each) => snrDb(decode(each), samples)),
    ])
      expect(figures).toEqual([...new Set(figures)].sort((a, b) => a - b));
    expect(snrDb(decode(streams[3]), samples)).toBeGreaterThan(30);
    expect(streams[1].packets).toEqual(stream.packets);
  });

  test('the packets do not depend on how the PCM is cut or stored', () => {
    expect(encode(FORMAT, ...random.cut(samples, 5000)).packets).toEqual(stream.packets);
    const shorts = toInt16(samples);
    const bytes = random.cut(new Uint8Array(shorts.buffer), 9999);
    expect(encode({ ...FORMAT, pcmFormat: 's16' }, ...bytes).packets).toEqual(encode(FORMAT, shorts).packets);
  });

  test.each([0, 1, 1023, 1024, 5000])('the last granule of %i samples is their number', (length) => {
    const short = encode(FORMAT, samples.subarray(0, 2 * length));
    expect(decode(short).length).toBe(2 * length);
  });

  test('after flush or reset it starts anew, and a second encoder does not disturb it', () => {
    const [encoder, other] = [
      new VorbisEncoder(FORMAT),
      new VorbisEncoder({ sampleRate: 8000, channels: 7 }),
    ];
    for (const end of [() => encoder.flush(), () => encoder.reset()]) {
      encoder.push(Float32Array.from(random.noise(7000)));
      end();
      const packets = random.cut(samples, 9000).flatMap((chunk) => other.push(chunk) && encoder.push(chunk));
      expect([...packets, ...encoder.flush()]).toEqual(stream.packets);
    }
  });

  test('equal limits hold the bitrate, within the reservoir', () => {
    const limits = { bitrate: 96_000, minBitrate: 96_000, maxBitrate: 96_000, reservoirBits: 4000 };
    for (const input of [channelData, new Float32Array(samples.length)]) {
      const { packets } = encode({ ...FORMAT, ...limits }, input);
      expect(Math.abs(8 * join(packets).length - 2 * 96_000)).toBeLessThan(8000);
    }
  });

  test('without coupling, a bitrate still picks the tuning, and a silent channel stays silent', () => {
    const left = [channelData[0], new Float32Array(88200)];
    const apart = decode(encode({ ...FORMAT, bitrate: 96_000, coupling: false }, left));
    expect(peakOf(apart.filter((_, i) => i % 2))).toBe(0);
    expect(snrDb(apart, interleave(left))).toBeGreaterThan(10);
  });

  test.each([Number.NaN, Number.POSITIVE_INFINITY, 1e30, 1e-40])(
    'samples of %d spoil only their own place',
    (value) => {
      for (const quality of [-1, 10]) {
        const spoiled = samples.map((x, i) => (i < 9000 && i % 3 ? (i % 7 < 3 ? value : -value) : x));
        const decoded = decode(encode({ ...FORMAT, quality }, spoiled));
        expect(decoded.every(Number.isFinite)).toBe(true);
        expect(snrDb(decoded.subarray(40_000), samples.subarray(40_000))).toBeGreaterThan(8);
      }
    },
  );

  test.each([
    [{ channels: 256 }, /channels must be an integer from 1 to 255/],
    [{ sampleRate: 200_001 }, /sampleRate must be an integer from 1 to 200000/],
    [{ quality: 11 }, /quality must be a number from -1 to 10/],
    [{ bitrate: 16_000 }, /no bitrate of 16000 for 2 channels at 44100 Hz. From 45000 to about 500000 works/],
    [{ sampleRate: 96000, bitrate: 128_000 }, /takes no bitrates for 2 channels at 96000 Hz/],
    [{ sampleRate: 96000, quality: 3, maxBitrate: 128_000 }, /takes no bitrates/],
    [{ quality: 3, bitrate: 96_000 }, /Give one of them/],
    [{ managed: true }, /managed needs/],
    [{ bitrate: 96_000, maxBitrate: 64_000 }, /must rise/],
    [{ lowpass: 8000 }, /Did you mean lowpassHz/],
  ])('%j is refused', (options, pattern) => {
    expectError(() => new VorbisEncoder({ ...FORMAT, ...options }), 'invalid-argument', pattern);
  });

  test('all memory comes back, from encoders that are disposed, dropped or refused', () => {
    const sizes = inNewProcess(
      `import { VorbisEncoder } from 'timbrel/vorbis';
      const sizes = [];
      for (let round = 0; round < 40; round++) {
        for (let i = 0; i < 10; i++) {
          const encoder = new VorbisEncoder({ sampleRate: 48000, channels: 2 });
          encoder.push(new Int16Array(9000));
          if (i % 2) encoder.dispose();
          else encoder.flush();
          try { new VorbisEncoder({ sampleRate: 48000, bitrate: 1000 }); } catch {}
        }
        await new Promise(setImmediate);
        gc();
        await new Promise((resolve) => setTimeout(resolve));
        sizes.push(process.memoryUsage().external);
      }
      console.log(JSON.stringify(sizes));`,
      '--expose-gc',
    );
    expect(sizes[39]).toBeLessThan(2 * sizes[3]);
  });

  test('when memory runs out it says so, again and again, and other encoders go on', () => {
    const result = inNewProcess(
      `import { VorbisEncoder } from 'timbrel/vorbis';
      const pcm = Float32Array.from({ length: 20000 }, (_, i) => Math.sin(i * i));
      const code = (encoder) => Buffer.concat([...encoder.push(pcm), ...encoder.flush()]).toString('hex');
      const survivor = new VorbisEncoder({ sampleRate: 48000 });
      const [before, codes] = [code(survivor), new Set()];
      for (let i = 0; i < 300; i++) {
        let greedy;
        try {
          greedy = new VorbisEncoder({ sampleRate: 48000, channels: 255 });
          greedy.push(new Float32Array(255 * 8192));
          codes.add('none');
        } catch (error) { codes.add(error.code); }
        greedy?.dispose();
      }
      console.log(JSON.stringify({ codes: [...codes], same: code(survivor) === before }));`,
      '--wasm-max-mem-pages=160',
    );
    expect(result).toEqual({ codes: ['limit'], same: true });
  });

  test.each([
    [44100, 2, -0.1],
    [44100, 2, 0.4],
    [48000, 6, 0.2],
    [22050, 1, 0.1],
    [8000, 2, 0.9],
  ])(
    'the kernels match plain libvorbis at %i Hz, %i channels, quality %d',
    (sampleRate, channels, quality) => {
      const planes = music(sampleRate, channels, 4).channelData;
      const module = new WebAssembly.Module(
        readFileSync(new URL('../../../build/vorbis-plain.wasm', import.meta.url)),
      );
      const wasm = new WebAssembly.Instance(module).exports;
      const view = (Type, address, length) => new Type(wasm.memory.buffer, address, length);
      const [state, settings] = [wasm.allocate(wasm.encoder_size()), wasm.allocate(112)];
      view(Float64Array, settings, 14).fill(0).set([channels, sampleRate, 1, quality]);
      wasm.encoder_init(state);
      wasm.encoder_start(state, settings);
      const packets = [];
      for (let at = 0, count = 1; count > 0; at += count) {
        count = Math.min(planes[0].length - at, 1024);
        const buffers = wasm.encoder_buffer(state, count);
        for (const [i, address] of view(Int32Array, buffers, channels).entries())
          view(Float32Array, address, count).set(planes[i].subarray(at, at + count));
        wasm.encoder_wrote(state, count);
        for (let next = wasm.encoder_next(state); next; next = wasm.encoder_next(state))
          packets.push(
            Object.assign(view(Uint8Array, ...view(Int32Array, next + 8, 2)).slice(), {
              granule: at + count,
            }),
          );
      }
      const tuned = encode({ sampleRate, channels, quality: 10 * quality }, planes);
      const snrOf = (each) => snrDb(decode(each), interleave(planes));
      expect(tuned.packets.length).toBe(packets.length);
      expect(join(tuned.packets).length / join(packets).length).toBeCloseTo(1, 2);
      expect(Math.abs(snrOf(tuned) - snrOf({ ...tuned, packets }))).toBeLessThan(0.05);
    },
  );
});

describe('VorbisDecoder', () => {
  const { headers, packets } = stream;
  const expected = decode(stream);

  test('it knows the format, and each packet gives the samples up to its granule', () => {
    const decoder = new VorbisDecoder({ headers });
    expect(decoder).toMatchObject({ ...FORMAT, maxFrameSize: 1024 });
    const lengths = packets.slice(0, -1).map((packet) => decoder.decode(packet).length / 2);
    expect(lengths).toEqual(
      range(lengths.length, (i) => packets[i].granule - (packets[i - 1]?.granule ?? 0)),
    );
  });

  test('the target of decodeInto picks the format', () => {
    const decoder = new VorbisDecoder({ headers });
    const into = (target, take) => {
      decoder.reset();
      return join(packets.map((packet) => take(decoder.decodeInto(packet, target)))).subarray(
        0,
        expected.length,
      );
    };
    const [shorts, planes] = [new Int16Array(2048), range(2, () => new Float32Array(1024))];
    expectClose(
      into(shorts, (frames) => shorts.slice(0, 2 * frames)),
      toInt16(expected),
      1 / 10_000,
    );
    expectSame(
      into(planes, (frames) => interleave(planes).slice(0, 2 * frames)),
      expected,
    );
    expectError(() => decoder.decodeInto(packets[9], new Int16Array(100)), 'invalid-argument', /at least/);
  });

  test('a lost packet fades out, and two packets later the audio is exact again', () => {
    const [decoder, whole] = range(2, () => new VorbisDecoder({ headers }));
    expect(decoder.decode(null).length).toBe(0);
    const pairs = packets.map((packet, i) => [
      decoder.decode(i === 30 ? null : packet),
      whole.decode(packet),
      decoder.concealed,
    ]);
    expect(pairs.findIndex(([, , concealed]) => concealed)).toBe(30);
    expect(peakOf(pairs[30][0].subarray(-8))).toBeLessThan(0.01 * peakOf(pairs[30][0]));
    for (const [actual, wanted] of pairs.slice(32)) expectSame(actual, wanted);
  });

  test('what is no audio is named, and changes nothing', () => {
    const decoder = new VorbisDecoder({ headers });
    decoder.decode(packets[0]);
    expectError(() => decoder.decode(headers[2]), 'invalid-data', /a header/);
    expectError(() => decoder.decode(Buffer.from('OggS\0')), 'invalid-data', /an Ogg page/);
    expectSame(decoder.decode(packets[1]), expected.subarray(0, 2 * packets[1].granule));
    expectError(() => new VorbisDecoder({ headers: headers.slice(1) }), 'invalid-argument', /three packets/);
    expectError(() => new VorbisDecoder({ headers: [...headers].reverse() }), 'invalid-data', /first header/);
    decoder.dispose();
    expectError(() => decoder.decode(packets[2]), 'disposed');
  });
});
