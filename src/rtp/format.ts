// The choice of a payload format.

import { checkChoice } from '../../bindings/checks.js';
import { type Lc3plusFormatOptions, lc3plusFormat } from './lc3plus-format.js';
import { opusFormat } from './opus-format.js';
import type { PayloadFormat } from './payload.js';
import { type QcelpFormatOptions, qcelpFormat } from './qcelp-format.js';

export type RtpFormatOptions = { readonly codec: 'opus' } | QcelpFormatOptions | Lc3plusFormatOptions;

export const FORMAT_OPTIONS = [
  'codec',
  'framesPerPacket',
  'interleave',
  'frameDurationMs',
  'maxPacketBytes',
] as const;

export function createFormat(options: RtpFormatOptions): PayloadFormat {
  checkChoice('codec', options.codec, ['opus', 'qcelp', 'lc3plus']);
  if (options.codec === 'opus') return opusFormat();
  return options.codec === 'qcelp' ? qcelpFormat(options) : lc3plusFormat(options);
}
