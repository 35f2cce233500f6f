import { resolve } from 'node:path';
import { SampleEncoder } from '../../../codecs/pcm/sample-encoder.js';
import { toVorbisOrder } from '../../../containers/speakers.js';
import { run as runTask } from '../../../containers/task.js';
import { isVorbisHeader } from '../../../containers/vorbis-head.js';
import { wavHeader } from '../../../containers/wav/write.js';
import { encodeTrack } from '../../../files/encode.js';
import type { FileEncoder, TrackOpener } from '../../../files/format.js';
import { openOgg } from '../../../files/formats/ogg/track.js';
import { VorbisStream } from '../../../files/formats/vorbis/stream.js';
import type { Output } from '../../../files/sink.js';
import { type Link, lengthOf } from '../../../files/track.js';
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

const open: TrackOpener = (reading) =>
  openOgg(reading, [
    { name: 'vorbis', matches: isVorbisHeader, create: ({ warn }) => new VorbisStream(warn) },
  ]);

/** Raw PCM keeps the stream's order of channels. */
function createEncoder(links: readonly Link[], values: Values): FileEncoder {
  const [{ sampleRate, channels }] = links;
  const number = (name: 'bits' | 'sign' | 'endianness', usual: number) =>
    parseNumber(`--${name}`, values[name]) ?? usual;
  const bits = number('bits', 16) <= 8 ? 8 : 16;
  const samples = SampleEncoder.ofWords(bits, number('sign', 1) !== 0, number('endianness', 0) !== 0);
  const header = wavHeader({ sampleRate, channels, bits, float: false }, [], lengthOf(links));
  let odd = 0;
  return {
    input: { sampleRate, channels },
    needsLength: false,
    header: values.raw ? () => new Uint8Array(0) : header,
    write(planes) {
      const bytes = samples.encode(values.raw ? toVorbisOrder(planes) : planes);
      odd ^= bytes.length & 1;
      return [bytes];
    },
    end: () => [new Uint8Array(values.raw ? 0 : odd)],
    dispose() {},
  };
}

function decode(path: string, name: string, output: Output, values: Values): Promise<unknown> {
  if (path !== '-' && resolve(path) === resolve(name))
    throw new UsageError(`${name} would overwrite its input.`);
  return withInput({ path, open }, ({ track }) => {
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
