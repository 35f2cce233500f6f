// AacDecoder: its options, the forms of its packets, and what it makes of damage.

import { AacDecoder } from 'timbrel/aac';
import { describe, expect, test, vi } from 'vitest';
import { decodePackets, toPlanes } from '../../support/aac.js';
import { CONFIGURATIONS, randomFrames, randomStream, toneFrames } from '../../support/aac-frames.js';
import {
  Bits,
  FILL,
  LFE,
  PAIR,
  PROGRAM,
  SINGLE,
  writeAdts,
  writeBlock,
  writeDescription,
} from '../../support/aac-writer.js';
import {
  expectError,
  expectSame,
  join,
  peakOf,
  range,
  rmsDb,
  seeded,
  toInt16,
} from '../../support/signals.js';

const STEREO = { sampleRate: 44100, channelConfig: 2 };
const MONO = { sampleRate: 22050, channelConfig: 1 };
const { description, packets } = randomStream(seeded(1), STEREO, 12, { noise: true });
const decodeAll = (decoder, list) => join(list.map((packet) => decoder.decode(packet)));
const expected = decodeAll(new AacDecoder({ description }), packets);
const factsOf = ({ sampleRate, channels, frameSize }) => [sampleRate, channels, frameSize];

/** A payload of SBR before the first header, which a decoder has to skip. */
const SBR_FILL = { type: FILL, bytes: [0xd0, 0, 0, 0] };
const withSbr = (format) => toneFrames(format, 3).map((frame) => writeBlock(format, [...frame, SBR_FILL]));

describe('the description', () => {
  const bytesOf = (...fields) => new Bits().put(...fields).bytes;

  test.each([
    ['AAC-LC', bytesOf(5, 2, 4, 7, 4, 1, 3, 0), [22050, 1, 1024]],
    ['frames of 960', bytesOf(5, 2, 4, 3, 4, 2, 3, 4), [48000, 2, 960]],
    ['a rate without an index', bytesOf(5, 2, 4, 15, 24, 37800, 4, 2, 3, 0), [37800, 2, 1024]],
    ['SBR as the object type', bytesOf(5, 5, 4, 7, 4, 1, 4, 4, 5, 2, 3, 0), [44100, 1, 2048]],
    ['PS as the object type', bytesOf(5, 29, 4, 6, 4, 1, 4, 3, 5, 2, 3, 0), [48000, 2, 2048]],
    ['downsampled SBR', bytesOf(5, 5, 4, 3, 4, 2, 4, 3, 5, 2, 3, 0), [48000, 2, 1024]],
    ['SBR at the end', writeDescription(MONO, 11, 0x2b7, 5, 5, 1, 1, 4, 4), [44100, 1, 2048]],
    ['PS at the end', writeDescription(MONO, 11, 0x2b7, 5, 5, 1, 1, 4, 4, 11, 0x548, 1, 1), [44100, 2, 2048]],
    ['no SBR at the end', writeDescription(MONO, 11, 0x2b7, 5, 5, 1, 0), [22050, 1, 1024]],
    [
      'SBR after a program config',
      writeDescription(
        { sampleRate: 24000, program: { front: [[PAIR, 0]], comment: [1, 2] } },
        11,
        0x2b7,
        5,
        5,
        1,
        1,
        4,
        3,
      ),
      [48000, 2, 2048],
    ],
  ])('may state %s', (_, bytes, facts) => {
    const decoder = new AacDecoder({ description: bytes });
    expect(factsOf(decoder)).toEqual(facts);
    expect(decoder.decode(null).length).toBe(facts[1] * facts[2]);
  });

  test.each([
    [[5, 1], /AAC Main/],
    [[5, 3], /AAC-SSR/],
    [[5, 4], /AAC-LTP/],
    [[5, 23], /AAC-LD/],
    [[5, 31, 6, 7], /AAC-ELD/],
    [[5, 31, 6, 10], /xHE-AAC/],
    [[5, 31, 6, 40], /object type 72/],
  ])('is refused by name with the object type %j', (type, name) => {
    expectError(
      () => new AacDecoder({ description: bytesOf(...type, 4, 4, 4, 2, 8, 0) }),
      'unsupported',
      name,
    );
  });

  test.each([
    [Uint8Array.of(0x12), /1 bytes/],
    [bytesOf(5, 2, 4, 13, 4, 2, 3, 0), /sample rate/],
    [bytesOf(5, 2, 4, 4, 4, 9, 3, 0), /channel configuration 9/],
    [bytesOf(5, 5, 4, 7, 4, 1), /cut off/],
    [bytesOf(5, 2, 4, 4, 4, 0, 3, 0), /which channels/],
  ])('is damaged as %j', (bytes, fault) => {
    expectError(() => new AacDecoder({ description: bytes }), 'invalid-data', fault);
  });
});

describe('channels', () => {
  /** For each channel of the output, the number of the coded channel that it has. */
  function orderOf(format, options = { description: writeDescription(format) }, before = []) {
    const list = toneFrames(format, 3).map((frame) => writeBlock(format, [...before, ...frame]));
    const decoder = new AacDecoder({ firstPackets: list, ...options });
    const levels = toPlanes(decodeAll(decoder, list), decoder.channels).map(rmsDb);
    const step = 20 * Math.log10(2 ** 0.25);
    return [decoder.channelMask, levels.map((level) => Math.round((Math.max(...levels) - level) / step))];
  }

  test.each([
    [1, 0x4, [0]],
    [3, 0x7, [1, 2, 0]],
    [4, 0x107, [1, 2, 0, 3]],
    [5, 0x37, [1, 2, 0, 3, 4]],
    [6, 0x3f, [1, 2, 0, 5, 3, 4]],
    [7, 0x63f, [1, 2, 0, 7, 5, 6, 3, 4]],
    [11, 0x13f, [1, 2, 0, 6, 3, 4, 5]],
    [12, 0x63f, [1, 2, 0, 7, 5, 6, 3, 4]],
    [13, 0, range(24)],
    [14, 0x503f, [1, 2, 0, 5, 3, 4, 6, 7]],
  ])('of configuration %i are in WAV order', (channelConfig, mask, order) => {
    expect(orderOf({ sampleRate: 48000, channelConfig })).toEqual([mask, order]);
  });

  const [s, p] = [SINGLE, PAIR].map((type) => (tag) => [type, tag]);
  test.each([
    ['two single channels', { front: [s(1), s(0)] }, 0x3, [0, 1]],
    ['2.1', { front: [p(0)], lfe: [[LFE, 0]] }, 0xb, [0, 1, 2]],
    ['side speakers', { front: [s(0), p(3)], side: [p(1)] }, 0x607, [1, 2, 0, 3, 4]],
    ['two pairs in front', { front: [s(0), p(0), p(1)] }, 0xc7, [3, 4, 0, 1, 2]],
    ['two pairs behind', { front: [p(0)], back: [p(1), p(2), s(0)] }, 0x733, [0, 1, 4, 5, 6, 2, 3]],
    ['a pair above', { front: [p(0), p(1)], comment: [0xac, 0x10, 0] }, 0x5003, [0, 1, 2, 3]],
    ['more speakers than WAV has', { side: [p(0), p(1)] }, 0, [0, 1, 2, 3]],
  ])('follow a program config with %s, in the description or in a packet', (_, program, mask, order) => {
    const { front = [], side = [], back = [], lfe = [] } = program;
    const format = { sampleRate: 48000, program, elements: [...front, ...side, ...back, ...lfe] };
    expect(orderOf(format)).toEqual([mask, order]);
    const bare = writeDescription({ sampleRate: 48000 });
    expect(orderOf(format, { description: bare }, [{ type: PROGRAM, ...program }])).toEqual([mask, order]);
  });

  test('are found by their tags where a frame has them in another order', () => {
    const program = { front: [p(4)], back: [p(2)] };
    expect(orderOf({ sampleRate: 48000, program, elements: [p(2), p(4)] })).toEqual([0x33, [2, 3, 0, 1]]);
  });

  test.each([0, 1])(
    'are those of the packets where the description has configuration %i',
    (channelConfig) => {
      const options = { description: writeDescription({ sampleRate: 48000, channelConfig }) };
      expect(orderOf({ sampleRate: 48000, channelConfig: 6 }, options)).toEqual([0x3f, [1, 2, 0, 5, 3, 4]]);
    },
  );

  test('may have the LFE as a single channel, and any tags', () => {
    const elements = CONFIGURATIONS[6].map((type) => [type === LFE ? SINGLE : type, 9]);
    expect(orderOf({ sampleRate: 48000, channelConfig: 6, elements })).toEqual([0x3f, [1, 2, 0, 5, 3, 4]]);
  });

  test('that change within a stream are mixed to those of the output', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const decoder = new AacDecoder({ description });
    const decodeTones = (channelConfig) => {
      const format = { ...STEREO, channelConfig };
      const list = toneFrames(format, 3).map((frame) => writeBlock(format, frame));
      return [
        toPlanes(decodeAll(decoder, list), 2),
        decodePackets({ description: writeDescription(format) }, list),
      ];
    };
    const [fromMono, [mono]] = decodeTones(1);
    for (const plane of fromMono) expectSame(plane, mono);
    expect(warn).not.toHaveBeenCalled();

    const [[left], [front, , centre, , back]] = decodeTones(6);
    const mixed = front.map((x, i) => (x + Math.SQRT1_2 * (centre[i] + back[i])) / (1 + Math.SQRT2));
    expect(peakOf(left.map((x, i) => x - mixed[i]))).toBeLessThan(1e-7);
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/6 channels were mixed down to 2, without their LFE/)],
    ]);
    expectSame(decodeAll(decoder, packets), expected);
    warn.mockRestore();
  });
});

describe('HE-AAC that no description states', () => {
  test('is found in the first packets, or follows from the sample rate', () => {
    const firstPackets = withSbr(MONO);
    const stated = writeDescription(MONO);
    expect(factsOf(new AacDecoder({ description: stated, firstPackets }))).toEqual([44100, 1, 2048]);
    const decoder = new AacDecoder({ description: stated, sampleRate: 44100, channels: 2 });
    expect(factsOf(decoder)).toEqual([44100, 2, 2048]);
    const [left, right] = toPlanes(decodeAll(decoder, firstPackets), 2);
    expect(peakOf(left)).toBeGreaterThan(0.01);
    expectSame(left, right);
  });

  test('is an error for a decoder that would give only the core', () => {
    const decoder = new AacDecoder({ description: writeDescription(MONO) });
    expectError(() => decoder.decode(withSbr(MONO)[0]), 'invalid-data', /HE-AAC.*firstPackets.*44100/);
    expect(decoder.decode(null).length).toBe(1024);
  });

  test('is known by ADTS headers of half the rate', () => {
    const frames = withSbr(MONO).map((block) => writeAdts(MONO, [block]));
    const decoder = new AacDecoder({ sampleRate: 44100 });
    expectSame(decodeAll(decoder, frames), decodeAll(new AacDecoder({ firstPackets: frames }), frames));
    expect(decoder.frameSize).toBe(2048);
  });
});

describe('ADTS frames', () => {
  const small = randomFrames(seeded(2), STEREO, 12, { mostBands: 20 }).map((frame) =>
    writeBlock(STEREO, frame),
  );
  const raw = decodeAll(new AacDecoder({ description }), small);

  test.each([
    [1, false],
    [1, true],
    [3, false],
    [4, true],
  ])('of %i blocks decode as those do (with checksums: %s)', (count, hasCrc) => {
    const frames = range(12 / count, (i) =>
      writeAdts(STEREO, small.slice(count * i, count * (i + 1)), hasCrc),
    );
    for (const options of [{ firstPackets: frames }, { description }, { sampleRate: 44100, channels: 2 }])
      expectSame(decodeAll(new AacDecoder(options), frames), raw);
  });

  test('are refused if they are not whole, or are of another stream', () => {
    const decoder = new AacDecoder({ description });
    const frame = writeAdts(STEREO, [small[0]]);
    expectError(() => decoder.decode(join([frame, frame])), 'invalid-data', /one whole ADTS frame/);
    const other = writeAdts({ ...STEREO, sampleRate: 48000 }, [small[0]]);
    expectError(() => decoder.decode(other), 'invalid-data', /48000 Hz.*44100 Hz/);
    const main = frame.map((byte, i) => (i === 2 ? byte & 0x3f : byte));
    expectError(() => decoder.decode(main), 'unsupported', /AAC Main/);
    expectSame(decodeAll(decoder, small), raw);
  });
});

describe('the common shape', () => {
  test('has every form of PCM', () => {
    const [shorts, planar] = range(2, () => new AacDecoder({ description }));
    for (const [i, packet] of packets.entries()) {
      const frame = expected.subarray(2048 * i, 2048 * (i + 1));
      const [target, planes] = [new Int16Array(2048), range(2, () => new Float32Array(1024))];
      expect([shorts.decodeInto(packet, target), planar.decodeInto(packet, planes)]).toEqual([1024, 1024]);
      const rounded = toInt16(frame.map((x) => Math.max(x, -1)));
      expect(peakOf(target.map((x, n) => x - rounded[n]))).toBeLessThanOrEqual(1);
      expect(planes).toEqual(toPlanes(frame, 2));
    }
  });

  test('starts anew after reset, and ends with dispose', () => {
    const decoder = new AacDecoder({ description: description.buffer });
    decoder.decode(packets[5]);
    decoder.reset();
    expectSame(decodeAll(decoder, packets), expected);
    decoder.dispose();
    expectError(() => decoder.decode(packets[0]), 'disposed');
  });

  test.each([
    [{}, /needs a description/],
    [{ description: 'x' }, /description must be/],
    [{ description, firstPackets: packets[0] }, /firstPackets must be an array/],
    [{ description, sampleRate: 48000 }, /44100 or 88200/],
    [{ description, channels: 1 }, /channels must be 2/],
    [{ sampleRate: 44000 }, /sampleRate must be/],
    [{ sampleRate: 44100, channels: 9 }, /channels must be/],
  ])('refuses the options %#', (options, cure) => {
    expectError(() => new AacDecoder(options), 'invalid-argument', cure);
  });
});

describe('damage', () => {
  const tones = toneFrames(STEREO, 4).map((frame) => writeBlock(STEREO, frame));

  test('a loss keeps the level at first, fades to silence, and leaves no trace', () => {
    const decoder = new AacDecoder({ description });
    const level = rmsDb(decodeAll(decoder, tones).subarray(-2048));
    const levels = range(11, () => rmsDb(decoder.decode(null)));
    expect(decoder.concealed).toBe(true);
    expect(Math.abs(levels[0] - level)).toBeLessThan(3);
    expect(levels[6]).toBeLessThan(level - 12);
    expect(levels[10]).toBe(Number.NEGATIVE_INFINITY);
    expect(decoder.decode(null, { frames: 1500 }).length).toBe(3000);
    expectSame(decodeAll(decoder, packets).subarray(2048), expected.subarray(2048));
    expect(decoder.concealed).toBe(false);
  });

  test.each([
    ['cut short', tones[0].subarray(0, -2)],
    ['followed by junk', Uint8Array.of(...tones[0], 0, 77)],
    ['without a channel', Uint8Array.of(0xe0)],
    ['far above full scale', writeBlock(STEREO, toneFrames(STEREO, 1, 230)[0])],
  ])('a packet that is %s is concealed like a lost one', (_, packet) => {
    const [damaged, lossy] = range(2, () => new AacDecoder({ description }));
    expectSame(decodeAll(damaged, [...tones, packet]), decodeAll(lossy, [...tones, null]));
    expect(damaged.concealed).toBe(true);
  });

  test('zeros after a block are no damage, and neither is junk that the first packets had too', () => {
    const padded = packets.map((packet) => Uint8Array.of(...packet, 0, 0, 0));
    expectSame(decodeAll(new AacDecoder({ description }), padded), expected);
    const junky = packets.map((packet) => Uint8Array.of(...packet, 0x55));
    expectSame(decodeAll(new AacDecoder({ description, firstPackets: junky }), junky), expected);
  });

  test('flipped bits give finite samples of bounded level, and are mostly noticed', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const [random, decoder] = [seeded(4), new AacDecoder({ description })];
    let [noticed, peak] = [0, 0];
    for (let i = 0; i < 1500; i++) {
      const packet = random.pick(packets).slice();
      for (let flips = 0; flips < 8; flips++)
        packet[random.int(1, packet.length - 1)] ^= 1 << random.int(0, 7);
      peak = Math.max(peak, peakOf(decoder.decode(packet)));
      noticed += decoder.concealed;
    }
    expect(peak).toBeLessThan(12);
    expect(noticed).toBeGreaterThan(1000);
    warn.mockRestore();
  });
});
