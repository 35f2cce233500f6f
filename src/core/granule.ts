// Granule positions, which Ogg pages carry and codecs give a meaning.

import { wrongArgument } from '../../bindings/error.js';

export function checkGranule(granule: unknown): bigint {
  const value = Number.isSafeInteger(granule) ? BigInt(granule as number) : granule;
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) return value;
  throw wrongArgument('granule', 'an integer or a bigint of 64 bits', granule);
}
