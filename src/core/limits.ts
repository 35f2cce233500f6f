// The limits that Timbrel has, and those that a caller can set for files from strangers.

import { checkNumber, MAX_CHANNELS } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';

export const MAX_SAMPLE_RATE = 2 ** 24;
export const MAX_LINKS = 65536;

/** A file beyond one of these is refused with the code 'limit'. */
export interface Limits {
  /** The longest audio to read. A stated length beyond it is refused at once, and an unstated one when it is reached. */
  readonly maxDurationSeconds?: number;
  /** The most channels that the file may have. */
  readonly maxChannels?: number;
  /** The highest rate that the file may have, in Hz. */
  readonly maxSampleRate?: number;
  /** The most bytes that a cover or another picture in the tags may have. */
  readonly maxPictureBytes?: number;
}

/** Returns a caller's limit, which is infinite if it was left out. */
export function limitOf<Name extends string>(
  limits: { readonly [Key in Name]?: number },
  name: Name,
): number {
  return checkNumber(name, limits[name] ?? Number.POSITIVE_INFINITY, 0, Number.POSITIVE_INFINITY);
}

/** `what` follows the value in the message, as "channels" does. */
export function checkLimit(value: number, what: string, name: string, limit: number): void {
  if (value > limit)
    throw new CodecError(
      'limit',
      `The file has ${Number(value.toFixed(3))} ${what}, and ${name} is ${limit}.`,
    );
}

export function checkStoredFormat(sampleRate: number, channels: number): void {
  const found = `The file claims ${channels} channels at ${sampleRate} Hz`;
  if (!(sampleRate >= 1 && channels >= 1)) throw new CodecError('invalid-data', `${found}.`);
  if (channels > MAX_CHANNELS || sampleRate > MAX_SAMPLE_RATE) {
    throw new CodecError(
      'limit',
      `${found}. The limits are ${MAX_CHANNELS} channels and ${MAX_SAMPLE_RATE} Hz.`,
    );
  }
}

export function checkLinkCount(count: number): void {
  if (count > MAX_LINKS) throw new CodecError('limit', `This file has more than ${MAX_LINKS} links.`);
}
