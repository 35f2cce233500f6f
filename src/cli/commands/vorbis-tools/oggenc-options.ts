import { checkChoice, checkInteger, checkNumber } from '../../../../bindings/checks.js';
import type { VorbisEncoderSettings } from '../../../codecs/vorbis/options.js';
import type { TagList } from '../../../core/metadata.js';
import type { RawFormat } from '../../../formats/format.js';
import { MAX_LANGUAGE_LENGTH } from '../../../formats/ogg/kate.js';
import { checkTagName } from '../../../metadata/tags.js';
import { FLAG, type Parsed, parseNumber, splitTag, UsageError, VALUE } from '../../arguments.js';

export const usage = `Usage: timbrel oggenc [options] IN...

Encodes Ogg Vorbis as oggenc of the Vorbis tools does. The output has the input's name with .ogg, or with .oga if
it has a Skeleton. "-" is a pipe. Bitrates are in kbit/s.

  -Q, --quiet, -V, --version
  -q, --quality Q         from -1 to 10 (default: 3)
  -b, --bitrate N         the quality that gives about this bitrate
  --managed               hold that bitrate on average
  -m, --min-bitrate N, -M, --max-bitrate N
  --advanced-encode-option NAME=VALUE
                          lowpass_frequency, impulse_noisetune, disable_coupling, bitrate_average,
                          bitrate_average_damping, bitrate_hard_min, bitrate_hard_max, bit_reservoir_bits,
                          bit_reservoir_bias
  --resample HZ, --downmix, --scale FACTOR
  -r, --raw               the input is raw PCM, with these:
  -B, --raw-bits N (16), -C, --raw-chan N (2), -R, --raw-rate HZ (44100), --raw-endianness 0|1
  --ignorelength          read a WAV file to its end
  -o, --output FILE
  -n, --names PATTERN     with %a, %t, %l, %n, %d and %g for artist, title, album, number, date and genre
  -X, --name-remove TEXT, -P, --name-replace TEXT
                          characters to take out of those, and what takes their places
  -s, --serial N, -k, --skeleton
  -c, --comment NAME=VALUE, --discard-comments, --utf8

These may be given once for each input:
  -t, --title, -a, --artist, -l, --album, -G, --genre, -d, --date, -N, --tracknum
  -L, --lyrics FILE       LRC or SRT
  -Y, --lyrics-language TAG`;

const flag = <const Short extends string>(short: Short) => ({ ...FLAG, short });
const value = <const Short extends string>(short: Short) => ({ ...VALUE, short });
const each = <const Short extends string>(short: Short) => ({ ...VALUE, short, multiple: true as const });

export const OPTIONS = {
  quiet: flag('Q'),
  help: flag('h'),
  version: flag('V'),
  v: FLAG,
  quality: value('q'),
  bitrate: value('b'),
  managed: FLAG,
  'min-bitrate': value('m'),
  'max-bitrate': value('M'),
  'advanced-encode-option': { ...VALUE, multiple: true },
  resample: VALUE,
  downmix: FLAG,
  scale: VALUE,
  raw: flag('r'),
  'raw-bits': value('B'),
  'raw-chan': value('C'),
  'raw-rate': value('R'),
  'raw-endianness': VALUE,
  ignorelength: FLAG,
  output: value('o'),
  names: value('n'),
  'name-remove': value('X'),
  'name-replace': value('P'),
  serial: value('s'),
  skeleton: flag('k'),
  comment: each('c'),
  'discard-comments': FLAG,
  utf8: FLAG,
  title: each('t'),
  artist: each('a'),
  genre: each('G'),
  date: each('d'),
  album: each('l'),
  tracknum: each('N'),
  lyrics: each('L'),
  'lyrics-language': each('Y'),
} as const;

export type Values = Parsed<typeof OPTIONS>['values'];

const ADVANCED = [
  'lowpass_frequency',
  'impulse_noisetune',
  'disable_coupling',
  'bitrate_average',
  'bitrate_average_damping',
  'bitrate_hard_min',
  'bitrate_hard_max',
  'bit_reservoir_bits',
  'bit_reservoir_bias',
] as const;

function advancedOf(values: Values): Partial<Record<(typeof ADVANCED)[number], number>> {
  const flagName = '--advanced-encode-option';
  return Object.fromEntries(
    (values['advanced-encode-option'] ?? []).map((text) => {
      const [name, number] = text === 'disable_coupling' ? [text, '1'] : splitTag(flagName, text);
      return [checkChoice(flagName, name, ADVANCED), parseNumber(name, number)];
    }),
  );
}

/** As in the original, a bitrate that is not above 0 is none. */
function kilobits(name: 'bitrate' | 'min-bitrate' | 'max-bitrate', values: Values): number | undefined {
  const given = Math.trunc(parseNumber(`--${name}`, values[name]?.replace(/k$/i, '')) ?? 0);
  return given > 0 ? 1000 * given : undefined;
}

const within = (number: number | undefined, least: number, most: number) =>
  number === undefined ? undefined : Math.min(Math.max(number, least), most);

export function codecSettingsOf(values: Values, warn: (message: string) => void): VorbisEncoderSettings {
  const advanced = advancedOf(values);
  const asked = parseNumber('--quality', values.quality?.replace(',', '.'));
  if (asked !== undefined && asked > 10) warn('The highest quality is 10.');
  const quality = asked === undefined ? undefined : checkNumber('--quality', Math.min(asked, 10), -1, 10);
  const [least, bitrate, most] = (['min-bitrate', 'bitrate', 'max-bitrate'] as const).map((name) =>
    kilobits(name, values),
  );
  const common = {
    quality,
    lowpassHz: within(advanced.lowpass_frequency && 1000 * advanced.lowpass_frequency, 2000, 99_000),
    impulseNoiseDb: within(advanced.impulse_noisetune, -15, 0),
    coupling: !advanced.disable_coupling,
  };
  if (!least && !most && !(values.managed && bitrate && quality === undefined)) {
    if (Object.keys(advanced).some((name) => name.startsWith('bit')))
      warn('The advanced options for bitrates need --managed with -b, or -m or -M, and have no effect.');
    return { ...common, bitrate: quality === undefined ? bitrate : undefined };
  }
  // One manual has these in kbit/s, as the program does, and the other in bit/s.
  const rate = (number: number | undefined) => number && (number < 8000 ? 1000 * number : number);
  return {
    ...common,
    managed: true,
    tuningBitrate: bitrate,
    bitrate: rate(advanced.bitrate_average) ?? bitrate,
    minBitrate: rate(advanced.bitrate_hard_min) ?? least,
    maxBitrate: rate(advanced.bitrate_hard_max) ?? most,
    reservoirBits: advanced.bit_reservoir_bits,
    reservoirBias: advanced.bit_reservoir_bias,
    dampingSeconds: advanced.bitrate_average_damping,
  };
}

export function rawFormatOf(values: Values): RawFormat | undefined {
  if (!Object.keys(values).some((name) => name.startsWith('raw'))) return undefined;
  const number = (name: Extract<keyof Values, `raw-${string}`>, usual: number) =>
    parseNumber(`--${name}`, values[name]) ?? usual;
  const bits = checkChoice('--raw-bits', number('raw-bits', 16), [8, 16, 24, 32] as const);
  return {
    sampleRate: checkInteger('--raw-rate', number('raw-rate', 44100), 1, 768_000),
    channels: checkInteger('--raw-chan', number('raw-chan', 2), 1, 255),
    encoding: bits === 8 ? 'u8' : `s${bits}${number('raw-endianness', 0) ? 'be' : 'le'}`,
  };
}

/** By the letters of name patterns. */
const TAGS = { t: 'title', a: 'artist', g: 'genre', d: 'date', l: 'album', n: 'tracknumber' } as const;

/** What is given for one input. The last of each tag but the number goes for the later inputs too. */
export function particularsOf(values: Values, index: number) {
  const nth = (all: string[] | undefined) => all?.[index] ?? all?.at(-1);
  const named = Object.entries(TAGS).map(
    ([letter, name]) =>
      [letter, name, name === 'tracknumber' ? values.tracknum?.[index] : nth(values[name])] as const,
  );
  const comments = (values.comment ?? []).map((text) => splitTag('--comment', text));
  const tags: TagList = [
    ...comments.map(([name, text]) => [checkTagName(name), text] as const),
    ...named.flatMap(([, name, text]) => (text === undefined ? [] : [[name, text] as const])),
  ];
  const language = nth(values['lyrics-language']) ?? '';
  if (!/^[\w-]*$/.test(language) || language.length > MAX_LANGUAGE_LENGTH)
    throw new UsageError(
      `--lyrics-language takes a tag of up to ${MAX_LANGUAGE_LENGTH} characters, such as en_US, not "${language}".`,
    );
  return {
    tags,
    placeholders: Object.fromEntries(named.map(([letter, , text]) => [letter, text])),
    lyrics: values.lyrics?.[index],
    language,
  };
}
