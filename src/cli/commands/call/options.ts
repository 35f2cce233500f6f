// The flags of a call, and the configuration file that has their defaults.

import { existsSync, readFileSync, statSync } from 'node:fs';
import { homedir, userInfo } from 'node:os';
import { join } from 'node:path';
import { checkInteger, checkNumber } from '../../../../bindings/checks.js';
import { MIN_BITRATE } from '../../../codecs/opus/encoder-settings.js';
import type { RawFormat } from '../../../formats/format.js';
import { ioError } from '../../../node/io-error.js';
import { FLAG, parseArguments, parseNumber, parseRaw, UsageError, VALUE } from '../../arguments.js';
import { decodeTextFile } from '../../text-file.js';
import { MODES, type Mode } from './handshake.js';
import { cleanNick } from './messages.js';
import { type Address, parseAddress } from './network.js';
import { STUN_PORT } from './stun.js';
import { MAX_BITRATE } from './voice.js';

export const USUAL_PORT = 8110;

export const usage = `Usage: timbrel call [options]

A voice conference of up to ten, with no server. To join one, call any of its members. In a call, /h lists the commands.

  -n, --nick NAME        (default: the login name)
  -p, --port N           the UDP port to listen on (default: ${USUAL_PORT}; 0 picks a free one)
      --bind ADDRESS     listen on this address only
  -c, --call HOST[:PORT] call at the start
  -a, --accept           accept all calls
  -b, --bitrate N        in bits per second (default: 16000)
  -C, --complexity N     of the encoder, from 0 to 10 (default: 10)
      --mode NAME        secure (the default), psk (the default with a key) or clear
      --key-file FILE    the pre-shared key, which may also be in TIMBREL_CALL_KEY
      --key TEXT         the same, where other users of this machine can see it
      --stun HOST[:PORT] ask this server for the public address
  -S, --no-stun          do not, whatever the configuration says
  -d, --playback DEVICE  (default: the system's; "none" plays nothing)
  -D, --capture DEVICE   (default: the playback device; "none" sends nothing)
      --input FILE       send a file, from when somebody listens, or a pipe ("-")
      --raw TYPE:HZ:N    that input is raw PCM, such as s16le:48000:1
      --output FILE      write the others' voices as s16le:48000:1 to a pipe ("-"), and do not play them
      --record FILE      record all voices, as .opus or .wav
      --seconds N        hang up and exit after this time
  -N, --plain            print lines, with no full-screen view
  -t, --theme N          0 for no colours, 1 for a dark terminal (the default), 2 for a light one
  -v, --verbose          tell more, and log the chat too
  -L, --log FILE         (default: ~/.timbrel/call.log; "none" for no log)
      --config FILE      lines such as "nick = Ann" (default: ~/.timbrel/call.conf)`;

const OPTIONS = {
  nick: { ...VALUE, short: 'n' },
  port: { ...VALUE, short: 'p' },
  bind: VALUE,
  call: { ...VALUE, short: 'c' },
  accept: { ...FLAG, short: 'a' },
  bitrate: { ...VALUE, short: 'b' },
  complexity: { ...VALUE, short: 'C' },
  mode: VALUE,
  key: VALUE,
  'key-file': VALUE,
  stun: VALUE,
  'no-stun': { ...FLAG, short: 'S' },
  playback: { ...VALUE, short: 'd' },
  capture: { ...VALUE, short: 'D' },
  input: VALUE,
  raw: VALUE,
  output: VALUE,
  record: VALUE,
  seconds: VALUE,
  plain: { ...FLAG, short: 'N' },
  theme: { ...VALUE, short: 't' },
  verbose: { ...FLAG, short: 'v' },
  log: { ...VALUE, short: 'L' },
  config: VALUE,
  help: { ...FLAG, short: 'h' },
} as const;

type Values = ReturnType<typeof parseArguments<typeof OPTIONS>>['values'];

export interface CallOptions
  extends Pick<
    Values,
    | 'bind'
    | 'accept'
    | 'playback'
    | 'capture'
    | 'input'
    | 'output'
    | 'record'
    | 'plain'
    | 'verbose'
    | 'log'
    | 'help'
  > {
  readonly nick: string;
  readonly port: number;
  readonly call: Address | undefined;
  readonly stun: Address | undefined;
  readonly bitrate: number;
  readonly complexity: number;
  readonly mode: Mode;
  readonly key: string | undefined;
  readonly raw: RawFormat | undefined;
  readonly seconds: number | undefined;
  readonly theme: number;
}

export const inHome = (name: string): string => join(homedir(), '.timbrel', name);

const MAX_FILE_BYTES = 2 ** 16;

function readText(path: string): string {
  try {
    if (statSync(path).size > MAX_FILE_BYTES) throw new Error(`it has more than ${MAX_FILE_BYTES} bytes`);
    return decodeTextFile(readFileSync(path));
  } catch (cause) {
    throw ioError(`read ${path}`, cause);
  }
}

/** An error gives a line's number and not its text, which may be a key. */
function readConfig(path: string): Values {
  const entries = readText(path)
    .split(/\r\n?|\n/)
    .flatMap((line, index) => {
      if (/^\s*([#;]|$)/.test(line)) return [];
      const [, key = '', , value = ''] = /^\s*([\w-]+)\s*=\s*(["']?)(.*?)\2\s*$/.exec(line) ?? [];
      const name = key.toLowerCase().replaceAll('_', '-');
      const wrong = (what: string) => new UsageError(`Line ${index + 1} of ${path} ${what}.`);
      if (!Object.hasOwn(OPTIONS, name))
        throw wrong('is not "OPTION = VALUE", with the long name of an option');
      if (OPTIONS[name as keyof Values].type === 'string') return [[name, value]];
      if (!/^(true|yes|on|1|false|no|off|0)$/i.test(value)) throw wrong('needs yes or no');
      return [[name, /^(true|yes|on|1)$/i.test(value)]];
    });
  return Object.fromEntries(entries);
}

function keyOf(values: Values): string | undefined {
  return values['key-file'] === undefined ? values.key : readText(values['key-file']).replace(/[\r\n]+$/, '');
}

function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    return 'anonymous';
  }
}

export function parseMode(text: string): Mode {
  const mode = MODES.find((name, index) => text.toLowerCase() === name || text === String(index));
  if (!mode) throw new UsageError(`The mode is clear, secure or psk, not "${text}".`);
  return mode;
}

export const parseBitrate = (text: string): number =>
  checkInteger('The bitrate', parseNumber('The bitrate', text), MIN_BITRATE, MAX_BITRATE);
export const parseComplexity = (text: string): number =>
  checkInteger('The complexity', parseNumber('The complexity', text), 0, 10);
export const parseTheme = (text: string): number =>
  checkInteger('The theme', parseNumber('The theme', text), 0, 2);

export function parseOptions(args: string[]): CallOptions {
  const { values: flags, positionals } = parseArguments(args, OPTIONS);
  if (positionals.length > 0)
    throw new UsageError(`call takes options only. To call ${positionals[0]}, put -c before it.`);
  const path = flags.config ?? inHome('call.conf');
  const stored = flags.config !== undefined || existsSync(path) ? readConfig(path) : {};
  const values = { ...stored, ...flags };
  const flagKey = keyOf(flags);
  const key = flagKey ?? process.env.TIMBREL_CALL_KEY ?? keyOf(stored);
  const mode = parseMode(flags.mode ?? (key === undefined ? (stored.mode ?? 'secure') : 'psk'));
  if (mode === 'psk' && !key)
    throw new UsageError('The mode psk needs a key that is not empty, in --key-file or TIMBREL_CALL_KEY.');
  if (mode !== 'psk' && flagKey !== undefined) throw new UsageError(`The mode ${mode} has no use for a key.`);
  const seconds = parseNumber('--seconds', values.seconds);
  return {
    ...values,
    nick: cleanNick(values.nick ?? loginName()),
    port: checkInteger('The port', parseNumber('The port', values.port) ?? USUAL_PORT, 0, 65535),
    call: values.call === undefined ? undefined : parseAddress(values.call, USUAL_PORT),
    stun: values.stun === undefined || values['no-stun'] ? undefined : parseAddress(values.stun, STUN_PORT),
    bitrate: parseBitrate(values.bitrate ?? '16000'),
    complexity: parseComplexity(values.complexity ?? '10'),
    mode,
    key,
    capture: values.capture ?? values.playback,
    raw: values.raw === undefined ? undefined : parseRaw(values.raw),
    seconds: seconds === undefined ? undefined : checkNumber('--seconds', seconds, 0.02, 2 ** 31),
    theme: parseTheme(values.theme ?? (process.env.NO_COLOR ? '0' : '1')),
  };
}
