// The inputs and outputs of commands. "-" is standard input or output.

import { pathToFileURL } from 'node:url';
import { CodecError } from '../../bindings/error.js';
import type { ByteSource } from '../containers/byte-reader.js';
import { run } from '../containers/task.js';
import type { Warn } from '../containers/warnings.js';
import { encodeTrack, headerComesLast } from '../files/encode.js';
import type { DecodeOptions, FileEncoder, TrackOpener } from '../files/format.js';
import { type OpenFile, openFile } from '../files/open.js';
import type { Progress } from '../files/pacer.js';
import { openTrack } from '../files/registry.js';
import type { Output } from '../files/sink.js';
import { toByteSource } from '../files/sources/index.js';
import { streamSource } from '../files/sources/stream.js';
import type { Track } from '../files/track.js';
import { streamOutput } from '../node/output.js';
import { openPath } from '../node/path-source.js';
import { spooledOutput } from '../node/spool.js';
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
  readonly open?: TrackOpener;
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
  const { path, options = {}, open = openTrack, warn = (message) => report(`warning: ${message}`) } = input;
  const isUrl = input.mayBeUrl && /^(file|https?):/i.test(path) && URL.canParse(path);
  const source = await (isUrl
    ? toByteSource(new URL(path, pathToFileURL('./')), openPath)
    : (input.source ?? openSource(path)));
  let file: OpenFile | undefined;
  try {
    file = await run(openFile(source, open, { options, measures: true }));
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

export function writeTrack(
  track: Track,
  encoder: FileEncoder,
  target: Target,
  { onProgress = showTime, companionPath, warn = warnOf(target.input) }: Writing = {},
): Promise<number> {
  const rewritable = headerComesLast(encoder, track.links[0].length);
  const write = async (output: Output) => {
    const seconds = await run(encodeTrack(track, encoder, output, warn, onProgress));
    const companion = encoder.companion?.();
    const path = companionPath ?? (output.rewriteHeader ? target.path + companion?.suffix : undefined);
    if (companion && path !== undefined) await writeFile(path, companion.bytes);
    return seconds;
  };
  return withOutput(target, write, rewritable);
}
