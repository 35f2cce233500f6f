// Mp3Encoder and mp3Encoding. test/interop/mp3-encoder.test.js has other programs decode their frames.

import { Mp3Decoder, Mp3Encoder } from 'timbrel/mp3';
import { describe, expect, test } from 'vitest';
import { mp3Encoding } from '#dist/src/codecs/mp3/packet-encoder.js';
import { music } from '../../support/audio.js';
import { EXTREME_SIGNALS } from '../../support/extreme-signals.js';
import { faultOf, sideInfoOf } from '../../support/mp3-frames.js';
import { RATES } from '../../support/mp3-tables.js';
import {
  expectError,
  expectSame,
  interleave,
  join,
  peakOf,
  range,
  rmsDb,
  seeded,
  sine,
  snrDb,
  sum,
  toInt16,
} from '../../support/signals.js';

const random = seeded(6);
const STEREO = { sampleRate: 44100, channels: 2 };
const MONO = { sampleRate: 44100, channels: 1 };
const TUNE = music(44100, 2, 2).channelData;

/** The frames, and what they decode to: interleaved, and cut to the input. */
function roundTrip(options, planes) {
  const encoder = new Mp3Encoder(options);
  const decoder = new Mp3Decoder({ sampleRate: encoder.sampleRate, channels: encoder.channels });
  const frames = [...encoder.push(planes), ...encoder.flush()];
  expect(faultOf(frames)).toBeUndefined();
  const parts = frames.map((frame) => {
    const samples = decoder.decode(frame);
    expect(decoder.concealed).toBe(false);
    return samples;
  });
  const start = encoder.delay * encoder.channels;
  encoder.dispose();
  decoder.dispose();
  return { frames, decoded: join(parts).subarray(start, start + planes.length * planes[0].length) };
}

const bitrateOf = (frames) =>
  (sum(frames.length, (i) => frames[i].length) * 8 * 44100) / (1152 * frames.length);

describe('the stream', () => {
  test.each(
    RATES.flatMap((rate) => [
      [rate, 1],
      [rate, 2],
    ]),
  )('at %i Hz with %i channels, the audio comes back after the delay', (sampleRate, channels) => {
    const { channelData } = music(sampleRate, channels, 0.5);
    const { decoded } = roundTrip({ sampleRate, channels }, channelData);
    expect(decoded.length).toBe(channels * channelData[0].length);
    expect(snrDb(decoded, interleave(channelData))).toBeGreaterThan(20);
  });

  test('CBR pads its frames to the exact bitrate, and uses the reservoir', () => {
    const frames = roundTrip({ ...STEREO, bitrate: 128000 }, TUNE).frames.slice(3);
    expect(new Set(frames.map((frame) => frame.length))).toEqual(new Set([417, 418]));
    expect(Math.abs(bitrateOf(frames) - 128000)).toBeLessThan(5);
    expect(Math.max(...frames.map((frame) => sideInfoOf(frame).back))).toBeGreaterThan(250);
  });

  test.each([50000, 137000, 250000])(
    'ABR keeps to %i bits per second with frames of many sizes',
    (bitrate) => {
      const planes = TUNE.map((plane) => join(range(5, () => plane)));
      const { frames } = roundTrip({ ...STEREO, bitrate, vbr: true }, planes);
      expect(Math.abs(bitrateOf(frames) / bitrate - 1)).toBeLessThan(0.03);
      expect(new Set(frames.map((frame) => frame.length)).size).toBeGreaterThan(2);
    },
  );

  test('a higher quality takes more bits and leaves less noise', () => {
    const results = [0, 3.5, 7, 10].map((quality) =>
      roundTrip({ ...MONO, quality, lowpassHz: 22050 }, [TUNE[0]]),
    );
    for (const [i, { frames, decoded }] of results.slice(1).entries()) {
      expect(bitrateOf(frames)).toBeGreaterThan(1.1 * bitrateOf(results[i].frames));
      expect(snrDb(decoded, TUNE[0])).toBeGreaterThan(snrDb(results[i].decoded, TUNE[0]) + 3);
    }
  });

  test('silence stays silent, in the smallest frames that VBR has', () => {
    const { frames, decoded } = roundTrip({ ...MONO, vbr: true }, [new Float32Array(9000)]);
    expect(peakOf(decoded)).toBe(0);
    expect(frames.every((frame) => sideInfoOf(frame).bitrate === 32000)).toBe(true);
  });

  test('like channels are coded as mid and side, and a lone one is not', () => {
    const shareOf = ({ frames }) =>
      frames.filter((frame) => sideInfoOf(frame).isMidSide).length / frames.length;
    const lone = roundTrip(STEREO, [TUNE[0], new Float32Array(TUNE[0].length)]);
    expect(shareOf(roundTrip(STEREO, [TUNE[0], TUNE[0]]))).toBeGreaterThan(0.9);
    expect(shareOf(lone)).toBe(0);
    expect(peakOf(lone.decoded.filter((_, i) => i % 2))).toBe(0);
  });

  test.each(range(9, (i) => 5000 + 131 * i))(
    'the noise of an attack at sample %i starts less than 12 ms before it',
    (at) => {
      const burst = Float32Array.from(random.noise(9000), (x, i) =>
        i < at ? 0 : x * Math.exp((at - i) / 400),
      );
      const { frames, decoded } = roundTrip({ ...MONO, bitrate: 64000 }, [burst]);
      expect(frames.some((frame) => sideInfoOf(frame).blocks.some(({ type }) => type === 2))).toBe(true);
      expect(peakOf(decoded.subarray(0, at - 529))).toBeLessThan(0.003);
    },
  );

  test.each([
    [3000, 2e-4],
    [12000, 5e-4],
    [17000, 0.002],
  ])('a faint tone at %i Hz survives beside a loud bass at the highest bitrate', (hz, peak) => {
    const [bass, faint] = [sine(44100, 100, 30000), sine(44100, hz, 30000, peak)];
    const { decoded } = roundTrip({ ...MONO, bitrate: 320000 }, [bass.map((x, i) => x + faint[i])]);
    const rest = decoded.map((x, i) => x - bass[i]);
    expect(snrDb(rest.subarray(5000, 25000), faint.subarray(5000, 25000))).toBeGreaterThan(10);
  });

  test.each([8000, 24000, 44100])(
    'a sweep through all bands at %i Hz loses none of them at the highest bitrate',
    (sampleRate) => {
      const sweep = Float32Array.from(range(60000, (i) => 0.8 * Math.sin((0.4 * Math.PI * i * i) / 60000)));
      const { decoded } = roundTrip({ sampleRate, bitrate: sampleRate < 32000 ? 160000 : 320000 }, [sweep]);
      expect(snrDb(decoded.subarray(2000, 58000), sweep.subarray(2000, 58000))).toBeGreaterThan(50);
    },
  );

  test('lowpassHz takes out what lies above it', () => {
    const levelAt = (lowpassHz) =>
      rmsDb(roundTrip({ ...MONO, lowpassHz }, [sine(44100, 9000, 12000)]).decoded.subarray(3000, 9000));
    expect(levelAt(10000)).toBeCloseTo(-9, 0);
    expect(levelAt(8000)).toBeLessThan(-80);
  });

  test.each(Object.keys(EXTREME_SIGNALS))('%s gives sound frames at the ends of the settings', (name) => {
    for (const options of [
      { sampleRate: 24000, bitrate: 8000 },
      { sampleRate: 8000, bitrate: 160000 },
      { sampleRate: 32000, bitrate: 320000 },
      { sampleRate: 48000, quality: 10 },
    ]) {
      const { decoded } = roundTrip(
        { ...options, channels: 2 },
        range(2, () => EXTREME_SIGNALS[name](random, 6000)),
      );
      expect(decoded.every(Number.isFinite)).toBe(true);
    }
  });

  test('NaN is coded as silence', () => {
    const framesWith = (value) => roundTrip(MONO, [TUNE[0].slice(0, 9000).fill(value, 3000, 3100)]).frames;
    expect(framesWith(Number.NaN)).toEqual(framesWith(0));
  });
});

describe('the class', () => {
  test('the bytes depend neither on how the PCM arrives, nor on earlier streams or other encoders', () => {
    const shorts = toInt16(interleave(TUNE)).subarray(0, 2 * 1152 * 20);
    const [encoder, other] = [new Mp3Encoder(STEREO), new Mp3Encoder({ sampleRate: 8000, quality: 2 })];
    const expected = Buffer.concat([...encoder.push(shorts), ...encoder.flush()]);
    const pieces = random.cut(shorts, 3000).flatMap((piece) => {
      other.push(piece);
      return encoder.push(piece);
    });
    expectSame(Buffer.concat([...pieces, ...encoder.flush()]), expected);

    const target = new Uint8Array(encoder.maxPacketBytes);
    const frames = range(20, (frame) => {
      const planes = range(2, (channel) =>
        Float32Array.from(range(1152, (i) => shorts[2 * (1152 * frame + i) + channel] / 32768)),
      );
      return target.slice(0, encoder.encodeInto(planes, target));
    });
    expectSame(Buffer.concat([...frames, ...encoder.flush()]), expected);
  });

  test('the bitrate may change, and a target must hold the frames that are still waiting', () => {
    const encoder = new Mp3Encoder({ sampleRate: 48000, bitrate: 320000 });
    const pcm = TUNE[0].subarray(0, 1152);
    const frames = range(5, () => encoder.encode(pcm));
    encoder.bitrate = 32000;
    expectError(() => encoder.encodeInto(pcm, new Uint8Array(96)), 'invalid-argument', /960 bytes/);
    frames.push(...range(5, () => encoder.encode(pcm)));
    expect(frames.map((frame) => frame.length)).toEqual([...range(8, () => 960), 96, 96]);
    expect(faultOf(frames)).toBeUndefined();
    expectError(() => Object.assign(encoder, { bitrate: 33000 }), 'invalid-argument', /32000, 40000/);
    expect(encoder.bitrate).toBe(32000);
  });

  test.each([
    [{ sampleRate: 96000 }, /8000, 11025, .* or 48000/],
    [{ channels: 3 }, /from 1 to 2/],
    [{ bitrate: 100000 }, /32000, 40000, .* or 320000 for MP3 at 44100 Hz/],
    [{ sampleRate: 22050, bitrate: 192000 }, /8000, .* or 160000/],
    [{ bitrate: 400000, vbr: true }, /from 32000 to 320000/],
    [{ quality: 11 }, /from 0 to 10/],
    [{ quality: 5, bitrate: 128000 }, /not both/],
    [{ quality: 5, vbr: false }, /not both/],
    [{ vbr: 'constrained' }, /vbr/],
    [{ lowpassHz: 16 }, /lowpassHz/],
  ])('%o is refused with what would work', (options, pattern) => {
    expectError(() => new Mp3Encoder({ ...MONO, ...options }), 'invalid-argument', pattern);
  });
});

describe('for files', () => {
  const create = (sampleRate, channels, options) =>
    mp3Encoding.create({ sampleRate, channels, channelMask: 0 }, options);

  test.each([
    [44100, {}, 44100],
    [96000, {}, 48000],
    [20000, {}, 22050],
    [44100, { bitrate: 16000 }, 24000],
    [16000, { bitrate: 320000 }, 32000],
    [44100, { sampleRate: 8000 }, 8000],
  ])('audio at %i Hz with %o is taken at %i Hz, and in stereo at most', (rate, options, sampleRate) => {
    expect(create(rate, 6, options).input).toMatchObject({ sampleRate, channels: 2 });
  });

  test.each([1, 1043, 1044, 5000])('%i samples are timed from the delay to their exact end', (length) => {
    for (const [sampleRate, frameSize] of [
      [44100, 1152],
      [16000, 576],
    ]) {
      const encoder = create(sampleRate, 1, {});
      const packets = [...encoder.encode([TUNE[0].subarray(0, length)]), ...encoder.end()];
      const { position, duration, padding = 0 } = packets.at(-1);
      expect([encoder.config.delay, packets[0].position, position + duration]).toEqual([1261, -1261, length]);
      expect([packets.length, duration + padding]).toEqual([
        Math.ceil((length + 1261) / frameSize),
        frameSize,
      ]);
      expect(faultOf(packets.map(({ data }) => data))).toBeUndefined();
    }
  });
});
