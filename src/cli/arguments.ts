import { type ParseArgsConfig, parseArgs } from 'node:util';
import { messageOf } from '../../bindings/error.js';
import type { RawFormat } from '../formats/format.js';
import type { Tags } from '../metadata/tags.js';
import { takeOverwriteFlag } from './overwrite-policy.js';

export interface Command {
  readonly usage: string;
  run(args: string[]): Promise<void>;
}

export class UsageError extends Error {
  usage: string;

  constructor(message: string, usage = '') {
    super(message);
    this.usage = usage;
  }
}

type Options = NonNullable<ParseArgsConfig['options']>;
export type Parsed<T extends Options> = ReturnType<
  typeof parseArgs<{ options: T; allowPositionals: true; tokens: true }>
>;

export const FLAG = { type: 'boolean' } as const;
export const VALUE = { type: 'string' } as const;

/** As with getopt_long, the start of a name is enough if no other has it. */
function completed(word: string, options: Options): string {
  const [, start, rest] = /^--([^=]+)(.*)$/s.exec(word) ?? [];
  const names = Object.keys(options).filter((name) => name.startsWith(start));
  return names.length === 1 ? `--${names[0]}${rest}` : word;
}

/** As with getopt, the word after an option that takes a value is that value, even if it starts with "-". */
function attachValues(args: string[], options: Options, abbreviates: boolean): string[] {
  const result: string[] = [];
  for (let i = 0; i < args.length; i++) {
    if (args[i] === '--') return [...result, ...args.slice(i)];
    if (takeOverwriteFlag(args[i])) continue;
    const word = abbreviates ? completed(args[i], options) : args[i];
    const name = Object.keys(options).find((key) => word === `--${key}` || word === `-${options[key].short}`);
    result.push(
      name && options[name].type === 'string' && i + 1 < args.length ? `--${name}=${args[++i]}` : word,
    );
  }
  return result;
}

export function parseArguments<const T extends Options>(
  args: string[],
  options: T,
  abbreviates = false,
): Parsed<T> {
  try {
    return parseArgs({
      args: attachValues(args, options, abbreviates),
      options,
      allowPositionals: true,
      tokens: true,
    });
  } catch (error) {
    throw new UsageError(`${messageOf(error).split(/\.\s/)[0]}.`);
  }
}

/** The units that may follow the number of a flag, by words in the flag's name. */
const UNITS: readonly (readonly [flag: RegExp, unit: RegExp])[] = [
  [/bitrate|^-b$/, / ?(bps|bits?\/s|b\/s|bits?|b)$/i],
  [/(?<!bit)rate|resample|^--raw$|^-r$/, / ?hz$/i],
  [/-ms$|^-m$|framesize|delay/, / ?ms$/i],
  [/gain/, / ?db$/i],
  [/^--bits$/, /[ -]?bits?$/i],
];
const CHANNELS: Readonly<Record<string, string>> = {
  mono: '1',
  stereo: '2',
  quad: '4',
  '5.1': '6',
  '7.1': '8',
};

/** A decimal number. A "k" after it means thousands, and the flag's unit may follow, as in 96kbps or 44.1kHz. */
export function parseNumber(flag: string, text: string): number;
export function parseNumber(flag: string, text: string | undefined): number | undefined;
export function parseNumber(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const bare = text.trim().replace(UNITS.find(([name]) => name.test(flag))?.[1] ?? '', '');
  const match = /^([+-]?(?:\d+\.?\d*|\.\d+)) ?(k?)$/i.exec(bare);
  if (!match) throw new UsageError(`${flag} takes a number, not "${text}".`);
  return Number(match[2] ? `${match[1]}e3` : match[1]);
}

/** A number of channels, or a layout's name such as mono or 5.1. */
export function parseChannels(flag: string, text: string | undefined): number | undefined {
  const name = text?.toLowerCase() ?? '';
  return parseNumber(flag, Object.hasOwn(CHANNELS, name) ? CHANNELS[name] : text);
}

/** The name of a format, which may be written like its extension, and in either case. */
export function parseFormat(text: string | undefined): string | undefined {
  return text?.toLowerCase().replace(/^\./, '');
}

export function splitTag(flag: string, text: string): [name: string, value: string] {
  const at = text.indexOf('=');
  if (at < 1) throw new UsageError(`${flag} takes NAME=VALUE, not "${text}".`);
  return [text.slice(0, at), text.slice(at + 1)];
}

/** A name may repeat. An empty value removes the input's tag. */
export function parseTags(texts: readonly string[] = []): Tags {
  const tags = new Map<string, string[]>();
  for (const [name, value] of texts.map((text) => splitTag('--tag', text))) {
    tags.set(name.toUpperCase(), [...(tags.get(name.toUpperCase()) ?? []), ...(value ? [value] : [])]);
  }
  return Object.fromEntries(tags);
}

export function parseRaw(text: string): RawFormat {
  const [encoding, rate, channels] = text.split(':');
  if (rate === undefined)
    throw new UsageError(`--raw takes TYPE:HZ:CHANNELS, such as s16le:48000:2, not "${text}".`);
  return {
    encoding: encoding.toLowerCase() as RawFormat['encoding'],
    sampleRate: parseNumber('--raw', rate),
    channels: parseChannels('--raw', channels),
  };
}

/** Seconds, or minutes and hours before them, as in 62.5, 1:02.5 and 1:00:02. */
export function parseTime(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const bare = text.trim().replace(/s$/, '');
  if (!/^((\d+:[0-5]?\d:|\d+:)[0-5]?\d(\.\d*)?|\d+\.?\d*|\.\d+)$/.test(bare))
    throw new UsageError(`${flag} takes seconds or a time such as 1:02.5, not "${text}".`);
  return bare.split(':').reduce((seconds, part) => 60 * seconds + Number(part), 0);
}
