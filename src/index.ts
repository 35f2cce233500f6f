// timbrel, on hosts without a file system.

import { decodeFrom } from './files/api.js';
import type { AudioSource, DecodedAudio, DecodeOptions } from './root.js';

export * from './root.js';

/** Decodes a whole file, whose format is recognised by its content. */
export function decodeAudio(source: AudioSource, options: DecodeOptions = {}): Promise<DecodedAudio> {
  return decodeFrom(source, options);
}
