import { resolve } from 'node:path';
import { pcmPacketEncoder } from '../../../codecs/pcm/packet-encoder.js';
import type { Link } from '../../../core/demuxer.js';
import { lengthOf } from '../../../core/demuxer.js';
import { run as runTask } from '../../../core/task.js';
import { VORBIS_MAPPING } from '../../../formats/ogg/mappings.js';
import { openOgg } from '../../../formats/ogg/ogg-demuxer.js';
import { rawMuxer } from '../../../formats/raw/raw-muxer.js';
import { wavMuxer } from '../../../formats/wav/wav-muxer.js';
import type { Output } from '../../../io/sink.js';
import { emptyMetadata } from '../../../metadata/metadata.js';
import { SampleEncoder } from '../../../pcm/sample-encoder.js';
import { toVorbisOrder } from '../../../pcm/speakers.js';
import { encodeTrack } from '../../../pipeline/encode.js';
import { FileEncoder } from '../../../pipeline/file-encoder.js';
import type { Readers } from '../../../pipeline/open.js';
import {
  type Command,
  FLAG,
  type Parsed,
  parseArguments,
  parseNumber,
  UsageError,
  VALUE,
} from '../../arguments.js';
import { inputName, warnOf, withInput, withOutput } from '../../files.js';
import { print, showTime, tell } from '../../terminal.js';
import { version } from '../../version.js';
import { withExtension } from './names.js';

const usage = `Usage: timbrel oggdec [options] IN...

Decodes Ogg Vorbis as oggdec of the Vorbis tools does. The output has the input's name with .wav or .raw.
"-" is a pipe.

  -Q, --quiet, -V, --version
  -b, --bits 8|16
  -e, --endianness 0|1   1 is big-endian
  -s, --sign 0|1         0 is unsigned
  -R, --raw              write no header
  -o, --output FILE      of one input, or with --raw of all`;

const OPTIONS = {
  quiet: { ...FLAG, short: 'Q' },
  help: { ...FLAG, short: 'h' },
  version: { ...FLAG, short: 'V' },
  bits: { ...VALUE, short: 'b' },
  endianness: { ...VALUE, short: 'e' },
  sign: { ...VALUE, short: 's' },
  raw: { ...FLAG, short: 'R' },
  output: { ...VALUE, short: 'o' },
} as const;

type Values = Parsed<typeof OPTIONS>['values'];

const readers: Partial<Readers> = { openDemuxer: (context) => openOgg(context, [VORBIS_MAPPING]) };

/** Raw PCM keeps the stream's order of channels. */
function createEncoder(links: readonly Link[], values: Values): FileEncoder {
  const [{ sampleRate, channels, channelMask }] = links;
  const number = (name: 'bits' | 'sign' | 'endianness', usual: number) =>
    parseNumber(`--${name}`, values[name]) ?? usual;
  const bits = number('bits', 16) <= 8 ? 8 : 16;
  const samples = SampleEncoder.ofWords(bits, number('sign', 1) !== 0, number('endianness', 0) !== 0);
  const encode = (planes: readonly Float32Array[]) =>
    samples.encode(values.raw ? toVorbisOrder(planes) : planes);
  const encoding = bits === 8 ? 'u8' : 's16le';
  const encoder = pcmPacketEncoder({ sampleRate, channels, channelMask }, encoding, { encode });
  // As in the original, the header is the plain one, whatever the channels, the sign and the byte order.
  const setup = {
    config: { codec: 'pcm', sampleRate, channels, encoding },
    metadata: emptyMetadata(),
    length: lengthOf(links),
  };
  return new FileEncoder(encoder, values.raw ? rawMuxer() : wavMuxer(setup));
}

function decode(path: string, name: string, output: Output, values: Values): Promise<unknown> {
  if (path !== '-' && resolve(path) === resolve(name))
    throw new UsageError(`${name} would overwrite its input.`);
  return withInput({ path, readers }, ({ track }) => {
    if (!values.quiet) tell(`Decoding ${inputName(path)} to ${name === '-' ? 'standard output' : name}`);
    return runTask(
      encodeTrack(
        track,
        createEncoder(track.links, values),
        output,
        warnOf(path),
        values.quiet ? undefined : showTime,
      ),
    );
  });
}

async function run(args: string[]): Promise<void> {
  const { values, positionals: paths } = parseArguments(args, OPTIONS, true);
  const { output: joint, raw } = values;
  if (values.help) return print(usage);
  if (values.version) return print(`oggdec from Timbrel ${version()}`);
  if (paths.length === 0) throw new UsageError('oggdec takes one input or more.');
  if (joint !== undefined && paths.length > 1 && !raw)
    throw new UsageError('--output goes with one input, or with --raw.');
  for (const group of joint === undefined ? paths.map((path) => [path]) : [paths]) {
    const name = joint ?? (group[0] === '-' ? '-' : withExtension(group[0], raw ? '.raw' : '.wav'));
    await withOutput({ path: name, input: group[0], derived: joint === undefined }, async (output) => {
      for (const path of group) await decode(path, name, output, values);
    });
  }
}

export const command: Command = { usage, run };
