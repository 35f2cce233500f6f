import { Mixer, MixerInput } from 'timbrel/rtp';
import { expect, test } from 'vitest';
import {
  expectClose,
  expectError,
  join,
  peakOf,
  range,
  seeded,
  sine,
  toInt16,
} from '../../support/signals.js';

const RATE = 48000;
const withGain = (gainDb) => Object.assign(new MixerInput(), { gainDb });

function through(mixer, blocks, input) {
  return join(
    blocks.map((block) => {
      const target = new Float32Array(block.length);
      mixer.add(block, input);
      mixer.readInto(target);
      return target;
    }),
  );
}
const cut = (samples, size) =>
  range(samples.length / size, (i) => samples.subarray(i * size, (i + 1) * size));

test('sources of any length and either type are summed with their gains', () => {
  const mixer = new Mixer({ sampleRate: RATE });
  const [a, b] = [sine(RATE, 300, 101, 0.2), sine(RATE, 1100, 967, 0.4)];
  const target = new Float32Array(1001);
  mixer.add(a, withGain(6));
  mixer.add(toInt16(b), withGain(-20));
  mixer.add(b, Object.assign(new MixerInput(), { muted: true }));
  mixer.readInto(target);
  expectClose(
    target,
    target.map((_, i) => 10 ** 0.3 * (a[i] ?? 0) + 0.1 * (b[i] ?? 0)),
    1e-4,
  );
  const shorts = new Int16Array(967).fill(5);
  mixer.readInto(shorts);
  expect(peakOf(shorts)).toBe(0);
  mixer.add(b);
  mixer.readInto(shorts);
  expect(shorts).toEqual(toInt16(b));
});

test('a change of gain is spread over a block', () => {
  const [mixer, input, level] = [
    new Mixer({ sampleRate: RATE }),
    new MixerInput(),
    new Float32Array(480).fill(0.5),
  ];
  through(mixer, [level], input);
  input.muted = true;
  expectClose(
    through(mixer, [level, level], input),
    Float32Array.from(range(960, (i) => Math.max(0.5 - i / 960, 0))),
  );
});

test('the limiter holds its ceiling whatever comes, keeps a loud tone clean, and lets go', () => {
  const mixer = new Mixer({ sampleRate: RATE, channels: 2, ceilingDb: -3 });
  const random = seeded(4);
  const wild = Float32Array.from(range(96_000, (i) => random() * (i % 1013 < 9 ? 50 : 0.3)));
  wild.set([Number.NaN, Number.POSITIVE_INFINITY, 1e30], 500);
  const tamed = through(mixer, cut(wild, 250));
  expect(tamed.every((x) => Math.abs(x) <= 10 ** (-3 / 20))).toBe(true);

  const mono = new Mixer({ sampleRate: RATE });
  const tone = sine(RATE, 440, RATE, 3);
  const limited = through(mono, cut(tone, 960));
  expectClose(
    limited,
    tone.map((x) => (x / 3) * 10 ** (-1 / 20)),
    0.02,
  );
  expect(mono.reductionDb).toBeCloseTo(10.5, 0);
  const soft = sine(RATE, 440, RATE, 0.5);
  expectClose(through(mono, cut(soft, 960)).subarray(RATE / 2), soft.subarray(RATE / 2), 1e-12);
  expect(peakOf(through(new Mixer({ sampleRate: RATE, limiter: false }), [tone]))).toBeCloseTo(3, 3);
});

test('meters show the peak and the mean, and fall in silence', () => {
  const [mixer, input] = [new Mixer({ sampleRate: RATE }), withGain(-6)];
  through(mixer, cut(sine(RATE, 1000, 3 * RATE, 1), 960), input);
  for (const { peakDb, rmsDb } of [input.level, mixer.level])
    expect([peakDb, rmsDb]).toEqual([expect.closeTo(-6, 1), expect.closeTo(-9.01, 1)]);
  through(mixer, cut(new Float32Array(RATE), 960), input);
  expect(input.level.peakDb).toBeCloseTo(-30, 1);
  expectError(() => mixer.add(new Uint8Array(4)), 'invalid-argument');
  mixer.dispose();
  expectError(() => mixer.add(new Float32Array(4)), 'disposed');
});
