import { CeltDecoder, CeltEncoder } from 'timbrel/celt';
import { expect, test } from 'vitest';
import {
  expectError,
  expectSame,
  interleave,
  join,
  peakOf,
  range,
  seeded,
  sine,
  snrDb,
  sum,
  synthesize,
} from '../../support/signals.js';

function roundTrip(options, samples, lose = () => false) {
  const [encoder, decoder] = [new CeltEncoder(options), new CeltDecoder(options)];
  const packets = [...encoder.push(samples), ...encoder.flush()];
  const decoded = join(packets.map((packet, i) => decoder.decode(lose(i) ? null : packet)));
  for (const codec of [encoder, decoder]) codec.dispose();
  return { packets, decoded: decoded.subarray(encoder.delay * encoder.channels).subarray(0, samples.length) };
}

test('every frame size gives the audio back, at rates all over the range', () => {
  const random = seeded(3);
  for (let frameSize = 64; frameSize <= 1024; frameSize += 2) {
    const options = { sampleRate: random.int(32000, 96000), channels: random.int(1, 2), frameSize };
    const samples = interleave(range(options.channels, (i) => sine(options.sampleRate, 900 + 700 * i, 6000)));
    const { decoded } = roundTrip({ ...options, bitrate: 200_000 * options.channels }, samples);
    // A wide band of one long block can be split only once, which holds the library to 20 dB at 750 samples.
    const least = frameSize > 320 && frameSize % 8 !== 0 ? 10 : 25;
    expect(snrDb(decoded, samples), JSON.stringify(options)).toBeGreaterThan(least);
  }
});

test('packets have the size of the bitrate, which may change, or with vbr its mean', () => {
  const samples = synthesize(48000, 3);
  const encoder = new CeltEncoder({ sampleRate: 48000, frameSize: 480, bitrate: 64_500 });
  expect([encoder.bitrate, encoder.encode(samples.subarray(0, 480)).length]).toEqual([64000, 80]);
  encoder.bitrate = 32000;
  expect(encoder.encode(samples.subarray(0, 480)).length).toBe(40);
  encoder.vbr = true;
  const sizes = encoder.push(samples).map(({ length }) => length);
  expect(sum(300, (i) => sizes[i]) / 300).toBeCloseTo(40, 0);
  expect(new Set(sizes).size).toBeGreaterThan(3);
  expect(encoder.encodeInto(samples.subarray(0, 480), new Uint8Array(20))).toBe(20);
});

test('pitch prediction helps a steady tone at a low bitrate, unless it is switched off', () => {
  const samples = Float32Array.from(sine(48000, 220, 48000, 0.3), (x, i) => x + 0.2 * Math.sin(i * 0.1152));
  const [usual, simple, short] = [{}, { complexity: 2 }, { prediction: 1 }].map(
    (options) => roundTrip({ sampleRate: 48000, bitrate: 36_000, ...options }, samples).decoded,
  );
  expect(snrDb(usual, samples)).toBeGreaterThan(snrDb(simple, samples) + 2);
  expectSame(short, simple);
});

test('without prediction, the frames after a loss are those of the whole stream', () => {
  const samples = synthesize(48000, 0.5);
  const [whole, damaged] = [() => false, (i) => i === 20].map(
    (lose) => roundTrip({ sampleRate: 48000, prediction: 0 }, samples, lose).decoded,
  );
  expect(snrDb(damaged.subarray(23 * 256), whole.subarray(23 * 256))).toBeGreaterThan(120);
});

test.each([128, 480, 882, 960, 1024])(
  'a lost frame of %i continues a tone, and a long loss ends in silence',
  (frameSize) => {
    const samples = sine(48000, 400, 30 * frameSize);
    const { decoded } = roundTrip(
      { sampleRate: 48000, frameSize, bitrate: 128_000 },
      samples,
      (i) => i >= 15,
    );
    const lost = (array) => array.subarray(15 * frameSize, 15.5 * frameSize);
    expect(snrDb(lost(decoded), lost(samples))).toBeGreaterThan(8);
    expect(peakOf(decoded.subarray(23 * frameSize))).toBeLessThan(1e-6);
  },
);

test('random packets give numbers, harm no other stream, and are soon forgotten', () => {
  const random = seeded(11);
  const samples = synthesize(48000, 0.6);
  const { packets, decoded } = roundTrip({ sampleRate: 48000 }, samples);
  const bystander = new CeltDecoder({ sampleRate: 48000 });
  const heard = packets.map((packet) => {
    const frameSize = random.pick([2 * random.int(32, 512), 16 * random.int(4, 64), 1024]);
    const decoder = new CeltDecoder({
      sampleRate: random.int(32000, 96000),
      channels: random.int(1, 2),
      frameSize,
    });
    for (let i = 0; i < 40; i++) {
      const bytes = random.bytes(random.pick([random.int(0, 9), random.int(0, 300), random.int(0, 6000)]));
      expect(
        decoder.decode(i % 9 === 0 ? bytes.fill(random.pick([0, 255])) : bytes).every(Number.isFinite),
      ).toBe(true);
    }
    decoder.dispose();
    return bystander.decode(packet);
  });
  expectSame(join(heard).subarray(128, 128 + samples.length), decoded);
  for (let i = 0; i < 50; i++) bystander.decode(random.bytes(43));
  const again = join(packets.map((packet) => bystander.decode(packet))).subarray(128, 128 + samples.length);
  expect(snrDb(again.subarray(20000), decoded.subarray(20000))).toBeGreaterThan(40);
});

test('samples that are no numbers do not harm later frames', () => {
  const samples = sine(48000, 1000, 24000);
  const spoilt = samples.map((x, i) => (i < 600 ? [Number.NaN, Number.POSITIVE_INFINITY, -1e30][i % 3] : x));
  const { decoded } = roundTrip({ sampleRate: 48000 }, spoilt);
  expect(snrDb(decoded.subarray(9000, 23000), samples.subarray(9000, 23000))).toBeGreaterThan(20);
});

test('a setting out of range gets the allowed values', () => {
  for (const [options, pattern] of [
    [{ sampleRate: 16000 }, /32000 to 96000/],
    [{ channels: 3 }, /1 or 2/],
    [{ frameSize: 255 }, /even number from 64 to 1024/],
    [{ frameSize: 2048 }, /even number from 64 to 1024/],
    [{ bitrate: 64 }, /12000 to 3072000/],
    [{ complexity: 11 }, /0 to 10/],
    [{ prediction: 3 }, /0 to 2/],
    [{ vbr: 1 }, /true or false/],
    [{ frame_size: 480 }, /frameSize/],
  ])
    expectError(() => new CeltEncoder({ sampleRate: 48000, ...options }), 'invalid-argument', pattern);
  const [encoder, decoder] = [CeltEncoder, CeltDecoder].map(
    (Codec) => new Codec({ sampleRate: 96000, frameSize: 64 }),
  );
  expectError(() => encoder.encodeInto(new Int16Array(64), new Uint8Array(7)), 'invalid-argument', /8 bytes/);
  expectError(() => decoder.decode(new Uint8Array(65536)), 'invalid-data', /65535/);
  decoder.dispose();
  expectError(() => decoder.decode(null), 'disposed');
});
