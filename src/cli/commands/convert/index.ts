import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { extname, sep } from 'node:path';
import { checkInteger, listOf } from '../../../../bindings/checks.js';
import type { DecodeOptions } from '../../../formats/format.js';
import { readPictureFile } from '../../../node/picture-file.js';
import type { SampleBits } from '../../../pcm/sample-encoder.js';
import type { EncodeOptions } from '../../../pipeline/options.js';
import { checkEncodeOptions } from '../../../pipeline/options.js';
import { codecOf, formatNames, formatsByExtension } from '../../../pipeline/writable.js';
import {
  type Command,
  parseArguments,
  parseChannels,
  parseFormat,
  parseNumber,
  parseRaw,
  parseTags,
  parseTime,
  UsageError,
} from '../../arguments.js';
import { overwrite } from '../../overwrite-policy.js';
import { report, showTime } from '../../terminal.js';
import { convertFile, type Job } from './job.js';
import { INPUT_OPTIONS, OPTIONS, usage, type Values, VIDEO_OPTIONS } from './options.js';

type Format = EncodeOptions['format'];

const VIDEO_FORMATS = ['ogv', 'y4m'] as const;

/** `named` is the value of --format. An Ogg file holds Vorbis, unless it is given another codec or copied into. */
function formatOf(path: string, named: string | undefined, takesAnyCodec: boolean): Format {
  const [formats, extensions] = [formatNames(), formatsByExtension()];
  const extension = named === undefined ? extname(path).toLowerCase() : `.${named}`;
  if (takesAnyCodec && /^\.og[ga]$/.test(extension)) return 'ogg';
  const format = Object.hasOwn(extensions, extension)
    ? extensions[extension]
    : formats.find((name) => name === named);
  if (format) return format;
  if (named !== undefined)
    throw new UsageError(`--format takes ${listOf([...formats, ...VIDEO_FORMATS])}, not "${named}".`);
  throw new UsageError(
    `The name ${path} does not tell a format. End it in ${listOf([...Object.keys(extensions), '.ogv', '.y4m'])}, or give --format.`,
  );
}

function readingOf(values: Values): DecodeOptions {
  const [startSeconds, endSeconds] = [parseTime('--start', values.start), parseTime('--end', values.end)];
  if ((endSeconds ?? Number.POSITIVE_INFINITY) < (startSeconds ?? 0))
    throw new UsageError('--end lies before --start.');
  return {
    startSeconds,
    endSeconds,
    track: parseNumber('--track', values.track),
    raw: values.raw === undefined ? undefined : parseRaw(values.raw),
    maxDurationSeconds: parseTime('--max-duration', values['max-duration']),
    maxChannels: parseChannels('--max-channels', values['max-channels']),
    maxSampleRate: parseNumber('--max-rate', values['max-rate']),
    maxPictureBytes: parseNumber('--max-picture-bytes', values['max-picture-bytes']),
  };
}

/** A new folder is told by a "/" at its end, or after several inputs by having no extension. */
function isFolder(path: string, inputs: number): boolean {
  let old: boolean | undefined;
  try {
    old = statSync(path).isDirectory();
  } catch {
    // It is not there.
  }
  return (
    path !== '-' &&
    (old ?? (path.endsWith('/') || path.endsWith(sep) || (inputs > 1 && extname(path) === '')))
  );
}

async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArguments(args, OPTIONS);
  const inputs = positionals.slice(0, -1);
  const output = positionals[inputs.length];
  const batch = inputs.length > 0 && isFolder(output, inputs.length);
  if (inputs.length !== 1 && !batch)
    throw new UsageError('convert takes an input and an output, or several inputs and a folder.');
  const givenFormat = parseFormat(values.format);
  const named = givenFormat ?? (batch ? '' : extname(output).slice(1).toLowerCase());
  const video = VIDEO_FORMATS.find((name) => name === named);
  if (video && batch) throw new UsageError('Videos are converted one at a time.');
  if (video) return (await import('./video.js')).convertVideo(inputs[0], output, video, values);
  const misplaced = [...Object.keys(VIDEO_OPTIONS), 'max-pixels'].find((name) => name in values);
  if (misplaced) throw new UsageError(`--${misplaced} is for an .ogv file.`);
  const { copy = false } = values;
  const usual = batch ? 'opus' : output !== '-' ? undefined : copy ? 'ogg' : 'wav';
  const format = formatOf(output, givenFormat ?? usual, copy || values.codec !== undefined);
  const others = ['copy', 'tag', 'picture', 'fragmented', 'format', 'jobs', ...Object.keys(INPUT_OPTIONS)];
  const coding = Object.keys(values).find((name) => !others.includes(name));
  if (copy && coding) throw new UsageError(`--copy keeps the packets, so it does not go with --${coding}.`);
  const codec = parseFormat(values.codec) as EncodeOptions['codec'];
  const isDithered = /^(pcm|flac|alac)$/.test(codecOf({ format, codec }));
  const options: Job['options'] = {
    ...readingOf(values),
    format,
    codec,
    bitrate: parseNumber('--bitrate', values.bitrate),
    quality: parseNumber('--quality', values.quality),
    vbr: values.vbr,
    compressionLevel: parseNumber('--level', values.level),
    fragmented: values.fragmented,
    sampleRate: parseNumber('--rate', values.rate),
    channels: parseChannels('--channels', values.channels),
    frameDurationMs: parseNumber('--frame-ms', values['frame-ms']),
    highResolution: values['high-resolution'],
    protectionMode: parseNumber('--protection', values.protection) as EncodeOptions['protectionMode'],
    bits:
      values.bits?.toLowerCase() === 'f32'
        ? 'f32'
        : (parseNumber('--bits', values.bits) as SampleBits | undefined),
    dither: values['no-dither'] && isDithered ? false : undefined,
    tags: parseTags(values.tag),
    pictures: values.picture?.map((path) => ({ data: readPictureFile(path) })),
  };
  checkEncodeOptions(options);
  if (values['no-dither'] && !isDithered)
    report('warning: --no-dither has no effect, as only PCM, FLAC and ALAC are dithered.');
  const common = {
    options,
    copy,
    recodes: coding !== undefined,
    namesFormat: givenFormat !== undefined,
    policy: overwrite.policy,
  };
  const threads = checkInteger(
    '--jobs',
    parseNumber('--jobs', values.jobs) ?? availableParallelism(),
    1,
    1024,
  );
  if (!batch)
    return convertFile(
      { ...common, input: inputs[0], output, derived: false },
      { warn: (text) => report(`warning: ${text}`), progress: showTime },
    );
  if (inputs.includes('-')) throw new UsageError('A pipe has no name for its output in a folder.');
  return (await import('./batch.js')).convertBatch(inputs, output, threads, common);
}

export const command: Command = { usage, run };
