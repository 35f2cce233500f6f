import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { extname, sep } from 'node:path';
import { checkInteger, listOf } from '../../../codecs/checks.js';
import type { SampleBits } from '../../../codecs/pcm/sample-encoder.js';
import { checkEncodeOptions } from '../../../files/encode.js';
import type { EncodeOptions } from '../../../files/format.js';
import { EXTENSIONS, WRITABLE } from '../../../files/writable.js';
import { readPictureFile } from '../../../node/picture-file.js';
import {
  type Command,
  type Parsed,
  parseArguments,
  parseNumber,
  parseRaw,
  parseTags,
  UsageError,
} from '../../arguments.js';
import { report, showTime } from '../../terminal.js';
import { convertFile, type Job } from './job.js';

const usage = `Usage: timbrel convert IN OUT [options]
       timbrel convert IN... FOLDER [options]

IN is recognised by its content, and OUT by its extension: .opus, .ogg (Vorbis), .lc3, .lc3plus, .g192, .qcp,
.pkt (QCELP packets) or .wav, and for video .ogv or .y4m. "-" is a pipe. The format of a G.192 file is in a second
one, whose name has ".cfg" added.

  --bitrate N         bits per second for all channels together, such as 96k
  --quality Q         Vorbis's, from -1 to 10 (default: 3), or Theora's, from 0 to 10 (default: 6)
  --rate HZ           resample
  --channels N        mix to this many channels
  --frame-ms MS       the frame duration
  --high-resolution   the high-resolution mode of LC3 and LC3plus
  --protection MODE   LC3plus's error protection, from 0 (none, the default) to 4
  --bits 16|24|32|f32 the samples of a WAV file (default: the input's, or 16)
  --no-dither         round plainly when a WAV file gets fewer bits than the input has
  --tag NAME=VALUE    set a tag; may be repeated; an empty value removes the tag
  --picture FILE      set the cover; may be repeated
  --copy              keep the packets of Opus in WebM or Ogg, and change only the container and the tags
  --raw TYPE:HZ:N     the input is raw PCM of N channels, such as s16le:48000:2
  --format NAME       the output's format, where no extension tells it (default: opus in a folder, wav for "-")
  --jobs N            the files to convert at once (default: one for each core)

An .ogv file takes --quality or --bitrate for its video, --tag, and:
  --audio FILE        add this sound (default: the input's); Ogg Vorbis and Ogg Opus are copied
  --audio-format NAME vorbis (the default) or opus
  --audio-bitrate N   bits per second for the sound
  --key-interval N    the most frames from a key frame to the next (default: 64)
  --speed 0|1|2       from the best to the fastest (default: 1)`;

const VIDEO_OPTIONS = {
  audio: { type: 'string' },
  'audio-format': { type: 'string' },
  'audio-bitrate': { type: 'string' },
  'key-interval': { type: 'string' },
  speed: { type: 'string' },
} as const;

const OPTIONS = {
  ...VIDEO_OPTIONS,
  bitrate: { type: 'string' },
  rate: { type: 'string' },
  channels: { type: 'string' },
  'frame-ms': { type: 'string' },
  'high-resolution': { type: 'boolean' },
  protection: { type: 'string' },
  bits: { type: 'string' },
  'no-dither': { type: 'boolean' },
  tag: { type: 'string', multiple: true },
  picture: { type: 'string', multiple: true },
  copy: { type: 'boolean' },
  raw: { type: 'string' },
  quality: { type: 'string' },
  format: { type: 'string' },
  jobs: { type: 'string' },
} as const;

export type Values = Parsed<typeof OPTIONS>['values'];

type Format = EncodeOptions['format'];

const VIDEO_FORMATS = ['ogv', 'y4m'] as const;

function formatOf(path: string, named: string | undefined): Format {
  const format = named ?? EXTENSIONS[extname(path).toLowerCase()];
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
  const named = values.format ?? (batch ? '' : extname(output).slice(1).toLowerCase());
  const video = VIDEO_FORMATS.find((name) => name === named);
  if (video && batch) throw new UsageError('Videos are converted one at a time.');
  if (video) return (await import('./video.js')).convertVideo(inputs[0], output, video, values);
  const misplaced = Object.keys(VIDEO_OPTIONS).find((name) => name in values);
  if (misplaced) throw new UsageError(`--${misplaced} is for an .ogv file.`);
  const { copy = false } = values;
  const format = formatOf(
    output,
    values.format ??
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
    channels: parseNumber('--channels', values.channels),
    frameDurationMs: parseNumber('--frame-ms', values['frame-ms']),
    highResolution: values['high-resolution'],
    protectionMode: parseNumber('--protection', values.protection) as EncodeOptions['protectionMode'],
    bits: values.bits === 'f32' ? 'f32' : (parseNumber('--bits', values.bits) as SampleBits | undefined),
    dither: values['no-dither'] && format === 'wav' ? false : undefined,
    tags: parseTags(values.tag),
    pictures: values.picture?.map((path) => ({ data: readPictureFile(path) })),
    raw: values.raw === undefined ? undefined : parseRaw(values.raw),
  };
  checkEncodeOptions(options);
  const threads = checkInteger(
    '--jobs',
    parseNumber('--jobs', values.jobs) ?? availableParallelism(),
    1,
    1024,
  );
  if (!batch)
    return convertFile(
      { input: inputs[0], output, options, copy },
      { warn: (text) => report(`warning: ${text}`), progress: showTime },
    );
  if (inputs.includes('-')) throw new UsageError('A pipe has no name for its output in a folder.');
  return (await import('./batch.js')).convertBatch(inputs, output, threads, { options, copy });
}

export const command: Command = { usage, run };
