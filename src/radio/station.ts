/// <reference lib="esnext.disposable" preserve="true" />

import { setMaxListeners } from 'node:events';
import { checkBoolean, checkInteger, checkNumber } from '../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { type Abortable, checkCallback, createPacer } from '../core/pacer.js';
import type { Tags } from '../metadata/tags.js';
import { toLocation } from '../playlist/locations.js';
import { Branch, groupBy } from './branch.js';
import { type Clock, Metronome, SYSTEM_CLOCK } from './clock.js';
import { Context, type LogEntry, type Setting } from './context.js';
import { openControl } from './control.js';
import { checkOutputs, type Output } from './outputs/output.js';
import { Run, type TrackList } from './run.js';

export interface StationOptions extends Abortable {
  readonly outputs: Output | readonly Output[];
  /** What all sources are brought to: 48000 and 2 by default. */
  readonly sampleRate?: number;
  readonly channels?: number;
  /** On by default. Without it, files are made as fast as they can be. */
  readonly realTime?: boolean;
  /** Ends the station after so much audio. */
  readonly durationSeconds?: number;
  /** What a schedule takes for the time of the first sample. By default, the machine's time is used. */
  readonly startTime?: Date;
  /** Takes commands on this port of 127.0.0.1. 0 takes any free one. */
  readonly controlPort?: number;
  /** By default, warnings go to `console.warn`. */
  readonly onLog?: (entry: LogEntry) => void;
  /** Called as a track starts on the first output. */
  readonly onTrack?: (tags: Tags) => void;
  /** @internal */
  readonly clock?: Clock;
}

const TICKS_PER_SECOND = 25;

function checkSafety({ source, name, acceptsFailure }: Output): void {
  if (!source.fallible || acceptsFailure) return;
  throw new CodecError(
    'invalid-argument',
    `${name} needs a source that always plays, and ${source.kind}() can fail. Use mksafe(source) for silence, fallback([source, single(file)]) for a spare, or the output's option fallible: true.`,
  );
}

function warnOnConsole({ level, message }: LogEntry): void {
  if (level === 'warning') console.warn(`timbrel: ${message}`);
}

/** A station that is playing. */
export class Station {
  /** Settles when all outputs are finished. It rejects if one of them failed on the way. */
  done: Promise<void> = Promise.resolve();
  controlPort: number | undefined;
  readonly #options: StationOptions;
  readonly #setting: Setting;
  readonly #run = new Run();
  readonly #branches: Branch[];

  /** @internal */
  constructor(options: StationOptions) {
    options = watchOptions(options, [
      'outputs',
      'sampleRate',
      'channels',
      'realTime',
      'durationSeconds',
      'startTime',
      'controlPort',
      'onLog',
      'onTrack',
      'signal',
    ]);
    const { onLog = warnOnConsole, startTime, realTime = true, signal } = options;
    const outputs = checkOutputs(options.outputs);
    outputs.forEach(checkSafety);
    checkCallback('onLog', onLog);
    checkCallback('onTrack', options.onTrack);
    createPacer({ signal });
    checkNumber('durationSeconds', options.durationSeconds ?? 0, 0, Infinity);
    checkInteger('controlPort', options.controlPort ?? 0, 0, 65535);
    const start = startTime === undefined ? Date.now() : startTime?.getTime?.();
    if (!Number.isFinite(start)) throw wrongArgument('startTime', 'a Date', startTime);
    this.#options = options;
    this.#setting = {
      sampleRate: checkInteger('sampleRate', options.sampleRate ?? 48000, 8000, 192_000),
      channels: checkInteger('channels', options.channels ?? 2, 1, 8),
      realTime: checkBoolean('realTime', realTime),
      date: () => new Date(realTime && !startTime ? Date.now() : start + 1000 * this.#run.seconds),
      onLog,
    };
    setMaxListeners(0, this.#run.stopper.signal);
    this.#branches = groupBy(outputs, ({ encoding }) => encoding.copies).flatMap((alike) => {
      const groups = groupBy(alike, ({ source }) => source);
      const context = new Context(
        this.#setting,
        this.#run,
        groups.map(([{ source }]) => source),
        alike[0].encoding.copies,
      );
      return groups.map((group) => new Branch(group, context));
    });
    warnOfUnread(options, (message) => onLog({ level: 'warning', message }));
  }

  /** The audio so far. */
  get elapsedSeconds(): number {
    return this.#run.seconds;
  }

  /** Adds a path or a URL to a `requestQueue`: the one of that name, or the first. */
  request(location: string | URL, name?: string): void {
    const queues = this.#lists(name, 'request');
    for (const queue of queues) if (queue.name === queues[0].name) queue.request?.(toLocation(location));
  }

  /** Ends the tracks that are playing. */
  skip(): void {
    for (const branch of this.#branches) branch.skip();
  }

  /** What the queues and the playlists will play, or the one of that name. */
  list(name?: string): { name: string; location: string }[] {
    return this.#lists(name, 'upcoming').flatMap((list) =>
      list.upcoming().map((location) => ({ name: list.name, location })),
    );
  }

  /** Reads the playlists again, or the one of that name. After a failure the old entries stay. */
  async reload(name?: string): Promise<void> {
    for (const list of this.#lists(name, 'reload')) await list.reload?.();
  }

  /** Finishes every output, and gives `done`. */
  stop(): Promise<void> {
    this.#run.stopper.abort();
    return this.done;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  /** @internal Sources come first, so that a wrong one touches no output. */
  async start(): Promise<void> {
    const { signal, controlPort } = this.#options;
    const run = this.#run;
    const stop = () => run.stopper.abort();
    signal?.addEventListener('abort', stop);
    run.onClose.push(() => signal?.removeEventListener('abort', stop));
    try {
      for (const branch of this.#branches) await branch.openSource();
      if (controlPort !== undefined) {
        const control = await openControl(this, controlPort);
        run.onClose.push(control.close);
        this.controlPort = control.port;
        this.#setting.onLog({ level: 'info', message: `Taking commands on 127.0.0.1:${control.port}.` });
      }
      for (const branch of this.#branches) await branch.openOutputs();
      signal?.throwIfAborted();
    } catch (error) {
      await this.#close((feed) => feed.abort());
      throw signal?.aborted ? signal.reason : error;
    }
    this.done = this.#play();
    // A failed output is in the log too.
    this.done.catch(() => {});
  }

  async #play(): Promise<void> {
    const { sampleRate, channels, realTime, onLog } = this.#setting;
    const { durationSeconds = Infinity, clock = SYSTEM_CLOCK, onTrack } = this.#options;
    const [run, branches] = [this.#run, this.#branches];
    const feeds = branches.flatMap((branch) => branch.feeds);
    const metronome = new Metronome(realTime ? clock : undefined);
    const total = Math.round(durationSeconds * sampleRate);
    try {
      for (
        let position = 0;
        position < total && !run.stopper.signal.aborted && !branches.every(({ isOver }) => isOver);
      ) {
        const frames = Math.min(Math.round(sampleRate / TICKS_PER_SECOND), total - position);
        for (const tick of run.onTick) tick();
        for (const branch of branches) {
          const started = await branch.play(frames * channels);
          if (branch === branches[0]) for (const tags of started) onTrack?.({ ...tags });
        }
        if (!realTime) for (const feed of feeds) await feed.drain();
        position += frames;
        run.seconds = position / sampleRate;
        const lost = await metronome.waitFor(run.seconds);
        if (lost > 0)
          onLog({
            level: 'warning',
            message: `The station fell ${Math.round(lost)} seconds behind, and goes on from now.`,
          });
      }
    } finally {
      await this.#close((feed) => feed.end());
    }
    for (const { failure } of feeds) if (failure) throw failure;
  }

  async #close(finish: (feed: Branch['feeds'][number]) => Promise<void>): Promise<void> {
    this.#run.stopper.abort();
    await Promise.all(this.#branches.flatMap(({ feeds }) => feeds.map(finish)));
    await Promise.all(this.#run.onClose.map((close) => close()));
  }

  #lists(name: string | undefined, ability: keyof TrackList): TrackList[] {
    if (this.#run.stopper.signal.aborted) throw new CodecError('disposed', 'This station has ended.');
    const lists = this.#run.lists.filter((list) => list[ability] && (name ?? list.name) === list.name);
    if (lists.length > 0 || (name === undefined && ability === 'upcoming')) return lists;
    const kind = ability === 'request' ? 'requestQueue' : 'playlist';
    throw new CodecError(
      'invalid-argument',
      `The station has no ${kind}${name === undefined ? '' : ` named ${name}`}.`,
    );
  }
}

/** Opens the sources and the outputs, and starts to play. What could not work is refused here. */
export async function startStation(options: StationOptions): Promise<Station> {
  const station = new Station(options);
  await station.start();
  return station;
}
