// Node has no sound, so 16-bit samples are piped to and from a program of the system that has.

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { CodecError } from '../../bindings/error.js';

export interface SoundFormat {
  readonly sampleRate: number;
  readonly channels: number;
  /** As the program names it. By default, the system's choice. */
  readonly device?: string;
  /** The audio that the program may hold. */
  readonly bufferMs: number;
}

export interface SoundCard<Stream> {
  readonly stream: Stream;
  /** Settles when the program ends: with what went wrong, unless it was stopped or its input had ended. */
  readonly ended: Promise<CodecError | undefined>;
  stop(): void;
}

type Programs = Readonly<Record<string, (format: SoundFormat) => string[]>>;

const alsa: Programs[string] = ({ sampleRate, channels, device, bufferMs }) => [
  ...[
    '-q',
    '-t',
    'raw',
    '-f',
    'S16_LE',
    '-r',
    `${sampleRate}`,
    '-c',
    `${channels}`,
    `--buffer-time=${1000 * bufferMs}`,
  ],
  ...(device ? [`--device=${device}`] : []),
];
const pulse: Programs[string] = ({ sampleRate, channels, device, bufferMs }) => [
  ...[
    '--raw',
    '--format=s16le',
    `--rate=${sampleRate}`,
    `--channels=${channels}`,
    `--latency-msec=${bufferMs}`,
  ],
  ...(device ? [`--device=${device}`] : []),
];
const raw = ({ sampleRate, channels }: SoundFormat) => [
  '-t',
  's16',
  '-L',
  '-r',
  `${sampleRate}`,
  '-c',
  `${channels}`,
  '-',
];
const sox = ({ sampleRate, channels, bufferMs }: SoundFormat) => [
  '-q',
  '--buffer',
  `${2 * channels * Math.ceil((sampleRate * bufferMs) / 4000)}`,
];

const PLAYERS: Programs = {
  aplay: alsa,
  pacat: pulse,
  sox: (format) => [...sox(format), ...raw(format), '-d'],
};
const RECORDERS: Programs = {
  arecord: alsa,
  parec: pulse,
  sox: (format) => [...sox(format), '-d', ...raw(format)],
};

async function start(
  programs: Programs,
  format: SoundFormat,
  plays: boolean,
): Promise<SoundCard<ChildProcess>> {
  const action = plays ? 'play' : 'record';
  for (const [name, argsFor] of Object.entries(programs)) {
    const child = spawn(name, argsFor(format), {
      stdio: [plays ? 'pipe' : 'ignore', plays ? 'ignore' : 'pipe', 'pipe'],
      env: format.device ? { ...process.env, AUDIODEV: format.device } : process.env,
      // Ctrl-C is for the caller, which may have sound to finish. The program ends with its pipe.
      detached: process.platform !== 'win32',
    });
    if (!(await once(child, 'spawn').catch(() => undefined))) continue;
    let [said, stopped] = ['', false];
    child.stderr?.on('data', (text) => {
      said = (said + text).slice(-1000);
    });
    // Its exit tells more than a broken pipe.
    child.stdin?.on('error', () => {});
    const ended = once(child, 'close').then(([code]) => {
      if (stopped || (code === 0 && child.stdin?.writableEnded)) return undefined;
      const reason = said.trim().split('\n').at(-1) || `${name} has ended`;
      return new CodecError(
        'io',
        `Could not ${action} on ${format.device ?? 'the default sound device'} (${reason}).`,
      );
    });
    const stop = () => {
      stopped = true;
      child.stdin?.destroy();
      child.stdout?.destroy();
      child.kill();
    };
    return { stream: child, ended, stop };
  }
  throw new CodecError(
    'unsupported',
    `To ${action} sound, one of ${Object.keys(programs).join(', ')} has to be installed.`,
  );
}

export async function openSpeakers(format: SoundFormat): Promise<SoundCard<Writable>> {
  const card = await start(PLAYERS, format, true);
  return { ...card, stream: card.stream.stdin as Writable };
}

export async function openMicrophone(format: SoundFormat): Promise<SoundCard<Readable>> {
  const card = await start(RECORDERS, format, false);
  return { ...card, stream: card.stream.stdout as Readable };
}
