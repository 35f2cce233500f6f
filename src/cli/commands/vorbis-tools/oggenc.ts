import { mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { checkInteger, checkNumber } from '../../../../bindings/checks.js';
import { messageOf } from '../../../../bindings/error.js';
import { VorbisPacketEncoder } from '../../../codecs/vorbis/packet-encoder.js';
import type { Link } from '../../../core/demuxer.js';
import type { DemuxContext } from '../../../formats/format.js';
import { kateStream } from '../../../formats/ogg/kate.js';
import { OggMuxer } from '../../../formats/ogg/ogg-muxer.js';
import { randomSerial } from '../../../formats/ogg/stream-writer.js';
import { toReplayGain } from '../../../metadata/gain-tags.js';
import { ioError } from '../../../node/io-error.js';
import type { MixMatrix } from '../../../pcm/channel-mixer.js';
import { vorbisPlaces } from '../../../pcm/speakers.js';
import { openDemuxer } from '../../../pipeline/detect.js';
import { FileEncoder } from '../../../pipeline/file-encoder.js';
import { type Command, parseArguments, parseNumber, UsageError } from '../../arguments.js';
import { inputName, withInput, writeTrack } from '../../files.js';
import { clockTime, print, report, showTime, tell } from '../../terminal.js';
import { version } from '../../version.js';
import { readLyricsFile } from './lyrics-file.js';
import { nameFor, withExtension } from './names.js';
import {
  codecSettingsOf,
  OPTIONS,
  particularsOf,
  rawFormatOf,
  usage,
  type Values,
} from './oggenc-options.js';

const warn = (message: string) => report(`warning: ${message}`);

function outputOf(values: Values, path: string, index: number): string {
  const { output, names: pattern } = values;
  if (output !== undefined || path === '-') return output ?? '-';
  if (pattern === undefined) return withExtension(path, values.skeleton || values.lyrics ? '.oga' : '.ogg');
  return nameFor(
    { pattern, remove: values['name-remove'], replace: values['name-replace'] },
    particularsOf(values, index).placeholders,
  );
}

/** Mixes down and scales. Raw channels are in the stream's order already, so the encoder's sorting is undone. */
function matrixOf(source: Link, channels: number, scale: number): MixMatrix | undefined {
  if (channels < source.channels) return [[scale / 2, scale / 2]];
  if (scale === 1 && (source.format !== 'raw' || channels <= 2)) return undefined;
  return vorbisPlaces(channels).map((place, own, all) =>
    all.map((_, other) => (other === (source.format === 'raw' ? place : own) ? scale : 0)),
  );
}

function planOf(values: Values, count: number) {
  const serial = parseNumber('--serial', values.serial) ?? randomSerial();
  const sampleRate = parseNumber('--resample', values.resample);
  return {
    codec: codecSettingsOf(values, warn),
    raw: rawFormatOf(values),
    sampleRate: sampleRate && checkInteger('--resample', sampleRate, 100, 200_000),
    scale: checkNumber('--scale', parseNumber('--scale', values.scale) ?? 1, 0, 1e6) || 1,
    /** The Vorbis streams of all files come first, then their Skeletons, then their lyrics. */
    serialOf: (kind: number, index: number) =>
      (checkInteger('--serial', serial, -(2 ** 31), 2 ** 32 - 1) + kind * count + index) >>> 0,
  };
}

async function createEncoder(
  source: Link,
  values: Values,
  plan: ReturnType<typeof planOf>,
  index: number,
): Promise<FileEncoder> {
  const { tags, lyrics, language } = particularsOf(values, index);
  if (values.downmix && source.channels !== 2) warn('--downmix is for stereo, and has no effect.');
  if (lyrics !== undefined && !language) warn(`${lyrics} has no --lyrics-language.`);
  const channels = values.downmix && source.channels === 2 ? 1 : source.channels;
  const cues =
    lyrics && (await readLyricsFile(lyrics, Math.round((1000 * (source.length ?? 0)) / source.sampleRate)));
  // The original reads no tags from WAV or AIFF.
  const inherits = !values['discard-comments'] && !['wav', 'aiff'].includes(source.format);
  const vorbis = new VorbisPacketEncoder({
    ...plan.codec,
    sampleRate: plan.sampleRate || source.sampleRate,
    channels,
  });
  const inherited = inherits ? toReplayGain(source.metadata.tags) : [];
  const metadata = { vendor: vorbis.vendor, tags: [...tags, ...inherited], pictures: [] };
  const muxer = new OggMuxer(
    { config: vorbis.config, metadata, length: undefined, options: { serial: plan.serialOf(0, index) } },
    {
      skeletonSerial: values.skeleton || values.lyrics ? plan.serialOf(1, index) : undefined,
      side: cues ? kateStream(plan.serialOf(2, index), cues, language) : undefined,
    },
  );
  const encoder = new FileEncoder(vorbis, muxer);
  const matrix = matrixOf(source, channels, plan.scale);
  Object.assign(encoder.input, matrix && { matrixFor: () => matrix });
  return encoder;
}

async function run(args: string[]): Promise<void> {
  const { values, positionals: paths } = parseArguments(args, OPTIONS, true);
  if (values.help) return print(usage);
  if (values.version || values.v) return print(`oggenc from Timbrel ${version()} (using libvorbis 1.3.3)`);
  if (paths.length === 0) throw new UsageError('oggenc takes one input or more.');
  if (paths.length > 1 && (paths.includes('-') || values.output !== undefined))
    throw new UsageError('A pipe and --output go with one input only. For several, use --names.');
  const outputs = paths.map((path, index) => outputOf(values, path, index));
  const taken = new Set(paths.map((path) => resolve(path)));
  const clash = outputs.find((output) => output !== '-' && taken.size === taken.add(resolve(output)).size);
  if (clash !== undefined) throw new UsageError(`${clash} would overwrite an input or another output.`);
  const plan = planOf(values, paths.length);
  const say = values.quiet ? () => {} : tell;
  if (values.title && values.title.length < paths.length)
    say('There are fewer titles than inputs, so the last is repeated.');

  const readers = {
    openDemuxer: (context: DemuxContext) => openDemuxer({ ...context, ignoresLength: values.ignorelength }),
  };
  for (const [index, path] of paths.entries()) {
    const output = outputs[index];
    try {
      await withInput({ path, options: { raw: plan.raw }, readers }, async ({ track }) => {
        const encoder = await createEncoder(track.links[0], values, plan, index);
        await mkdir(dirname(output), { recursive: true }).catch((cause) => {
          throw ioError(`make the folder of ${output}`, cause);
        });
        const seconds = await writeTrack(
          track,
          encoder,
          { path: output, input: path, derived: values.output === undefined },
          { onProgress: values.quiet ? () => {} : showTime },
        );
        say(
          `Encoded ${clockTime(seconds)} from ${inputName(path)} to ${output === '-' ? 'standard output' : output}`,
        );
      });
    } catch (error) {
      if (paths.length === 1) throw error;
      report(messageOf(error));
      process.exitCode = 1;
    }
  }
}

export const command: Command = { usage, run };
