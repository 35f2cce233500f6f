import { expect } from 'vitest';
import { errorDb, peakError } from './signals.js';

/** ETSI's limits for a decoder, on a row of the vectors' table. */
export function expectWithinLimits({ hrmode }, decoded, expected) {
  const [rms, peak] = hrmode === '1' ? [-137.3, 0.00001872] : [-89.1, 0.00148];
  expect(errorDb(decoded, expected)).toBeLessThan(rms);
  expect(peakError(decoded, expected)).toBeLessThan(peak);
}
