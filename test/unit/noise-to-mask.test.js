// The measure that guards the quality of the lossy encoders.

import { expect, test } from 'vitest';
import { noiseToMaskDb } from '../support/noise-to-mask.js';
import { sine } from '../support/signals.js';

const tone = sine(48000, 1000, 9600);

function withTone(hz, peak) {
  const added = sine(48000, hz, tone.length, peak);
  return noiseToMaskDb([tone.map((x, i) => x + added[i])], [tone], 48000);
}

test('the same error counts for far less beside its masker than away from it', () => {
  expect(withTone(1050, 0.01)).toBeLessThan(-30);
  expect(withTone(8000, 0.01)).toBeGreaterThan(30);
});

test('an error of twice the amplitude is 6 dB worse', () => {
  expect(withTone(1300, 0.02) - withTone(1300, 0.01)).toBeCloseTo(6.02, 1);
});
