// The encoder's kernels against their plain twins.

import { expect, test } from 'vitest';
import * as plain from '../../plain/mp3-encoder.js';
import { bandsOf } from '../../support/mp3-tables.js';
import { expectClose, range, seeded } from '../../support/signals.js';
import { blank, floats, getFloats, getInts, put, wasm } from '../../support/stages.js';

const random = seeded(4);
const BANDS = bandsOf(44100, { type: 0 });
wasm.prepareMp3Encoder();
const layout = wasm.maskingLayout(
  put(
    Int32Array,
    BANDS.map(({ width }) => width),
  ),
  22,
  576,
  44100,
);

/** A spectrum that falls with the frequency, as that of music does. */
const randomLines = () =>
  BANDS.flatMap(({ width }, band) => random.noise(width, 10 ** (-1 - band / 8 - random())));

test('the polyphase filter bank', () => {
  const [samples, slots] = [random.noise(480 + 576), blank()];
  wasm.mp3Analyze(floats(samples) + 4 * 480, slots);
  expectClose(getFloats(slots, 576), range(18, (slot) => plain.analyze(samples, 511 + 32 * slot)).flat());
});

test.each([0, 1, 2, 3])('the MDCT of block type %i', (type) => {
  const [slots, lines] = [range(36, () => random.noise(32)), blank()];
  wasm.mp3Transform(floats(slots.flat()), type, lines);
  expectClose(getFloats(lines, 576), plain.transform(slots, type));
});

test('the noise of each band at four gains', () => {
  const lines = random.noise(576, 100);
  const block = wasm.mp3Block(layout, floats(lines));
  for (const [band, { start, width }] of BANDS.entries()) {
    const gain = 4 * random.int(52, 60);
    const expected = range(4, (i) => plain.noiseOf(lines.slice(start, start + width), gain + i));
    expectClose(getFloats(wasm.mp3Noises(block, band, gain), 4), expected, 1e-3);
  }
});

test.each([-14, -6, 0, 4])(
  'at level %i, the magnitudes follow from the gains and take the fewest bits',
  (level) => {
    const [lines, gainsAt, valuesAt] = [randomLines(), blank(), blank()];
    const bits = wasm.mp3Code(wasm.mp3Block(layout, floats(lines)), layout, level, gainsAt, valuesAt);
    const [gains, values] = [getInts(gainsAt, 22), getInts(valuesAt, 576)];
    const expected = BANDS.flatMap(({ start, width }, band) =>
      range(width, (i) => (gains[band] < 0 ? 0 : plain.quantize(lines[start + i], gains[band]))),
    );
    expect(Math.max(...values)).toBeGreaterThan(1);
    expect(values).toEqual(expected);
    expect(bits).toBe(
      plain.leastBits(
        values,
        BANDS.map(({ start }) => start),
      ),
    );
  },
);
