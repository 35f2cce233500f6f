// ffmpeg as a subprocess, with no shell.

import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { CodecError, wrongArgument } from '../../bindings/error.js';

/** Names are ffmpeg's, without the "-". `true` is for an option that takes no value. */
export type FfmpegOptions = Readonly<Record<string, string | number | true>>;

export interface FfmpegSettings {
  /** A graph of audio filters, such as 'highpass=f=80,loudnorm'. */
  readonly filter?: string;
  readonly options?: FfmpegOptions;
}

/** @internal Users' type checks need no types of Node. */
export interface Ffmpeg {
  readonly child: ChildProcessWithoutNullStreams;
  /** Settles when it has ended, with its complaint if it failed. */
  readonly ended: Promise<CodecError | undefined>;
  kill(): void;
}

/** MP3 frames with no header and no tags around them. */
export const BARE_MP3: FfmpegOptions = { write_xing: 0, id3v2_version: 0 };

export function optionArguments(options: FfmpegOptions = {}): string[] {
  if (typeof options !== 'object' || options === null)
    throw wrongArgument("ffmpeg's options", 'an object', options);
  return Object.entries(options).flatMap(([name, value]) => {
    if (!/^[a-z][\w:-]*$/i.test(name) || name === 'i')
      throw wrongArgument('An option of ffmpeg', 'a name without "-", such as "profile:a"', name);
    if (value === true) return `-${name}`;
    if (typeof value === 'string' || typeof value === 'number') return [`-${name}`, `${value}`];
    throw wrongArgument(`ffmpeg's ${name}`, 'a string, a number or true', value);
  });
}

export function filterArguments({ filter }: FfmpegSettings = {}): string[] {
  return optionArguments(filter === undefined ? {} : { af: filter });
}

/** @internal `work` completes "... needs ffmpeg". */
export async function startFfmpeg(args: readonly string[], work: string): Promise<Ffmpeg> {
  // Ctrl-C is for the caller, which has outputs to finish. ffmpeg ends with its pipes.
  const child = spawn('ffmpeg', ['-nostdin', '-v', 'error', ...args], {
    detached: process.platform !== 'win32',
  });
  await once(child, 'spawn').catch((cause) => {
    if (cause.code !== 'ENOENT')
      throw new CodecError('io', `Could not start ffmpeg (${cause.code}).`, { cause });
    throw new CodecError('unsupported', `${work} needs ffmpeg, which is not installed.`);
  });
  let said = '';
  child.stderr.on('data', (text) => {
    said = (said + text).slice(-600);
  });
  // Its exit tells more than a broken pipe.
  child.stdin.on('error', () => {});
  const ended = once(child, 'close').then(([code]) =>
    code === 0
      ? undefined
      : new CodecError(
          'io',
          `ffmpeg failed: ${said.trim().split(/\s*\n/).slice(-3).join('; ') || 'it was stopped'}`,
        ),
  );
  function kill(): void {
    child.kill('SIGKILL');
    child.stdout.destroy();
  }
  return { child, ended, kill };
}
