// timbrel, in Node, Deno and Bun, where a source or a target may be a path.

import { decodeFrom, openFrom } from './files/reading.js';
import { createWriter, remuxFrom } from './files/writing.js';
import { fileOutput } from './node/output.js';
import { openPath } from './node/path-source.js';
import type * as root from './root.js';

export * from './root.js';

/** Decodes a whole file, whose format is recognised by its content. */
export function decodeAudio(
  source: root.AudioSource,
  options: root.DecodeOptions & root.LongCallOptions = {},
): Promise<root.DecodedAudio> {
  return decodeFrom(source, options, openPath);
}

/** Opens a file, to read it in pieces and to seek in it. */
export function openAudio(
  source: root.AudioSource,
  options: root.DecodeOptions & root.Abortable = {},
): Promise<root.AudioReader> {
  return openFrom(source, options, openPath);
}

/** Starts a file, to write it in pieces. */
export function createAudioWriter(
  input: root.WriterInput,
  options: root.WriterOptions,
): Promise<root.AudioWriter> {
  return createWriter(input, options, fileOutput);
}

/** Makes Ogg Opus of WebM, or edits the tags of Ogg Opus, without encoding again. */
export function remuxAudio(
  source: root.AudioSource,
  options: root.RemuxOptions = {},
): Promise<root.RemuxedAudio> {
  return remuxFrom(source, options, openPath, fileOutput);
}
