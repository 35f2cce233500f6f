// Each floating-point kernel against the C that it replaces.

import { describe, expect, test } from 'vitest';
import { callBoth, inBoth, tuned } from '../../support/opus-builds.js';
import { expectClose, join, range, seeded, snrDb, sum, synthesize, toInt16 } from '../../support/signals.js';

const random = seeded(11);
const noise = (length, peak) => Float32Array.from(random.noise(length, peak));
const zeros = (length) => new Float32Array(length);
const LENGTHS = [1, 2, 3, 4, 5, 7, 8, 13, 22, 64, 175];

/** The result, and the arguments at `outputs`, agree within `share` of their peak. */
function expectAlike(name, args, outputs, share = 2e-6) {
  const [ours, theirs] = callBoth(name, ...args);
  if (theirs.result !== undefined)
    expect(Math.abs(ours.result - theirs.result)).toBeLessThanOrEqual(
      1e-5 * Math.max(Math.abs(theirs.result), 1),
    );
  for (const i of outputs) expectClose(ours.args[i], theirs.args[i], share);
}

test.each(LENGTHS)('sums of %i values', (n) => {
  const [x, y, z] = range(3, () => noise(n));
  expectAlike('celt_inner_prod_c', [x, y, n], []);
  expectAlike(
    'dual_inner_prod_c',
    [x, x, y.map((value, i) => value / 9 + x[i]), n, zeros(1), zeros(1)],
    [4, 5],
  );
  expectAlike('silk_inner_product_FLP_c', [x, z, n], []);
  expectAlike('silk_energy_FLP', [x, n], []);
  expectAlike('celt_maxabs16', [x, n], []);
  expectAlike('l1_metric', [x, n, 2, 0.03], []);
  for (const stereo of [0, 1]) {
    const [ours, theirs] = callBoth('stereo_itheta', x, y, stereo, n, 0);
    expect(Math.abs(ours.result - theirs.result)).toBeLessThanOrEqual(1);
  }
});

test.each([
  [3, 1],
  [30, 5],
  [240, 244],
  [1000, 25],
  [41, 130],
])('correlation of %i samples at %i lags', (length, lags) => {
  expectAlike(
    'celt_pitch_xcorr_c',
    [noise(length), noise(length + lags), zeros(lags), length, lags, 0],
    [2],
    1e-5,
  );
});

test('Haar steps, the comb filter and the network are exact', () => {
  for (const width of [1, 2, 4, 8, 16]) {
    for (const rows of [1, 2, 3, 6, 11, 22]) expectAlike('haar1', [noise(rows * width), rows, width], [0], 0);
  }
  const x = noise(2000);
  const [ours, theirs] = inBoth(({ put, view, wasm }) => {
    const address = put(x);
    wasm.comb_filter_const_c(address + 4400, address + 4400, 15, 840, 0.3, 0.2, 0.1);
    return view(x, address).slice();
  });
  expect(ours).toEqual(theirs);
  for (const [rows, columns] of [
    [32, 25],
    [24, 32],
    [2, 24],
  ]) {
    expectAlike(
      'gemm_accum',
      [
        noise(rows),
        new Int8Array(random.bytes(3 * rows * columns).buffer),
        rows,
        columns,
        3 * rows,
        noise(columns),
      ],
      [0],
      0,
    );
  }
});

describe.each([
  [0, 1],
  [1, 1],
  [2, 1],
  [3, 1],
  [3, 8],
])('the MDCT of 960 >> %i lines, %i apart', (shift, stride) => {
  const size = 960 >> shift;
  const window = Float32Array.from(range(120), (i) =>
    Math.sin((Math.PI / 2) * Math.sin((Math.PI * (i + 0.5)) / 240) ** 2),
  );
  // The tables start at word 16 of the mode.
  const tables = ({ mode }) => mode + 4 * 16;

  test('forward', () =>
    expectAlike(
      'clt_mdct_forward_c',
      [tables, noise(size + 120), zeros(size * stride), window, 120, shift, stride, 0],
      [1, 2],
    ));
  test('inverse', () =>
    expectAlike(
      'clt_mdct_backward_c',
      [tables, noise(size * stride), noise(size + 60), window, 120, shift, stride, 0],
      [1, 2],
    ));
});

test('the FFT of the analysis', () => {
  const plan = ({ mode, view }) => view(new Int32Array(3), mode + 4 * 16)[2];
  expectAlike('opus_fft_c', [plan, noise(960), zeros(960)], [2]);
});

test.each([20, 30, 120, 960])('first-order filters over %i samples', (count) => {
  for (const channels of [1, 2])
    expectAlike(
      'dc_reject',
      [noise(count * channels), 3, zeros(count * channels), noise(4, 0.1), count, channels, 48000],
      [2, 3],
      2e-5,
    );
  const state = Float32Array.of(0.3, 0.2, -0.2);
  const [ours, theirs] = callBoth('silk_resampler_down2_hp', state, zeros(count / 2), noise(count), count);
  expectClose(ours.args[1], theirs.args[1]);
  expectClose(
    [...ours.args[0].subarray(0, 2), ours.result],
    [...theirs.args[0].subarray(0, 2), theirs.result],
  );
});

test.each([
  [1, 1],
  [2, 1],
  [1, 3],
  [2, 6],
])('de-emphasis of %i channels, keeping one sample in %i', (channels, decimation) => {
  const planes = range(channels, () => noise(480, 9000));
  const pointers = ({ put }) => Int32Array.from(planes, put);
  expectAlike(
    'deemphasis',
    [
      pointers,
      zeros((480 * channels) / decimation),
      480,
      channels,
      decimation,
      Float32Array.of(0.85, 0),
      noise(2, 9000),
      0,
    ],
    [1, 6],
  );
});

test('soft clipping is exact', () => {
  for (const [peak, state] of [
    [0.9, 0],
    [0.9, -0.1],
    [3, 0],
  ])
    expectAlike('opus_pcm_soft_clip', [noise(200, peak), 100, 2, Float32Array.of(0, state)], [0, 3], 0);
});

test.each([
  [240, 24],
  [180, 20],
  [120, 16],
  [72, 16],
  [108, 24],
])('warped autocorrelation of %i samples to lag %i', (length, order) => {
  const x = synthesize(16000, 0.1)
    .slice(500, 500 + length)
    .map((sample) => 30000 * sample);
  expectAlike('silk_warped_autocorrelation_FLP', [zeros(order + 1), x, 0.24, length, order], [0]);
});

test.each([240, 360, 600, 1080])('transients in %i samples', (length) => {
  const audio = synthesize(48000, 2).map((sample) => 32768 * sample);
  const found = range(150, (i) => {
    const start = 14400 * (1 + (i % 5)) - random.int(0, 2 * length);
    const [ours, theirs] = callBoth(
      'transient_analysis',
      audio.slice(start, start + 2 * length),
      length,
      2,
      zeros(1),
      new Int32Array(1),
      i % 2,
      new Int32Array(1),
    );
    expect([ours.result, ours.args[4], ours.args[6]]).toEqual([
      theirs.result,
      theirs.args[4],
      theirs.args[6],
    ]);
    expect(ours.args[3][0]).toBeCloseTo(theirs.args[3][0], 2);
    return ours.result;
  });
  expect(new Set(found).size).toBe(2);
});

test("CELT's concealment, which is made of these kernels, stays with C's", () => {
  const pcm = toInt16(synthesize(48000, 2));
  const encode = tuned.encoder(48000, 1, 2051, []);
  const packets = range(100, (i) => encode(pcm.subarray(960 * i, 960 * (i + 1))));
  const [ours, theirs] = inBoth((build) => {
    const decode = build.decoder(48000, 1, 960);
    return join(packets.map((packet, i) => decode(i % 20 > 12 ? null : packet)));
  });
  expect(snrDb(ours, theirs)).toBeGreaterThan(50);
});

describe('band shapes', () => {
  /** Widths, with the most pulses that a 32-bit index holds. */
  const LIMITS = [
    [2, 128],
    [3, 128],
    [4, 128],
    [6, 88],
    [8, 36],
    [9, 26],
    [11, 18],
    [12, 16],
    [16, 12],
    [18, 11],
    [22, 9],
    [24, 9],
    [32, 7],
    [36, 7],
    [44, 6],
    [48, 6],
    [64, 5],
    [72, 5],
    [88, 5],
    [96, 5],
    [144, 4],
    [176, 4],
  ];

  function quantize({ wasm, call, put, view }, x, ...shape) {
    const [coder, bytes] = [put(new Int32Array(12)), put(new Uint8Array(8))];
    const resynthesized = x.slice();
    wasm.ec_enc_init(coder, bytes, 8);
    const mask = call('alg_quant', resynthesized, ...shape, coder, 1, 1, 0);
    wasm.ec_enc_done(coder);
    return {
      mask,
      resynthesized,
      bytes: view(new Uint8Array(8), bytes).slice(),
      fit: sum(x.length, (i) => x[i] * resynthesized[i]),
    };
  }

  function unquantize({ wasm, call, put }, bytes, ...shape) {
    const [coder, x] = [put(new Int32Array(12)), zeros(shape[0])];
    wasm.ec_dec_init(coder, put(bytes), 8);
    return { mask: call('alg_unquant', x, ...shape, coder, 1), x };
  }

  function* shapes(places, most, count) {
    const blocks = [1, 1, 2, 4, 8, 16].filter((value) => places % value === 0);
    for (let i = 0; i < count; i++)
      yield [places, i === 0 ? most : random.int(1, most), random.int(0, 3), random.pick(blocks)];
  }

  test.each(LIMITS)('any index of %i places decodes as in C', (places, most) => {
    for (const shape of shapes(places, most, 150)) {
      const bytes = random.bytes(8).fill(random.pick([0, 255]), 0, random.pick([0, 0, 0, 1, 8]));
      const [ours, theirs] = inBoth((build) => unquantize(build, bytes, ...shape));
      expect(ours.mask).toBe(theirs.mask);
      expectClose(ours.x, theirs.x, 3e-6);
    }
  });

  test.each(LIMITS)(
    "the search in %i places leaves no more error than C's, and C decodes its index",
    (places, most) => {
      const errors = [0, 0];
      for (const shape of shapes(places, most, 300)) {
        const raw = noise(places).map((x) => x ** random.pick([1, 3]));
        const x = raw.map((value) => value / Math.hypot(...raw));
        const results = inBoth((build) => quantize(build, x, ...shape));
        const [, decoded] = inBoth((build) => unquantize(build, results[0].bytes, ...shape));
        expect(decoded.mask).toBe(results[0].mask);
        expectClose(results[0].resynthesized, decoded.x, 3e-6);
        for (const i of [0, 1]) errors[i] += 1 - results[i].fit;
      }
      expect(10 * Math.log10(errors[0] / errors[1])).toBeLessThan(0.05);
    },
  );

  test.each([0, Number.NaN, 1e30, 1e-30])('a band of %d still gives a unit vector', (value) => {
    expect(Math.hypot(...quantize(tuned, zeros(22).fill(value), 22, 9, 2, 1).resynthesized)).toBeCloseTo(
      1,
      5,
    );
  });
});
