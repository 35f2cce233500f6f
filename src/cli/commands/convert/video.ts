// Converts a video.

import { CodecError } from '../../../../bindings/error.js';
import { PLANE_NAMES } from '../../../codecs/theora/frame.js';
import { secondsOf } from '../../../codecs/theora/head.js';
import { concat, pack } from '../../../core/bytes.js';
import { run, type Task } from '../../../core/task.js';
import { type Warn, warnInto } from '../../../core/warnings.js';
import { FRAME_LINE, writeY4mHeader } from '../../../formats/y4m/y4m.js';
import { ByteReader } from '../../../io/byte-reader.js';
import { type FrameSource, type NextFrame, openFrameSource } from '../../../video/sources.js';
import { startVideoWriter, type VideoWriterOptions } from '../../../video/writer.js';
import { parseFormat, parseNumber, parseTags, parseTime, UsageError } from '../../arguments.js';
import { inputName, named, openOutput, openSource, withInput, withOutput } from '../../files.js';
import { clearProgress, report, showTime } from '../../terminal.js';
import type { Values } from './options.js';

const OGV_FLAGS = [
  'quality',
  'bitrate',
  'tag',
  'audio',
  'audio-format',
  'audio-bitrate',
  'key-interval',
  'speed',
];

interface Input {
  readonly path: string;
  readonly source: FrameSource;
  readonly warn: Warn;
}

function runNamed<T>(path: string, task: Task<T>): Promise<T> {
  return run(task).catch((error) => Promise.reject(named(path, error)));
}

async function eachFrame(
  { path, source }: Input,
  use: (next: NextFrame) => void | Promise<void>,
): Promise<void> {
  const totalSeconds = source.length && secondsOf(source.format, source.length);
  let count = 0;
  for (let next = await runNamed(path, source.next()); next; next = await runNamed(path, source.next())) {
    await use(next);
    showTime({ doneSeconds: secondsOf(source.format, ++count), totalSeconds });
  }
  if (count === 0) throw named(path, new CodecError('invalid-data', 'This video has no frames.'));
}

function writeY4m(input: Input, path: string): Promise<void> {
  return withOutput({ path, input: input.path }, async (output) => {
    await output.write(writeY4mHeader(input.source.format));
    const line = pack(FRAME_LINE);
    await eachFrame(input, ({ frame }) =>
      output.write(concat([line, ...PLANE_NAMES.map((name) => frame[name].data)])),
    );
  });
}

/** The input's path, if it has sound that can be kept. */
async function ownSound({ path, source, warn }: Input): Promise<string | undefined> {
  if (!source.hasSound) return undefined;
  try {
    if (source.length === undefined) throw new CodecError('unsupported', 'A pipe cannot be read twice.');
    return await withInput({ path, warn() {} }, async () => path);
  } catch (error) {
    if (!(error instanceof CodecError) || error.code === 'io') throw error;
    warn(`Its sound is left out. ${error.message.replace(`${path}: `, '')}`);
    return undefined;
  }
}

async function writeOgv(input: Input, path: string, values: Values): Promise<void> {
  const { source } = input;
  const audio = values.audio ?? (await ownSound(input));
  if (audio === undefined && (values['audio-format'] ?? values['audio-bitrate']) !== undefined)
    throw new UsageError('There is no sound to code. Name a file with --audio.');
  const options: VideoWriterOptions = {
    ...source.format,
    length: source.length,
    quality: parseNumber('--quality', values.quality),
    bitrate: parseNumber('--bitrate', values.bitrate),
    keyFrameInterval: parseNumber('--key-interval', values['key-interval']),
    speed: parseNumber('--speed', values.speed),
    tags: { ...source.tags, ...parseTags(values.tag) },
    audio,
    audioFormat: parseFormat(values['audio-format']) as VideoWriterOptions['audioFormat'],
    audioBitrate: parseNumber('--audio-bitrate', values['audio-bitrate']),
  };
  // Beyond reading the input, only the sound's file can be at fault.
  const blame = (error: unknown) => Promise.reject(audio === undefined ? error : named(audio, error));
  const writer = await startVideoWriter(
    options,
    () => openOutput({ path, input: input.path }),
    (name) => openSource(String(name)),
  ).catch(blame);
  try {
    await eachFrame(input, ({ frame, repeats }) =>
      (repeats ? writer.repeat() : writer.write(frame)).catch(blame),
    );
    await writer.end().catch(blame);
  } finally {
    await writer.abort();
    for (const warning of writer.warnings) report(`warning: ${inputName(audio ?? '')}: ${warning}`);
  }
}

export async function convertVideo(
  path: string,
  output: string,
  format: 'ogv' | 'y4m',
  values: Values,
): Promise<void> {
  const useless = Object.keys(values).find(
    (name) =>
      !['format', 'max-pixels', 'max-duration'].includes(name) &&
      !(format === 'ogv' && OGV_FLAGS.includes(name)),
  );
  if (useless)
    throw new UsageError(`--${useless} does not go with ${format === 'ogv' ? 'an .ogv' : 'a .y4m'} file.`);
  if (values.quality !== undefined && values.bitrate !== undefined)
    throw new UsageError('Give --quality or --bitrate, not both.');
  if (path === '-' && values.audio === '-') throw new UsageError('Only one input can come through the pipe.');
  const limits = {
    maxPixels: parseNumber('--max-pixels', values['max-pixels']),
    maxDurationSeconds: parseTime('--max-duration', values['max-duration']),
  };
  const reader = new ByteReader(await openSource(path));
  const warnings: string[] = [];
  const warn = warnInto(warnings);
  let source: FrameSource | undefined;
  try {
    source = await runNamed(path, openFrameSource(reader, warn, limits));
    await (format === 'y4m'
      ? writeY4m({ path, source, warn }, output)
      : writeOgv({ path, source, warn }, output, values));
  } finally {
    clearProgress();
    source?.dispose();
    await run(reader.close());
    for (const warning of warnings) report(`warning: ${inputName(path)}: ${warning}`);
  }
}
