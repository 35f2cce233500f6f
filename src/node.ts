// timbrel, in Node, Deno and Bun, where a source may be a path.

import { decodeFrom } from './files/api.js';
import { openPath } from './node/path-source.js';
import type { AudioSource, DecodedAudio, DecodeOptions } from './root.js';

export * from './root.js';

/** Decodes a whole file, whose format is recognised by its content. */
export function decodeAudio(source: AudioSource, options: DecodeOptions = {}): Promise<DecodedAudio> {
  return decodeFrom(source, options, openPath);
}
