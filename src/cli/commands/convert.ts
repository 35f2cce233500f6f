import { extname } from 'node:path';
import { listOf } from '../../codecs/checks.js';
import type { SampleBits } from '../../codecs/pcm/sample-encoder.js';
import { checkEncodeOptions, createEncoder } from '../../files/encode.js';
import type { EncodeOptions } from '../../files/format.js';
import { WRITABLE } from '../../files/registry.js';
import type { Link } from '../../files/track.js';
import { type Command, parseArguments, parseNumber, parseTags, UsageError } from '../arguments.js';
import { withInput, writeTrack } from '../files.js';

const usage = `Usage: timbrel convert IN OUT [options]

IN is recognised by its content, and OUT by its extension: .lc3 or .wav. "-" is a pipe.

  --bitrate N         bits per second for all channels together, such as 96k
  --rate HZ           resample
  --channels N        mix to this many channels
  --frame-ms MS       the frame duration
  --high-resolution   LC3's high-resolution mode
  --bits 16|24|32|f32 the samples of a WAV file (default: the input's, or 16)
  --no-dither         round plainly when a WAV file gets fewer bits than the input has
  --tag NAME=VALUE    set a tag; may be repeated; an empty value removes the tag
  --format NAME       the output's format, where no extension tells it (default for "-": wav)`;

const OPTIONS = {
  bitrate: { type: 'string' },
  rate: { type: 'string' },
  channels: { type: 'string' },
  'frame-ms': { type: 'string' },
  'high-resolution': { type: 'boolean' },
  bits: { type: 'string' },
  'no-dither': { type: 'boolean' },
  tag: { type: 'string', multiple: true },
  quality: { type: 'string' },
  format: { type: 'string' },
} as const;

type Format = EncodeOptions['format'];

const EXTENSIONS: Readonly<Record<string, Format>> = { '.lc3': 'lc3', '.wav': 'wav', '.wave': 'wav' };

function formatOf(path: string, named: string | undefined): Format {
  const format = named ?? (path === '-' ? 'wav' : EXTENSIONS[extname(path).toLowerCase()]);
  if (format && Object.hasOwn(WRITABLE, format)) return format as Format;
  if (named !== undefined)
    throw new UsageError(`--format takes ${listOf(Object.keys(WRITABLE))}, not "${named}".`);
  throw new UsageError(
    `The name ${path} does not tell a format. End it in ${listOf(Object.keys(EXTENSIONS))}, or give --format.`,
  );
}

/** A WAV file keeps the bits that the input has, and is dithered if it is to have fewer. */
function withWavDefaults(options: EncodeOptions, { bits = 16, lossless }: Link): EncodeOptions {
  const own = bits === 'f32' ? bits : (Math.max(8 * Math.ceil(bits / 8), 16) as SampleBits);
  const chosen = options.bits ?? own;
  const drops = lossless === true && chosen !== 'f32' && (own === 'f32' || own > chosen);
  return { ...options, bits: chosen, dither: options.dither ?? drops };
}

async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArguments(args, OPTIONS);
  if (positionals.length !== 2) throw new UsageError('convert takes an input and an output.');
  const [input, output] = positionals;
  const format = formatOf(output, values.format);
  if (values.quality !== undefined) throw new UsageError(`The ${format} format has no --quality.`);
  const options: EncodeOptions = {
    format,
    bitrate: parseNumber('--bitrate', values.bitrate),
    sampleRate: parseNumber('--rate', values.rate),
    channels: parseNumber('--channels', values.channels),
    frameDurationMs: parseNumber('--frame-ms', values['frame-ms']),
    highResolution: values['high-resolution'],
    bits: values.bits === 'f32' ? 'f32' : (parseNumber('--bits', values.bits) as SampleBits | undefined),
    dither: values['no-dither'] && format === 'wav' ? false : undefined,
    tags: parseTags(values.tag),
  };
  checkEncodeOptions(options);
  const writable = await WRITABLE[format]();
  await withInput({ path: input, options }, ({ track }) => {
    const settled = format === 'wav' ? withWavDefaults(options, track.links[0]) : options;
    return writeTrack(track, createEncoder(writable, track, settled), output);
  });
}

export const command: Command = { usage, run };
