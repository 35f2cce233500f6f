import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import { expect, test } from 'vitest';
import {
  expectError,
  expectSame,
  join,
  peakOf,
  range,
  rmsDb,
  seeded,
  sine,
  snrDb,
  sum,
  synthesize,
} from '../../support/signals.js';
import { speechLike } from '../../support/speech.js';

const speech = speechLike(4);
const PLAIN = { postfilter: false, pitchPrefilter: false };
const ratesOf = (packets) => [...new Set(packets.map(([rate]) => rate))].sort();

function decodeAll(packets, options) {
  const decoder = new QcelpDecoder(options);
  const concealed = [];
  const samples = join(
    packets.map((packet, i) => {
      const frame = decoder.decode(packet);
      if (decoder.concealed) concealed.push(i);
      return frame;
    }),
  );
  return { samples, concealed };
}

test('packets have the size of their rate, and the filters are switches', () => {
  const encoder = new QcelpEncoder({ sampleRate: 8000, reducedRateMode: 2 });
  const packets = [...encoder.push(speech), ...encoder.flush()];
  expect(packets.length).toBe(201);
  expect(ratesOf(packets)).toEqual([1, 2, 3, 4]);
  for (const packet of packets) expect(packet.length).toBe([1, 4, 8, 17, 35][packet[0]]);
  const [plain, ...filtered] = [PLAIN, { postfilter: false }, { pitchPrefilter: false }, {}].map(
    (options) => decodeAll(packets, options).samples,
  );
  // 3GPP2's program gets 7.46 dB.
  expect(snrDb(plain.subarray(60, 60 + speech.length), speech)).toBeCloseTo(7.46, 0);
  for (const samples of filtered) {
    expect(snrDb(samples, plain)).toBeLessThan(30);
    expect(Math.abs(rmsDb(samples) - rmsDb(plain))).toBeLessThan(1);
  }
});

test('each reduced-rate mode saves more, and the limits hold from the next frame on', () => {
  const sizes = range(
    5,
    (reducedRateMode) => join(new QcelpEncoder({ reducedRateMode }).push(speech)).length,
  );
  expect(sizes.slice(0, 3)).toEqual(sizes.slice(0, 3).toSorted((a, b) => b - a));
  expect(sizes[3]).toBeLessThanOrEqual(sizes[2]);
  expect(sizes[4]).toBeLessThan(0.6 * sizes[0]);
  const encoder = new QcelpEncoder({ minRate: 'half' });
  expect(ratesOf(encoder.push(speech))).toEqual([3, 4]);
  encoder.minRate = 'eighth';
  encoder.bitrate = 3000;
  expect([encoder.maxRate, encoder.bitrate]).toEqual(['quarter', 2700]);
  expect(ratesOf(encoder.push(speech))).toEqual([1, 2]);
});

test('mode 3 moves towards 9 kbit/s on the channel', () => {
  const packets = new QcelpEncoder({ reducedRateMode: 3 }).push(speechLike(90)).filter(([rate]) => rate > 1);
  const miss = (part) => Math.abs(sum(400, (i) => 0.9 * 2 ** part[i][0]) / 400 - 9);
  expect(miss(packets.slice(-400))).toBeLessThan(Math.max(miss(packets), 0.5));
});

test.each(['quarter', 'half', 'full'])(
  'up to the %s rate, no input makes a packet that a decoder rejects',
  (maxRate) => {
    const random = seeded(4);
    const inputs = [
      ...[30, 200, 1000, 2500, 3950].map((hz) => sine(8000, hz, 8000, 1)),
      Float32Array.from({ length: 8000 }, (_, i) => (i % 700 < 30 ? (-1) ** i : 0)),
      Float32Array.from(
        { length: 8000 },
        (_, i) => [Number.NaN, Number.POSITIVE_INFINITY, -1e30, 1e-40][(i >> 5) % 4],
      ),
      Float32Array.from(random.noise(8000)),
      new Float32Array(8000),
      synthesize(8000, 2),
    ];
    for (const options of [{ minRate: maxRate }, { reducedRateMode: 2 }]) {
      const encoder = new QcelpEncoder({ maxRate, ...options });
      const { samples, concealed } = decodeAll(
        [...inputs, speech].flatMap((input) => encoder.push(input)),
        PLAIN,
      );
      expect(concealed).toEqual([]);
      expect(Math.abs(rmsDb(samples.subarray(-16000)) - rmsDb(speech.subarray(-16000)))).toBeLessThan(6);
    }
  },
);

test('lost, erased and damaged packets are concealed alike, and a blank one is not a loss', () => {
  const packets = new QcelpEncoder({ minRate: 'full' }).push(speech).slice(0, 20);
  const withPacket = (packet) => decodeAll(packets.with(10, packet));
  const lost = withPacket(null);
  expect(lost.concealed).toEqual([10]);
  expect(rmsDb(lost.samples.subarray(1600, 1760))).toBeGreaterThan(
    rmsDb(lost.samples.subarray(1440, 1600)) - 10,
  );
  for (const packet of [
    [],
    [14],
    [4, ...range(34, () => 0)],
    [3, ...range(16, () => 255)],
    [1, 255, 255, 0],
    [1, 1, 2, 16],
    packets[10].with(33, packets[10][33] | 128),
  ]) {
    const { samples, concealed } = withPacket(Uint8Array.from(packet));
    expect(concealed).toEqual([10]);
    expectSame(samples, lost.samples);
  }
  expect(withPacket(Uint8Array.of(0)).concealed).toEqual([]);
  expect(peakOf(decodeAll([...packets, ...range(40, () => null)]).samples.subarray(-160))).toBeLessThan(
    0.002,
  );
});

test('random packets give audio within full scale, and are soon forgotten', () => {
  const random = seeded(6);
  const good = new QcelpEncoder().push(speech);
  const packets = range(6000, (i) => {
    const rate = random.int(0, 4);
    const packet = random.bytes([1, 4, 8, 17, 35][rate]).with(0, rate);
    // A plausible envelope lets the rest through.
    if (rate > 1 && i % 4 > 0) packet.set(good[0].subarray(1, 5), 1);
    if (rate === 4) packet[33] &= 63;
    return packet;
  });
  const { samples, concealed } = decodeAll([...packets, ...good]);
  expect(concealed.length).toBeLessThan(4000);
  expect(peakOf(samples)).toBeLessThanOrEqual(1);
  expect(snrDb(samples.subarray(-8000), decodeAll(good).samples.subarray(-8000))).toBeGreaterThan(20);
});

test('a setting out of range gets the allowed values, and a wrong packet its sizes', () => {
  for (const [options, pattern] of [
    [{ sampleRate: 16000 }, /8000/],
    [{ channels: 2 }, /must be 1/],
    [{ reducedRateMode: 5 }, /0 to 4/],
    [{ maxRate: 4 }, /'eighth', 'quarter', 'half' or 'full'/],
    [{ minRate: 'full', maxRate: 'half' }, /above/],
    [{ bitrate: 64000 }, /1000 to 14400/],
    [{ bitrate: 13000, maxRate: 'full' }, /one of them/],
  ])
    expectError(() => new QcelpEncoder(options), 'invalid-argument', pattern);
  expectError(() => new QcelpDecoder({ postfilter: 0 }), 'invalid-argument', /true or false/);
  expectError(() => new QcelpDecoder({ postFilter: false }), 'invalid-argument', /postfilter/);
  for (const packet of [[4, 1], [7], range(36, () => 4)])
    expectError(() => new QcelpDecoder().decode(Uint8Array.from(packet)), 'invalid-data', /35, 17, 8, 4/);
  expectError(
    () => new QcelpEncoder().encodeInto(new Int16Array(160), new Uint8Array(34)),
    'invalid-argument',
    /35/,
  );
});
