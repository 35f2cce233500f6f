// The outputs on this machine: a file and the sound card.

import { extname } from 'node:path';
import { listOf } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { checkOptions, warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { openTarget, type PathCreator, type TargetOptions } from '../../io/target.js';
import { fileOutput } from '../../node/output.js';
import { openSpeakers } from '../../node/sound-card.js';
import { formatsByExtension } from '../../pipeline/writable.js';
import type { Source } from '../context.js';
import { type EncodingOptions, FFMPEG_FORMATS, type Format, toEncoding } from './encoding.js';
import { describeOutput, type Output, type OutputOptions } from './output.js';

const BY_EXTENSION: Readonly<Record<string, Format>> = {
  ...formatsByExtension(),
  '.ts': 'mpegts',
};
const STREAMED: readonly Format[] = ['opus', 'vorbis', 'wav', 'flac', 'raw', ...FFMPEG_FORMATS];
/** These state their length at their start, which only a file can mend. */
const MEASURED: readonly Format[] = ['lc3', 'lc3plus', 'qcp', 'pkt', 'webm', 'mka', 'm4a', 'caf', 'aiff'];
const SPEAKER_SECONDS = 0.25;

/** A file gets its format from its name, and appears when the station ends. A stream gets Ogg Opus, and stays open. */
export function toFile(
  source: Source,
  target: NonNullable<TargetOptions['target']>,
  options: EncodingOptions & OutputOptions = {},
): Output {
  return toFileWith(fileOutput, source, target, options);
}

/** @internal The command line opens a path in its own way, which guards the file that is there. */
export function toFileWith(
  createPath: PathCreator,
  source: Source,
  target: NonNullable<TargetOptions['target']>,
  options: EncodingOptions & OutputOptions,
): Output {
  checkOptions(options, ['format', 'bitrate', 'fallible']);
  if (!target) throw wrongArgument('The target', 'a path or a writable stream', target);
  const { fallible, ...coding } = options;
  const path = typeof target === 'string' ? target : 'href' in target ? target.href : undefined;
  const usual = path === undefined ? 'opus' : BY_EXTENSION[extname(path).toLowerCase()];
  if (!(coding.format ?? usual))
    throw new CodecError(
      'invalid-argument',
      `The name ${path} does not tell a format. End it in ${listOf(Object.keys(BY_EXTENSION).filter((name) => !/g192/.test(name)))}, or give the format.`,
    );
  const encoding = toEncoding(coding, usual, [...STREAMED, ...MEASURED]);
  return {
    ...describeOutput(source, path ?? 'The stream', { fallible }, encoding),
    async open() {
      const file = await openTarget({ target }, createPath);
      if (file.rewriteHeader || STREAMED.includes(encoding.format as Format)) return file;
      await file.discard();
      throw wrongArgument('format', `${listOf(STREAMED)} for a stream or a pipe`, encoding.format);
    },
  };
}

export function toSoundCard(
  source: Source,
  options: OutputOptions & { readonly device?: string } = {},
): Output {
  options = watchOptions(options, ['device', 'fallible']);
  const { device, fallible } = options;
  warnOfUnread(options);
  return {
    ...describeOutput(source, 'The sound card', { fallible }, { format: 'pcm' }),
    async open(context) {
      const { sampleRate, channels, realTime } = context.setting;
      const { stream, ended, stop } = await openSpeakers({
        sampleRate,
        channels,
        device,
        bufferMs: 2000 * SPEAKER_SECONDS,
      });
      let failure: CodecError | undefined;
      void ended.then((error) => {
        failure = error;
      });
      // Audio is made just in time, so the card needs a lead.
      if (realTime) stream.write(new Uint8Array(2 * context.lengthOf(SPEAKER_SECONDS)));
      return {
        async write(bytes) {
          if (failure) throw failure;
          if (!realTime) await new Promise((resolve) => stream.write(bytes, resolve));
          else if (stream.writableLength < 2 * context.lengthOf(1)) stream.write(bytes);
        },
        async commit() {
          stream.end();
          const timer = setTimeout(stop, 3000);
          failure = await ended;
          clearTimeout(timer);
          if (failure) throw failure;
        },
        discard: async () => stop(),
      };
    },
  };
}
