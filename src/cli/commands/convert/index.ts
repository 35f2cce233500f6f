import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { extname, sep } from 'node:path';
import { checkInteger, listOf } from '../../../../bindings/checks.js';
import type { SampleBits } from '../../../codecs/pcm/sample-encoder.js';
import { checkEncodeOptions } from '../../../files/encode.js';
import type { EncodeOptions } from '../../../files/format.js';
import { EXTENSIONS, WRITABLE } from '../../../files/writable.js';
import { readPictureFile } from '../../../node/picture-file.js';
import {
  type Command,
  parseArguments,
  parseChannels,
  parseFormat,
  parseNumber,
  parseRaw,
  parseTags,
  UsageError,
} from '../../arguments.js';
import { overwrite } from '../../overwrite-policy.js';
import { report, showTime } from '../../terminal.js';
import { convertFile, type Job } from './job.js';
import { OPTIONS, usage, VIDEO_OPTIONS } from './options.js';

type Format = EncodeOptions['format'];

const VIDEO_FORMATS = ['ogv', 'y4m'] as const;

function formatOf(path: string, named: string | undefined): Format {
  const extension = named === undefined ? extname(path).toLowerCase() : `.${named}`;
  const format = Object.hasOwn(EXTENSIONS, extension) ? EXTENSIONS[extension] : named;
  if (format && Object.hasOwn(WRITABLE, format)) return format as Format;
  if (named !== undefined)
    throw new UsageError(
      `--format takes ${listOf([...Object.keys(WRITABLE), ...VIDEO_FORMATS])}, not "${named}".`,
    );
  throw new UsageError(
    `The name ${path} does not tell a format. End it in ${listOf([...Object.keys(EXTENSIONS), '.ogv', '.y4m'])}, or give --format.`,
  );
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
  const misplaced = Object.keys(VIDEO_OPTIONS).find((name) => name in values);
  if (misplaced) throw new UsageError(`--${misplaced} is for an .ogv file.`);
  const { copy = false } = values;
  const format = formatOf(
    output,
    givenFormat ??
      (batch || (copy && /^-$|\.og[ga]$/i.test(output)) ? 'opus' : output === '-' ? 'wav' : undefined),
  );
  const coding = Object.keys(values).find(
    (name) => !['copy', 'tag', 'picture', 'format', 'jobs'].includes(name),
  );
  if (copy && (coding || format !== 'opus'))
    throw new UsageError(
      `--copy keeps the Opus packets, so it does not go with ${coding ? `--${coding}` : format}.`,
    );
  const options: Job['options'] = {
    format,
    bitrate: parseNumber('--bitrate', values.bitrate),
    quality: parseNumber('--quality', values.quality),
    sampleRate: parseNumber('--rate', values.rate),
    channels: parseChannels('--channels', values.channels),
    frameDurationMs: parseNumber('--frame-ms', values['frame-ms']),
    highResolution: values['high-resolution'],
    protectionMode: parseNumber('--protection', values.protection) as EncodeOptions['protectionMode'],
    bits:
      values.bits?.toLowerCase() === 'f32'
        ? 'f32'
        : (parseNumber('--bits', values.bits) as SampleBits | undefined),
    dither: values['no-dither'] && format === 'wav' ? false : undefined,
    tags: parseTags(values.tag),
    pictures: values.picture?.map((path) => ({ data: readPictureFile(path) })),
    raw: values.raw === undefined ? undefined : parseRaw(values.raw),
  };
  checkEncodeOptions(options);
  if (values['no-dither'] && format !== 'wav')
    report('warning: --no-dither has no effect, as only WAV is dithered.');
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
