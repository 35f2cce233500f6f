import {
  amplify,
  crossfade,
  fadeIn,
  fadeOut,
  fallback,
  httpStream,
  mix,
  mksafe,
  normalize,
  playlist,
  random,
  requestQueue,
  rotate,
  schedule,
  silence,
  sine,
  single,
  startStation,
  toFile,
} from 'timbrel/radio';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../../support/cli.js';
import { RATE, render, runsOf, writeTrack } from '../../support/radio.js';
import { peakError, range, rmsDb } from '../../support/signals.js';

const path = scratchFolder();
const LEVELS = { a: 0.5, b: 0.25, short: 0.125 };
const tracks = (...names) =>
  playlist(
    names.map((name) => path(`${name}.wav`)),
    { repeat: false },
  );
const named = (TITLE, durationSeconds) => silence({ tags: { TITLE }, durationSeconds });

beforeAll(async () => {
  for (const [name, level] of Object.entries(LEVELS))
    await writeTrack(path(`${name}.wav`), name === 'short' ? 1000 : 3 * RATE + 1, level);
});

describe('switches', () => {
  test('fallback goes on with the next source in the very next sample', async () => {
    const { samples } = await render(mksafe(fallback([requestQueue(), tracks('a'), tracks('short')])), 4);
    expect(runsOf(samples)).toEqual([
      [0.5, 3 * RATE + 1],
      [0.125, 1000],
      [0, RATE - 1001],
    ]);
  });

  test.each([
    [true, 3 * RATE + 1],
    [false, RATE],
  ])('schedule, with trackSensitive %s, changes at sample %i', async (trackSensitive, at) => {
    const slots = [
      { from: '22:00', to: '6:00', days: ['fri'], source: single(path('a.wav')) },
      { source: single(path('b.wav')) },
    ];
    const { samples } = await render(schedule(slots, { trackSensitive }), 4, {
      startTime: new Date(2026, 0, 3, 5, 59, 59),
    });
    expect(runsOf(samples)).toEqual([
      [0.5, at],
      [0.25, 4 * RATE - at],
    ]);
  });

  test('a schedule is safe if safe sources fill the week', () => {
    const day = { from: '06:00', to: '20:00', source: sine() };
    const night = { from: '20:00', to: '06:00', source: sine() };
    const cases = [
      [day, night],
      [day],
      [day, { ...night, to: '05:59:59' }],
      [day, { ...night, source: requestQueue() }],
      [day, { ...night, days: ['mon'] }],
    ];
    expect(cases.map((slots) => schedule(slots).fallible)).toEqual([false, true, true, true, true]);
    expect(() => schedule([{ ...day, to: '8pm' }])).toThrow(/time of day/);
  });

  test('rotate follows its weights, and passes over a source that has nothing', async () => {
    const { titles } = await render(
      rotate([named('j', 1), requestQueue(), named('m', 1)], { weights: [1, 2, 3] }),
      9,
    );
    expect(titles.join('')).toBe('jmmmjmmmj');
  });

  test('random follows its weights', async () => {
    const { titles } = await render(
      random([named('j', 0.01), requestQueue(), named('m', 0.01), named('never', 1)], {
        weights: [1, 9, 4, 0],
      }),
      100,
    );
    expect(titles.length).toBe(10_000);
    // Six standard deviations.
    expect(Math.abs(titles.filter((title) => title === 'j').length - 2000)).toBeLessThan(240);
  });
});

describe('levels', () => {
  test('mix sums across the ends of tracks, with the tags of the first that plays', async () => {
    const { samples, titles } = await render(
      mix([tracks('short'), amplify(tracks('a', 'b'), 20 * Math.log10(0.5))]),
    );
    expect(runsOf(samples)).toEqual([
      [0.375, 1000],
      [0.25, 3 * RATE - 999],
      [0.125, 3 * RATE + 1],
    ]);
    expect(titles).toEqual(['short', 'a', 'b']);
  });

  test('a source in two places gives both the same audio, and a sum stays within full scale', async () => {
    const shared = tracks('b', 'short');
    expect(runsOf((await render(mix([shared, shared]))).samples)).toEqual([
      [0.5, 3 * RATE + 1],
      [0.25, 1000],
    ]);
    const { samples } = await render(mix([sine({ levelDb: 0 }), sine({ levelDb: 0 })]), 1);
    expect(Math.max(...samples)).toBeCloseTo(1, 2);
    expect(Math.max(...samples)).toBeLessThanOrEqual(1);
  });

  test.each([
    [-20, -16],
    [-3, -16],
    [-35, -26],
    [-60, -63],
  ])('normalize brings a tone with peaks at %i dB to %i dB', async (levelDb, expected) => {
    const { samples } = await render(normalize(sine({ levelDb })), 40);
    expect(rmsDb(samples.subarray(-RATE))).toBeCloseTo(expected, 1);
  });
});

describe('fades', () => {
  const second = { durationSeconds: 1 };
  const line = (from, to, length = RATE) => range(length, (i) => from + ((to - from) * i) / length);
  const expectLines = ({ samples }, ...lines) => {
    expect(samples.length).toBe(lines.flat().length);
    expect(peakError(samples, lines.flat())).toBeLessThan(1e-6);
  };

  test('each track fades in and out', async () => {
    const shaped = (level) => [...line(0, level), ...line(level, level, RATE + 1), ...line(level, 0)];
    expectLines(await render(fadeOut(fadeIn(tracks('a', 'b'), second), second)), shaped(0.5), shaped(0.25));
  });

  test('crossfade overlaps tracks, and leaves the first start and the last end alone', async () => {
    const result = await render(crossfade(tracks('a', 'b', 'a'), second));
    expectLines(
      result,
      line(0.5, 0.5, 2 * RATE + 1),
      line(0.5, 0.25),
      line(0.25, 0.25, RATE + 1),
      line(0.25, 0.5),
      line(0.5, 0.5, 2 * RATE + 1),
    );
    expect(result.titles).toEqual(['a', 'b', 'a']);
  });

  test('a short track gives half of itself to each fade', async () => {
    const result = await render(crossfade(tracks('a', 'short', 'b'), second));
    expectLines(
      result,
      line(0.5, 0.5, 3 * RATE - 499),
      line(0.5, 0.125, 500),
      line(0.125, 0.25, 500),
      line(0.25, 0.25, 3 * RATE - 499),
    );
  });

  test('what cannot be read ahead is refused at the start', async () => {
    const shared = tracks('a');
    await expect(render(crossfade(httpStream('http://127.0.0.1:9/')))).rejects.toThrow(
      /crossfade\(\) reads ahead.*is live/,
    );
    await expect(render(mix([fadeOut(shared), shared]))).rejects.toThrow(/another place/);
  });
});

test('an output refuses a source that can fail, and says how to make it safe', async () => {
  for (const source of [tracks('a'), requestQueue(), normalize(fallback([tracks('a'), requestQueue()]))])
    await expect(startStation({ outputs: [toFile(source, path('never.wav'))] })).rejects.toThrow(
      /can fail.*mksafe\(source\).*fallback/,
    );
});
