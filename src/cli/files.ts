// The inputs and outputs of commands. "-" is standard input or output.

import { pathToFileURL } from 'node:url';
import { CodecError } from '../../bindings/error.js';
import type { Progress } from '../core/pacer.js';
import { run } from '../core/task.js';
import type { Warn } from '../core/warnings.js';
import type { DecodeOptions } from '../formats/format.js';
import type { ByteSource } from '../io/byte-reader.js';
import type { Output } from '../io/sink.js';
import { toByteSource } from '../io/sources/index.js';
import { streamSource } from '../io/sources/stream.js';
import { streamOutput } from '../node/output.js';
import { openPath } from '../node/path-source.js';
import { spooledOutput } from '../node/spool.js';
import { ALL_READERS } from '../pipeline/detect.js';
import { encodeTrack } from '../pipeline/encode.js';
import type { FileEncoder } from '../pipeline/file-encoder.js';
import { headerComesLast } from '../pipeline/file-sink.js';
import type { Readers } from '../pipeline/open.js';
import { type OpenFile, openFile } from '../pipeline/open-track.js';
import type { Track } from '../pipeline/track.js';
import { UsageError } from './arguments.js';
import { guardedOutput, type Target } from './overwrite.js';
import { clearProgress, report, showTime } from './terminal.js';

export interface Input {
  readonly path: string;
  /** The file, if it is open already. */
  readonly source?: ByteSource;
  /** Takes a path that starts like a URL as one. */
  readonly mayBeUrl?: boolean;
  readonly options?: DecodeOptions;
  /** The formats and codecs to read with, in place of the registry's. */
  readonly readers?: Partial<Readers>;
  /** Takes the warnings, which otherwise go to stderr. */
  readonly warn?: (message: string) => void;
}

export function openSource(path: string): ByteSource | Promise<ByteSource> {
  if (path !== '-') return openPath(path);
  if (process.stdin.isTTY) throw new UsageError('Name an input file, or pipe one in.');
  return { ...streamSource(process.stdin), close: () => void process.stdin.destroy() };
}

export function inputName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

/** An error in a file's data gets the file's name. */
export function named(path: string, error: unknown): unknown {
  if (!(error instanceof CodecError) || error.code === 'io' || error.code === 'invalid-argument')
    return error;
  return new CodecError(error.code, `${inputName(path)}: ${error.message}`);
}

/** Opens a file for `use`. Errors in its data, and its warnings, get its name. */
export async function withInput<T>(input: Input, use: (file: OpenFile) => Promise<T>): Promise<T> {
  const { path, options = {}, readers, warn = (message) => report(`warning: ${message}`) } = input;
  const isUrl = input.mayBeUrl && /^(file|https?):/i.test(path) && URL.canParse(path);
  const source = await (isUrl
    ? toByteSource(new URL(path, pathToFileURL('./')), openPath)
    : (input.source ?? openSource(path)));
  let file: OpenFile | undefined;
  try {
    file = await run(openFile(source, { ...ALL_READERS, ...readers }, { options, measures: true }));
    return await use(file);
  } catch (error) {
    throw named(path, error);
  } finally {
    clearProgress();
    if (file) await run(file.close());
    for (const warning of file?.warnings ?? []) warn(`${inputName(path)}: ${warning}`);
  }
}

export function openOutput(target: Target): Output | Promise<Output> {
  if (target.path !== '-') return guardedOutput(target);
  if (process.stdout.isTTY) throw new UsageError('Name an output file, or pipe the output on.');
  return streamOutput(process.stdout, 'standard output');
}

/** The output appears only if `use` succeeds. */
export async function withOutput<T>(
  target: Target,
  use: (output: Output) => Promise<T>,
  rewritable = false,
): Promise<T> {
  let output = await openOutput(target);
  try {
    if (rewritable && !output.rewriteHeader) output = await spooledOutput(output);
    const result = await use(output);
    await output.commit();
    return result;
  } finally {
    await output.discard();
  }
}

export function writeFile(path: string, bytes: Uint8Array): Promise<void> {
  return withOutput({ path }, async (output) => output.write(bytes));
}

/** Returns a function that puts a warning about an input on stderr. */
export function warnOf(input = '-'): Warn {
  return (message) => report(`warning: ${inputName(input)}: ${message}`);
}

interface Writing {
  readonly onProgress?: (progress: Progress) => void | Promise<void>;
  /** Where the second file of G.192 goes, if not beside the first. */
  readonly companionPath?: string;
  readonly warn?: Warn;
}

/** The second file of G.192 goes to `path`, or else beside the first, if that is a file. */
export async function writeCompanion(
  companion: { suffix: string; bytes: Uint8Array } | undefined,
  first: string | undefined,
  path?: string,
): Promise<void> {
  const name = path ?? (first && first + companion?.suffix);
  if (companion && name !== undefined) await writeFile(name, companion.bytes);
}

export function writeTrack(
  track: Track,
  encoder: FileEncoder,
  target: Target,
  { onProgress = showTime, companionPath, warn = warnOf(target.input) }: Writing = {},
): Promise<number> {
  const rewritable = headerComesLast(encoder, track.links[0].length);
  const write = async (output: Output) => {
    const length = await run(encodeTrack(track, encoder, output, warn, onProgress));
    await writeCompanion(
      encoder.muxer.companion?.(encoder.toPacketFrames(length)),
      output.rewriteHeader && target.path,
      companionPath,
    );
    return length / encoder.input.sampleRate;
  };
  return withOutput(target, write, rewritable);
}
