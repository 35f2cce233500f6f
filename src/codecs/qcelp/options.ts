import { checkChoice } from '../../../bindings/checks.js';
import { checkOptions } from '../../../bindings/options.js';
import type { CodecOptions } from '../codec.js';

/** `sampleRate` is 8000 and `channels` is 1, so both may be left out. */
export type QcelpOptions = Partial<CodecOptions>;

/** They have 20, 54, 124 and 266 bits in a frame of 20 ms. */
export type QcelpRate = 'eighth' | 'quarter' | 'half' | 'full';

/** In the order of their numbers, which start at 1. */
export const RATES: readonly QcelpRate[] = ['eighth', 'quarter', 'half', 'full'];

export const DELAY = 60;

export function checkFormat(options: QcelpOptions, names: readonly string[]): void {
  checkOptions(options, ['sampleRate', 'channels', 'pcmFormat', ...names]);
  checkChoice('sampleRate', options.sampleRate ?? 8000, [8000], ' for QCELP');
  checkChoice('channels', options.channels ?? 1, [1], ' for QCELP');
}
