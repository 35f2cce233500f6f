import { checkChoice, checkInteger } from '../../../../bindings/checks.js';
import type { OpusEncoderOptions } from '../../../codecs/opus/encoder.js';
import { FRAME_DURATIONS } from '../../../codecs/opus/options.js';
import type { Picture } from '../../../core/metadata.js';
import type { RawFormat } from '../../../formats/format.js';
import type { PagingOptions } from '../../../formats/ogg/link-writer.js';
import { pictureComment } from '../../../metadata/comments.js';
import { checkTagName } from '../../../metadata/tags.js';
import { FLAG, type Parsed, parseNumber, splitTag, UsageError, VALUE } from '../../arguments.js';
import { version } from '../../version.js';
import { addPicture } from './pictures.js';

export const usage = `Usage: timbrel opusenc [options] IN OUT.opus

Encodes as opusenc of the Opus tools does. IN is any file that Timbrel reads. "-" is a pipe.

  -V, --version, --help-picture, --quiet

  --bitrate KBITS      for all channels together (default: 64 for each stream, 96 for a pair)
  --vbr, --cvbr, --hard-cbr
                       a free (default), a constrained or a constant bitrate
  --music, --speech    tune low bitrates for one of them
  --comp N             the complexity, from 0 to 10 (default)
  --framesize MS       2.5, 5, 10, 20 (default), 40 or 60
  --expect-loss N      the packet loss to expect, in percent
  --downmix-mono, --downmix-stereo
  --no-downmix         keep surround at less than 16 kbit/s for each channel
  --no-phase-inv       keep stereo fit for a mono downmix
  --max-delay MS       the most audio on a page, from 0 to 1000 (default)

  --title, --artist, --album, --tracknumber, --genre, --date TEXT
  --comment NAME=VALUE
  --picture FILE       see --help-picture
  --padding N          spare bytes after the tags (default: 512)
  --discard-comments, --discard-pictures
                       leave out those of the input

  --raw                the input has no header; each of the next four says so too
  --raw-bits N         8, 16 (default), 24 or 32
  --raw-rate HZ        default: 48000
  --raw-chan N         default: 2
  --raw-endianness N   0 for little (default), 1 for big
  --ignorelength       read a WAV file to its end, whatever its header says

  --serial N           the stream's serial number
  --save-range FILE    write check values for every packet
  --set-ctl-int [STREAM:]REQUEST=VALUE`;

export const OPTIONS = {
  version: { type: 'boolean', short: 'V' },
  'version-short': FLAG,
  'help-picture': FLAG,
  quiet: FLAG,
  bitrate: VALUE,
  vbr: FLAG,
  cvbr: FLAG,
  'hard-cbr': FLAG,
  music: FLAG,
  speech: FLAG,
  comp: VALUE,
  complexity: VALUE,
  framesize: VALUE,
  'expect-loss': VALUE,
  'downmix-mono': FLAG,
  'downmix-stereo': FLAG,
  'no-downmix': FLAG,
  'no-phase-inv': FLAG,
  'max-delay': VALUE,
  title: VALUE,
  artist: VALUE,
  album: VALUE,
  tracknumber: VALUE,
  genre: VALUE,
  date: VALUE,
  comment: VALUE,
  picture: VALUE,
  padding: VALUE,
  'discard-comments': FLAG,
  'discard-pictures': FLAG,
  raw: FLAG,
  'raw-bits': VALUE,
  'raw-rate': VALUE,
  'raw-chan': VALUE,
  'raw-endianness': VALUE,
  ignorelength: FLAG,
  serial: VALUE,
  'save-range': VALUE,
  'set-ctl-int': VALUE,
} as const;

const TAG_OPTIONS = ['title', 'artist', 'album', 'tracknumber', 'genre', 'date'];
/** Those that ENCODER_OPTIONS leaves out, beside the tags. */
const UNRECORDED = /^(quiet|raw.*|ignorelength|save-range|comment|picture)$/;

export interface Control {
  readonly stream: number | undefined;
  readonly request: number;
  readonly value: number;
}

export interface OpusencSettings {
  readonly bitrate: number | undefined;
  /** The channels to mix down to, or 0 for never. */
  readonly downmix: number | undefined;
  readonly codec: Partial<OpusEncoderOptions>;
  readonly controls: Control[];
  readonly paging: PagingOptions;
  readonly comments: string[];
  readonly raw: RawFormat | undefined;
}

function parseControl(text: string): Control {
  const [, stream, request, value] = /^(?:(\d+):)?(\d+)=(-?\d+)$/.exec(text) ?? [];
  if (request === undefined || Number(request) % 2 === 1)
    throw new UsageError(`--set-ctl-int takes [STREAM:]REQUEST=VALUE with an even request, not "${text}".`);
  return {
    stream: stream === undefined ? undefined : Number(stream),
    request: Number(request),
    value: Number(value),
  };
}

function commentsOf(given: readonly { name: string; value?: string }[]): string[] {
  const pictures: Picture[] = [];
  const comments = given.flatMap(({ name, value = '' }) => {
    if (name === 'picture') return pictureComment(addPicture(pictures, value));
    if (name === 'comment') checkTagName(splitTag('--comment', value)[0]);
    return name === 'comment' ? value : TAG_OPTIONS.includes(name) ? `${name}=${value}` : [];
  });
  const recorded = given.filter(({ name }) => !UNRECORDED.test(name) && !TAG_OPTIONS.includes(name));
  const line = recorded
    .map(({ name, value }) => (value === undefined ? `--${name}` : `--${name} ${value}`))
    .join(' ');
  return [
    `ENCODER=opusenc from Timbrel ${version()}`,
    ...comments,
    ...(line ? [`ENCODER_OPTIONS=${line}`] : []),
  ];
}

export function settingsOf({ values, tokens }: Parsed<typeof OPTIONS>): OpusencSettings {
  const given = tokens.flatMap((token) => (token.kind === 'option' ? token : []));
  const lastOf = (...names: string[]) => given.findLast(({ name }) => names.includes(name));
  const integer = (min: number, max: number, ...names: string[]) => {
    const option = lastOf(...names);
    return (
      option && checkInteger(`--${option.name}`, parseNumber(`--${option.name}`, option.value), min, max)
    );
  };
  const mode = lastOf('vbr', 'cvbr', 'hard-cbr')?.name;
  const signal = lastOf('music', 'speech')?.name;
  const downmixes = ['no-downmix', 'downmix-mono', 'downmix-stereo'];
  const downmix = lastOf(...downmixes)?.name;
  const bits = checkChoice('--raw-bits', integer(8, 32, 'raw-bits') ?? 16, [8, 16, 24, 32] as const);
  const raw: RawFormat = {
    sampleRate: integer(100, 768_000, 'raw-rate') ?? 48000,
    channels: integer(1, 255, 'raw-chan') ?? 2,
    encoding: bits === 8 ? 'u8' : `s${bits}${integer(0, 1, 'raw-endianness') ? 'be' : 'le'}`,
  };
  const serial = integer(-(2 ** 31), 2 ** 32 - 1, 'serial');
  const kilobits = parseNumber('--bitrate', values.bitrate?.replace(/k$/i, ''));
  return {
    bitrate: kilobits === undefined ? undefined : Math.round(1000 * kilobits),
    downmix: downmix === undefined ? undefined : downmixes.indexOf(downmix),
    codec: {
      vbr: mode !== 'hard-cbr',
      vbrConstraint: mode === 'cvbr',
      signal: signal === undefined ? 'auto' : signal === 'music' ? 'music' : 'voice',
      complexity: integer(0, 10, 'comp', 'complexity'),
      packetLossPercent: integer(0, 100, 'expect-loss'),
      frameDurationMs: checkChoice(
        '--framesize',
        parseNumber('--framesize', values.framesize) ?? 20,
        FRAME_DURATIONS,
      ),
      phaseInversionDisabled: values['no-phase-inv'],
    },
    controls: given.filter(({ name }) => name === 'set-ctl-int').map(({ value = '' }) => parseControl(value)),
    paging: {
      serial: serial && serial >>> 0,
      maxPageDelayMs: integer(0, 1000, 'max-delay'),
      tagPadding: integer(0, 2 ** 24, 'padding'),
    },
    comments: commentsOf(given),
    raw: given.some(({ name }) => name.startsWith('raw')) ? raw : undefined,
  };
}
