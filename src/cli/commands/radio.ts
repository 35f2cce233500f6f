import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CodecError } from '../../../bindings/error.js';
import * as radio from '../../entries/radio.js';
import { ioError } from '../../node/io-error.js';
import { toFileWith } from '../../radio/outputs/local.js';
import { titleOf } from '../../radio/outputs/output.js';
import {
  type Command,
  FLAG,
  type Parsed,
  parseArguments,
  parseNumber,
  UsageError,
  VALUE,
} from '../arguments.js';
import { checkReplaceable, guardedOutput } from '../overwrite.js';
import { overwrite } from '../overwrite-policy.js';
import { stopOnSignal } from '../signals.js';
import { tell } from '../terminal.js';

const usage = `Usage: timbrel radio PLAYLIST OUTPUT... [OPTIONS]
       timbrel radio station.mjs [--control PORT] [--seconds N] [--fast] [--quiet]

Plays a playlist, a folder or a file in order, in real time, over and over. Ctrl-C ends it and keeps every output.
A script's default export is the options of startStation, or a function that gives them.

Outputs, each as often as wanted:
  --icecast URL    such as http://localhost:8000/live.opus; the password is in the URL or in TIMBREL_ICECAST_PASSWORD
  --hls DIR        keeps index.m3u8 and its segments there
  --out FILE       the format follows from the name; - is Ogg Opus on standard output
  --speakers

  --format NAME    opus, vorbis, mp3 or aac; with ffmpeg also mpegts
  --bitrate BPS    such as 96k
  --rate HZ, --channels N
  --copy           passes MP3 or AAC on as it is
  --name TEXT      of the station, for Icecast
  --encoding NAME  of the playlist's text, such as windows-1251; by default it is found
  --shuffle
  --once           ends after the last track
  --normalize      evens out the level
  --crossfade S    fades each track into the next for S seconds
  --control PORT   takes request, skip, list and reload on 127.0.0.1
  --seconds N      ends after N seconds of audio
  --fast           does not wait for real time; needs --once or --seconds
  --quiet          logs only warnings`;

const MANY = { type: 'string', multiple: true } as const;
const COMMON = { control: VALUE, seconds: VALUE, fast: FLAG, quiet: FLAG };
const OPTIONS = {
  ...COMMON,
  ...{ icecast: MANY, hls: MANY, out: MANY, speakers: FLAG },
  ...{ format: VALUE, bitrate: VALUE, rate: VALUE, channels: VALUE, copy: FLAG, name: VALUE },
  ...{ encoding: VALUE, shuffle: FLAG, once: FLAG, normalize: FLAG, crossfade: VALUE },
};
type Values = Parsed<typeof OPTIONS>['values'];

function oneLineStation(location: string, values: Values): radio.StationOptions {
  const { encoding, shuffle, once = false, copy, icecast = [], hls = [], out = [] } = values;
  if (values.fast && !once && values.seconds === undefined)
    throw new UsageError('--fast needs --once or --seconds, or it would fill the disk.');
  let source = radio.playlist(location, { encoding, shuffle, repeat: !once });
  if (values.control !== undefined && !once) source = radio.fallback([radio.requestQueue(), source]);
  if (values.normalize) source = radio.normalize(source);
  if (values.crossfade !== undefined)
    source = radio.crossfade(source, { durationSeconds: parseNumber('--crossfade', values.crossfade) });
  const fallible = once || copy;
  if (!fallible) source = radio.mksafe(source);
  const options = {
    format: values.format as radio.EncodingOptions['format'],
    bitrate: parseNumber('--bitrate', values.bitrate),
    copy,
    fallible,
  };
  const outputs = [
    ...icecast.map((url) => radio.toIcecast(source, url, { ...options, name: values.name })),
    ...hls.map((folder) => radio.toHls(source, folder, options)),
    ...out.map((path) =>
      toFileWith(() => guardedOutput({ path }), source, path === '-' ? process.stdout : path, options),
    ),
    ...(values.speakers ? [radio.toSoundCard(source, { fallible })] : []),
  ];
  if (outputs.length === 0)
    throw new UsageError('radio needs an output: --icecast, --hls, --out or --speakers.');
  return {
    outputs,
    sampleRate: parseNumber('--rate', values.rate),
    channels: parseNumber('--channels', values.channels),
  };
}

async function scriptedStation(path: string, values: Values): Promise<radio.StationOptions> {
  const misplaced = Object.keys(values).find((name) => !(name in COMMON));
  if (misplaced) throw new UsageError(`--${misplaced} is for a playlist. A script sets that itself.`);
  if (overwrite.policy === 'no-clobber')
    throw new UsageError('--no-clobber is for a playlist. A script opens its files itself.');
  try {
    statSync(path);
  } catch (cause) {
    throw ioError(`open ${path}`, cause);
  }
  const { default: exported } = await import(pathToFileURL(resolve(path)).href);
  const options = await (typeof exported === 'function' ? exported() : exported);
  if (!options?.outputs)
    throw new CodecError(
      'invalid-data',
      `${path} needs a line like: export default { outputs: [toFile(source, 'out.opus')] };`,
    );
  return options;
}

async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArguments(args, OPTIONS);
  if (positionals.length !== 1) throw new UsageError('radio takes one playlist, folder or script.');
  const [input] = positionals;
  const stopper = new AbortController();
  stopOnSignal(() => stopper.abort());
  const isScript = /\.([cm]?js|[cm]ts)$/i.test(input) && !input.includes('://');
  const options = isScript ? await scriptedStation(input, values) : oneLineStation(input, values);
  // A refusal comes before any output is opened, as that already connects to Icecast and starts an HLS list.
  const lists = (values.hls ?? []).map((folder) => join(folder, 'index.m3u8')).filter(existsSync);
  for (const path of [...lists, ...(values.out ?? [])]) await checkReplaceable({ path });
  const log = ({ level, message }: radio.LogEntry) => {
    if (level === 'warning' || !values.quiet) tell(`${new Date().toTimeString().slice(0, 8)} ${message}`);
  };
  let hasPlayed = false;
  try {
    const station = await radio.startStation({
      onLog: log,
      ...options,
      onTrack(tags) {
        hasPlayed = true;
        log({ level: 'info', message: `Playing ${titleOf(tags) || 'audio without a title'}` });
        options.onTrack?.(tags);
      },
      controlPort: parseNumber('--control', values.control) ?? options.controlPort,
      durationSeconds: parseNumber('--seconds', values.seconds) ?? options.durationSeconds,
      realTime: values.fast ? false : options.realTime,
      signal: stopper.signal,
    });
    await station.done;
  } catch (error) {
    if (error !== stopper.signal.reason) throw error;
  }
  if (values.once && !hasPlayed && !stopper.signal.aborted)
    throw new CodecError('invalid-data', 'No track could be played.');
}

export const command: Command = { usage, run };
