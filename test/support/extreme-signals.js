// Signals that are hard on an encoder. Each function gives so many samples, from a generator of `seeded`.

const signal = (length, at) => Float32Array.from({ length }, (_, i) => at(i));

export const EXTREME_SIGNALS = {
  silence: (_random, length) => new Float32Array(length),
  noise: (random, length) => signal(length, () => random.pick([-1, 1])),
  square(random, length) {
    const half = random.pick([1, 2, 3, 50, 700, length]);
    return signal(length, (i) => (Math.floor(i / half) % 2 ? -1 : 1));
  },
  tone(random, length) {
    const step = Math.PI * random() ** 3;
    return signal(length, (i) => Math.sin(step * i));
  },
  clicks: (random, length) => signal(length, () => (random() < 0.002 ? 1 : 0)),
  bursts(random, length) {
    const period = random.int(300, 4000);
    return signal(length, (i) => (i % period < period / 3 ? 1 : 1e-5) * (2 * random() - 1));
  },
  faint(random, length) {
    const peak = 10 ** -random.int(4, 44);
    return signal(length, () => peak * (2 * random() - 1));
  },
  'no numbers': (random, length) =>
    signal(length, () =>
      random() < 0.02 ? random.pick([Number.NaN, Infinity, -Infinity, 3e38, -1e20]) : random() - 0.5,
    ),
};
