import { Mp3Decoder } from 'timbrel/mp3';
import { describe, expect, test } from 'vitest';
import { inNewProcess } from '../../support/cli.js';
import { randomFrames } from '../../support/mp3-stream.js';
import {
  expectClose,
  expectError,
  expectSame,
  interleave,
  join,
  peakError,
  peakOf,
  range,
  rmsDb,
  seeded,
} from '../../support/signals.js';

const STEREO = { sampleRate: 44100, channels: 2 };
const framesOf = (format, count = 12) =>
  randomFrames(seeded(1), { layer: 3, kilobits: 192, ...STEREO, ...format }, count);
const packetsOf = (format, count) => framesOf(format, count).map(({ data }) => data);
const packets = packetsOf({});

/** Gives the samples of each packet, and whether they were made up. */
function play(list, options = STEREO) {
  const decoder = new Mp3Decoder(options);
  const results = list.map((packet) => ({ samples: decoder.decode(packet), concealed: decoder.concealed }));
  decoder.dispose();
  return results;
}
const samplesOf = (results) => join(results.map(({ samples }) => samples));
const concealedIn = (results) => range(results.length).filter((i) => results[i].concealed);
const changed = (list, index, change) => list.with(index, change(list[index].slice()));

test.each([
  [1, 48000, 384],
  [1, 24000, 384],
  [2, 48000, 1152],
  [2, 24000, 1152],
  [3, 48000, 1152],
  [3, 24000, 576],
])(
  'a frame of layer %i at %i Hz gives %i samples, and so does a loss after it',
  (layer, sampleRate, size) => {
    const [packet] = packetsOf({ layer, sampleRate, kilobits: 128 }, 1);
    expect(play([packet, null], { sampleRate }).map(({ samples }) => samples.length)).toEqual([size, size]);
  },
);

test('every kind of target gets the same samples', () => {
  const expected = samplesOf(play(packets.slice(0, 3)));
  const into = (create, read, options, frameOptions) => {
    const decoder = new Mp3Decoder({ ...STEREO, ...options });
    return join(
      packets.slice(0, 3).map((packet) => {
        const target = create(decoder.maxFrameSize);
        expect(decoder.decodeInto(packet.buffer, target, frameOptions)).toBe(1152);
        return read(target);
      }),
    );
  };
  expectSame(
    into((size) => range(2, () => new Float32Array(size)), interleave),
    expected,
  );
  const asFloats = ({ buffer }) => new Float32Array(buffer);
  expectSame(
    into((size) => new Uint8Array(8 * size), asFloats, { pcmFormat: 'f32' }),
    expected,
  );
  const withoutThird = (wide) => wide.filter((x, i) => i % 3 < 2 || x !== 7);
  expectSame(
    into((size) => new Float32Array(3 * size).fill(7), withoutThird, {}, { stride: 3 }),
    expected,
  );
  const shorts = into(
    (size) => new Int16Array(2 * size),
    (target) => Float32Array.from(target, (x) => x / 32768),
  );
  expect(peakError(shorts, expected)).toBeLessThanOrEqual(0.5 / 32768);
});

test.each([1, 2, 3])('frames of layer %i are mixed to the channels of the decoder', (layer) => {
  const [mono, stereo] = [1, 2].map((channels) => packetsOf({ layer, channels }));
  const one = { ...STEREO, channels: 1 };
  const single = samplesOf(play(mono, one));
  expectSame(samplesOf(play(mono)), interleave([single, single]));
  const both = samplesOf(play(stereo));
  expectClose(
    samplesOf(play(stereo, one)),
    range(both.length / 2, (i) => (both[2 * i] + both[2 * i + 1]) / 2),
  );
});

test('decoders do not disturb each other, and reset starts anew', () => {
  const expected = samplesOf(play(packets));
  const [decoder, other] = [new Mp3Decoder(STEREO), new Mp3Decoder({ sampleRate: 8000 })];
  const others = packetsOf({ sampleRate: 8000, kilobits: 64, mixed: true });
  for (let round = 0; round < 2; round++, decoder.reset())
    expectSame(join(packets.map((packet, i) => other.decode(others[i]) && decoder.decode(packet))), expected);
  decoder.dispose();
  expectError(() => decoder.decode(packets[0]), 'disposed');
});

test('decodeInto allocates nothing', () => {
  const bytesPerFrame = inNewProcess(
    `import { Mp3Decoder } from 'timbrel/mp3';
    const decoder = new Mp3Decoder(${JSON.stringify(STEREO)});
    const packet = Uint8Array.from([${packets[0]}]);
    const targets = [new Int16Array(2304), [new Float32Array(1152), new Float32Array(1152)]];
    const growth = Array.from({ length: 12 }, () => {
      const before = process.memoryUsage().heapUsed;
      for (let i = 0; i < 2000; i++) decoder.decodeInto(packet, targets[i % 2]);
      return Math.abs(process.memoryUsage().heapUsed - before) / 2000;
    });
    console.log(Math.min(...growth));`,
    '--min-semi-space-size=32',
  );
  expect(bytesPerFrame).toBeLessThan(4);
});

test('wrong options and packets are refused, and the decoder goes on', () => {
  expectError(() => new Mp3Decoder({ sampleRate: 96000 }), 'invalid-argument', /8000, 11025.* or 48000/);
  expectError(() => new Mp3Decoder({ ...STEREO, channels: 3 }), 'invalid-argument', /channels/);
  expectError(() => new Mp3Decoder(), 'invalid-argument', /sampleRate/);
  const decoder = new Mp3Decoder(STEREO);
  const first = decoder.decode(packets[0]);
  expectError(
    () => decoder.decode(Buffer.from('ID3\x04\0\0\0\0\0\0')),
    'invalid-data',
    /decodeAudio reads files/,
  );
  expectError(() => decoder.decode(packets[1].subarray(0, 3)), 'invalid-data', /header/);
  expectError(() => decoder.decode(Buffer.concat(packets)), 'invalid-data', /more than one frame/);
  expectError(
    () => decoder.decode(packetsOf({ sampleRate: 48000 }, 1)[0]),
    'invalid-data',
    /48000 Hz.*44100 Hz/,
  );
  expectError(() => decoder.decodeInto(packets[1], new Int16Array(2303)), 'invalid-argument', /2304/);
  expectSame(join([first, decoder.decode(packets[1])]), samplesOf(play(packets.slice(0, 2))));
});

describe('losses', () => {
  test.each([1, 2, 3])('in layer %i they fade out, end in silence, and leave no trace', (layer) => {
    const good = packetsOf({ layer });
    const results = play([...good, ...range(40, () => null), ...good]);
    const levels = results.map(({ samples }) => rmsDb(samples));
    expect(concealedIn(results)).toEqual(range(40, (i) => 12 + i));
    expect(Math.abs(levels[12] - levels[11])).toBeLessThan(9);
    expect(levels[18]).toBeLessThan(levels[13] - 6);
    expect(peakOf(results[51].samples)).toBe(0);
    expectSame(samplesOf(results.slice(52)), samplesOf(results.slice(0, 12)));
  });

  test('a loss has any length', () => {
    const decoder = new Mp3Decoder(STEREO);
    decoder.decode(packets[0]);
    const expected = samplesOf(play([packets[0], null, null, null]).slice(1));
    expectSame(decoder.decode(null, { frames: 3000 }), expected.subarray(0, 6000));
    expect(decoder.decode(null, { frames: 0 })).toHaveLength(0);
  });

  test('frames whose bit reservoir was lost are concealed too', () => {
    const frames = framesOf({ kilobits: 64, fill: [0.2] }, 20);
    const list = frames.map(({ data }) => data);
    // Each frame has 172 bytes after its side information, so 511 are there again after three.
    expect(frames[10].back).toBe(511);
    const results = play(list.with(9, null));
    expect(concealedIn(results)).toEqual([9, 10, 11, 12]);
    expectSame(samplesOf(results.slice(14)), samplesOf(play(list).slice(14)));
    expect(peakOf(samplesOf(play(list.slice(10, 13))))).toBe(0);
  });
});

describe('damage', () => {
  const flip = (at, bits) => (bytes) => bytes.fill(bytes[at] ^ bits, at, at + 1);

  test.each([1, 2, 3])('in layer %i a wrong checksum has the frame concealed', (layer) => {
    const good = packetsOf({ layer, crc: true });
    const results = play(changed(good, 5, flip(4, 1)));
    expect(concealedIn(results)).toEqual([5]);
    expectSame(samplesOf(results.slice(8)), samplesOf(play(good).slice(8)));
  });

  test('checksums that are all wrong are ignored, also after a part whose are right', () => {
    const good = packetsOf({ layer: 2, crc: true });
    const wrong = good.map((packet) => flip(4, 1)(packet.slice()));
    expectSame(samplesOf(play(wrong)), samplesOf(play(good)));
    expect(concealedIn(play([...good, ...wrong]))).toEqual(range(8, (i) => 12 + i));
  });

  // In the first block of a stereo frame, the length starts at bit 52, the pairs at 64, and the gain at 73.
  test.each([
    ['more pairs than there are lines', (bytes) => bytes.fill(255, 8, 9)],
    ['more main data than there is', (bytes) => bytes.fill(bytes[6] | 15, 6, 7).fill(255, 13, 15)],
    ['a gain that would give a blast', (bytes) => bytes.fill(bytes[9] | 127, 9, 10)],
    ['a frame that ends in its side information', (bytes) => bytes.subarray(0, 20)],
  ])('%s is concealed', (_name, change) => {
    const list = packetsOf({ kilobits: 128, fill: [1], types: [0] }, 16);
    const results = play(changed(list, 1, change));
    expect(concealedIn(results)[0]).toBe(1);
    expect(peakOf(samplesOf(results))).toBeLessThan(1);
    expectSame(samplesOf(results.slice(6)), samplesOf(play(list).slice(6)));
  });

  test.each([1, 2, 3])('random bytes in layer %i give bounded samples', (layer) => {
    const random = seeded(layer);
    const list = packetsOf({ layer }, 4);
    const noise = range(300, () => {
      const packet = random.pick(list).slice(0, random.pick([9999, 9999, random.int(4, 300)]));
      for (let left = random.pick([1, 5, 500]); left > 0; left--)
        packet[random.int(3, packet.length - 1)] = random.int(0, 255);
      return packet;
    });
    // This is NaN if any sample is.
    expect(peakOf(samplesOf(play(noise)))).toBeLessThanOrEqual(8);
  });
});
