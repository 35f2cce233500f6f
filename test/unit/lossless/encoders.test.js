// FlacEncoder and AlacEncoder, and their use by the writing calls.

import { createHash } from 'node:crypto';
import { createAudioWriter, decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { FlacEncoder } from 'timbrel/flac';
import { describe, expect, test } from 'vitest';
import { music } from '../../support/audio.js';
import { inNewProcess } from '../../support/cli.js';
import { toFloats } from '../../support/lossless.js';
import { CODECS, EXTREMES, hardPlanes, roundTrip } from '../../support/lossless-encoding.js';
import { liveTarget, readPackets } from '../../support/packets.js';
import {
  expectError,
  expectRejection,
  expectSame,
  interleave,
  peakError,
  range,
  seeded,
  sine,
  toInt16,
} from '../../support/signals.js';

const STEREO = { sampleRate: 44100, channels: 2 };
const FILES = { flac: { format: 'flac' }, alac: { format: 'caf', codec: 'alac' } };

function audioOf(bits, channels = 2, seconds = 0.25) {
  const scale = 2 ** (bits - 1);
  const { channelData } = music(44100, channels, seconds);
  return {
    sampleRate: 44100,
    channelData: channelData.map((x) => x.map((y) => Math.round(y * scale) / scale)),
  };
}

async function bitsOf(file) {
  const { config } = await readPackets(file);
  const decoder = new CODECS[config.codec][1]({ description: config.description });
  return decoder.bits;
}

describe.each(['flac', 'alac'])('%s', (codec) => {
  const [Encoder] = CODECS[codec];

  test.each(Object.keys(EXTREMES))('%s comes back exactly', (name) => {
    for (const bits of [16, 20, 24]) {
      const left = range(4096 + 77, EXTREMES[name](2 ** (bits - 1), seeded(bits)));
      const planes = [left, left.map((x) => -1 - x)].map((plane) => toFloats(plane, bits));
      expectSame(roundTrip(codec, { ...STEREO, bits }, planes).samples, interleave(planes));
    }
  });

  test('every short length and every number of channels comes back exactly', () => {
    const random = seeded(1);
    for (const length of [...range(40, (i) => i + 1), 256, 4095, 4096, 4097]) {
      const options = { sampleRate: 8000, channels: 1 + (length % 8), bits: random.pick([16, 24]) };
      const planes = hardPlanes(random, options, length);
      expectSame(roundTrip(codec, options, planes).samples, interleave(planes));
    }
  });

  test('floats are clipped, and NaN is silence', () => {
    const { samples } = roundTrip(codec, { sampleRate: 8000 }, [
      Float32Array.of(2, -1e30, Number.NaN, 1 / 0, 0.5),
    ]);
    expect([...samples]).toEqual([32767 / 32768, -1, 0, 32767 / 32768, 0.5]);
  });

  test('the packets depend neither on the form of the PCM nor on how it is cut, nor on an earlier stream', () => {
    const { channelData } = audioOf(16);
    const encoder = new Encoder(STEREO);
    const whole = [...encoder.push(channelData), ...encoder.flush()];
    const shorts = toInt16(interleave(channelData));
    const pieces = seeded(1).cut(shorts, 3000);
    expect([...pieces.flatMap((piece) => encoder.push(piece)), ...encoder.flush()]).toEqual(whole);
    expect(encoder.flush()).toEqual([]);
    expect(encoder.encode(shorts.subarray(0, 8192))).toEqual(whole[0]);
    expect(encoder.bitrate).toBe(Math.round((8 * whole[0].length * 44100) / 4096));
  });

  test('a target that is too small loses nothing', () => {
    const frame = toInt16(sine(44100, 440, 8192));
    const encoder = new Encoder(STEREO);
    expectError(
      () => encoder.encodeInto(frame, new Uint8Array(10)),
      'invalid-argument',
      /must hold a packet/,
    );
    expect(encoder.encode(frame)).toEqual(new Encoder(STEREO).encode(frame));
  });

  test('encodeInto allocates nothing', () => {
    const bytesPerPacket = inNewProcess(
      `import { ${Encoder.name} as Encoder } from 'timbrel/${codec}';
      const encoder = new Encoder({ sampleRate: 44100 });
      const [pcm, target] = [new Int16Array(4096), new Uint8Array(encoder.maxPacketBytes)];
      // Code that the engine has not optimised yet boxes its numbers, so the best round counts.
      const growth = Array.from({ length: 12 }, () => {
        const before = process.memoryUsage().heapUsed;
        for (let i = 0; i < 1000; i++) encoder.encodeInto(pcm, target);
        return Math.abs(process.memoryUsage().heapUsed - before) / 1000;
      });
      console.log(Math.min(...growth));`,
      '--min-semi-space-size=32',
    );
    expect(bytesPerPacket).toBeLessThan(4);
  });

  test('dither keeps a tone below the last bit, and leaves alone what needs no rounding', () => {
    const faint = sine(44100, 100, 20_000, 0.4 / 32768);
    const through = (dither, plane) => roundTrip(codec, { sampleRate: 44100, dither }, [plane]).samples;
    const gainOf = (x) =>
      x.reduce((sum, y, i) => sum + y * faint[i], 0) / faint.reduce((sum, y) => sum + y * y, 0);
    expect(gainOf(through(false, faint))).toBe(0);
    expect(gainOf(through(true, faint))).toBeCloseTo(1, 1);
    const [exact] = audioOf(16).channelData;
    expectSame(through(true, exact), exact);
  });

  test('wrong settings are refused with those that work', async () => {
    expectError(() => new Encoder({ ...STEREO, bits: 32 }), 'invalid-argument', /bits must be .*24/);
    expectError(() => new Encoder({ ...STEREO, channels: 9 }), 'invalid-argument', /from 1 to 8/);
    expectError(
      () => Object.assign(new Encoder(STEREO), { bitrate: 1 }),
      'invalid-argument',
      /cannot be set/,
    );
    await expectRejection(
      encodeAudio(audioOf(16, 9, 0.01), FILES[codec]),
      'invalid-argument',
      /up to 8 channels/,
    );
    await expectRejection(
      encodeAudio(audioOf(16), { ...FILES[codec], bits: 'f32' }),
      'invalid-argument',
      /bits/,
    );
    await expectRejection(
      encodeAudio(audioOf(16), { ...FILES[codec], bitrate: 1000 }),
      'invalid-argument',
      /no bitrate/,
    );
  });

  test.each([16, 24])('audio in memory that was integers of %i bits keeps them', async (bits) => {
    const audio = audioOf(bits);
    const file = await encodeAudio(audio, FILES[codec]);
    expect(await bitsOf(file)).toBe(bits);
    expectSame(interleave((await decodeAudio(file)).channelData), interleave(audio.channelData));
  });

  test('other floats get 16 bits, or the bits that are asked for', async () => {
    const audio = music(44100, 1, 0.2);
    expect(await bitsOf(await encodeAudio(audio, FILES[codec]))).toBe(16);
    const { channelData } = await decodeAudio(await encodeAudio(audio, { ...FILES[codec], bits: 20 }));
    expect(peakError(channelData[0], audio.channelData[0])).toBeLessThanOrEqual(2 ** -20);
  });

  test('no audio at all gives a file without samples', async () => {
    const file = await encodeAudio({ sampleRate: 8000, channelData: [new Float32Array(0)] }, FILES[codec]);
    expect(await decodeAudio(file)).toMatchObject({ channelData: [{ length: 0 }], warnings: [] });
  });
});

describe('FLAC', () => {
  test('every level and every precision comes back exactly', () => {
    const random = seeded(2);
    for (let bits = 4; bits <= 24; bits++) {
      const options = { ...STEREO, bits, compressionLevel: bits % 9 };
      const planes = hardPlanes(random, options, 5000);
      expectSame(roundTrip('flac', options, planes).samples, interleave(planes));
    }
    expectError(() => new FlacEncoder({ ...STEREO, compressionLevel: 9 }), 'invalid-argument', /0 to 8/);
  });

  test('the description gets the sizes, the length and the MD5 at the end of each stream', () => {
    const pcm = toInt16(interleave(audioOf(16).channelData));
    const encoder = new FlacEncoder(STEREO);
    const open = encoder.description;
    expect([...open.subarray(12, 18), ...open.subarray(22)]).toEqual(Array(26).fill(0));
    for (let stream = 0; stream < 2; stream++) {
      const frames = encoder.push(pcm);
      expect(encoder.description).toEqual(open);
      const sizes = [...frames, ...encoder.flush()].map(({ length }) => length);
      const info = Buffer.from(encoder.description);
      expect([info.readUIntBE(12, 3), info.readUIntBE(15, 3)]).toEqual([
        Math.min(...sizes),
        Math.max(...sizes),
      ]);
      expect(info.readUInt32BE(22)).toBe(pcm.length / 2);
      expect(info.subarray(26)).toEqual(createHash('md5').update(pcm).digest());
    }
  });

  test('the seek table of a long recording thins out, and each point is at its frame', async () => {
    const writer = await createAudioWriter({ sampleRate: 1000, channels: 1 }, { format: 'flac' });
    for (let i = 0; i < 30; i++) await writer.write([new Float32Array(100_000)]);
    const file = Buffer.from(await writer.end());
    const { packets } = await readPackets(file);
    const audioAt = file.length - packets.reduce((sum, { data }) => sum + data.length, 0);
    const points = range(file.readUIntBE(43, 3) / 18, (i) => 46 + 18 * i).filter((at) => file[at] !== 255);
    expect(points.length).toBe(150);
    for (const [i, at] of points.entries()) {
      const { data, position } = packets[Math.floor((20_000 * i) / 4096)];
      expect(file.readUIntBE(at + 2, 6)).toBe(position);
      expect(file.indexOf(data, audioAt)).toBe(audioAt + file.readUIntBE(at + 10, 6));
    }
  });

  test.each(['flac', 'ogg', 'mka'])('frames in %s leave for a pipe while they are made', async (format) => {
    const { target, sent } = liveTarget();
    const audio = audioOf(16, 2, 2);
    const writer = await createAudioWriter(STEREO, { format, codec: 'flac', target });
    await writer.write(audio.channelData);
    await writer.flush();
    const early = sent().length;
    await writer.end();
    expect(early).toBeGreaterThan(0.9 * sent().length);
    const { channelData, warnings } = await decodeAudio(sent());
    expect(warnings).toEqual([]);
    // Flushing has filled the last frame with silence.
    expect(channelData[0].length).toBe(writer.length);
    expectSame(interleave(channelData).subarray(0, 2 * 88_200), interleave(audio.channelData));
  });

  test.each(['flac', 'ogg', 'mka', 'm4a'])('unusual speakers are kept in %s', async (format) => {
    const audio = { ...audioOf(16, 3), channelMask: 0xb };
    const decoded = await decodeAudio(await encodeAudio(audio, { format, codec: 'flac' }));
    expect(decoded.channelMask).toBe(0xb);
    expectSame(interleave(decoded.channelData), interleave(audio.channelData));
    // The tag of the old speakers must not follow the audio into a mix.
    const mixed = await openAudio(
      await encodeAudio(decoded, { format, codec: 'flac', channels: 4, onWarning() {} }),
    );
    expect(mixed.info.channelMask).toBe(0x33);
  });
});

describe('ALAC', () => {
  test.each([
    ['quadraphonic gains a silent centre', 0x33, 0x37, [0, 1, -1, 2, 3], 0],
    ['5.1 at the sides moves to the back', 0x60f, 0x3f, range(6), 0],
    ['6.1 changes its order', 0x70f, 0x13f, [0, 1, 2, 3, 5, 6, 4], 0],
    ['7.1 is stored unchanged, with a warning', 0x63f, 0xff, range(8), 1],
  ])('%s', async (_, channelMask, expectedMask, sources, warningCount) => {
    const audio = { ...audioOf(16, Math.max(...sources) + 1, 0.05), channelMask };
    const warnings = [];
    const decoded = await decodeAudio(
      await encodeAudio(audio, { ...FILES.alac, onWarning: (text) => warnings.push(text) }),
    );
    const silence = new Float32Array(audio.channelData[0].length);
    expect([decoded.channelMask, warnings.length]).toEqual([expectedMask, warningCount]);
    expectSame(
      interleave(decoded.channelData),
      interleave(sources.map((i) => audio.channelData[i] ?? silence)),
    );
  });
});
