import { checkNumber } from '../../bindings/checks.js';

/** The part of a file that a caller asked for, in seconds. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Returns undefined if the whole file is wanted. */
export function rangeOf({
  startSeconds,
  endSeconds,
}: {
  readonly startSeconds?: number;
  readonly endSeconds?: number;
}): Range | undefined {
  const start = checkNumber('startSeconds', startSeconds ?? 0, 0, 2 ** 32);
  const end = checkNumber(
    'endSeconds',
    endSeconds ?? Number.POSITIVE_INFINITY,
    start,
    Number.POSITIVE_INFINITY,
  );
  return start > 0 || end < Number.POSITIVE_INFINITY ? { start, end } : undefined;
}
