// timbrel, on hosts without a file system.

import { decodeFrom, openFrom } from './files/reading.js';
import { createWriter, remuxFrom } from './files/writing.js';
import type * as root from './root.js';

export * from './root.js';

/** Decodes a whole file, whose format is recognised by its content. */
export function decodeAudio(
  source: root.AudioSource,
  options: root.DecodeOptions & root.LongCallOptions = {},
): Promise<root.DecodedAudio> {
  return decodeFrom(source, options);
}

/** Opens a file, to read it in pieces and to seek in it. */
export function openAudio(
  source: root.AudioSource,
  options: root.DecodeOptions & root.Abortable = {},
): Promise<root.AudioReader> {
  return openFrom(source, options);
}

/** Starts a file, to write it in pieces. */
export function createAudioWriter(
  input: root.WriterInput,
  options: root.WriterOptions,
): Promise<root.AudioWriter> {
  return createWriter(input, options);
}

/** Makes Ogg Opus of WebM, or edits the tags of Ogg Opus, without encoding again. */
export function remuxAudio(
  source: root.AudioSource,
  options: root.RemuxOptions = {},
): Promise<root.RemuxedAudio> {
  return remuxFrom(source, options);
}
