// What the players and the outputs of one station share.

import { CodecError } from '../../bindings/error.js';
import { oneLine } from '../containers/text.js';
import { SharedPlayer } from './shared-player.js';
import type { Player, Source } from './source.js';

export interface LogEntry {
  readonly level: 'info' | 'warning';
  /** One line, with no password in it. */
  readonly message: string;
}

/** What the control port can do with a playlist or a queue. */
export interface TrackList {
  readonly name: string;
  upcoming(): string[];
  reload?(): Promise<void>;
  request?(location: string): void;
}

export interface Setting {
  readonly sampleRate: number;
  readonly channels: number;
  readonly realTime: boolean;
  /** The time of day of the audio that is being made. */
  date(): Date;
  onLog(entry: LogEntry): void;
}

export type CopiedCodec = 'mp3' | 'aac';

/** A station's state. Sources that are copied have a context of their own, with the same state. */
export class Run {
  /** The seconds of audio so far. */
  seconds = 0;
  readonly lists: TrackList[] = [];
  /** Called before each stretch of audio is made. */
  readonly onTick: (() => void)[] = [];
  readonly onClose: (() => unknown)[] = [];
  readonly stopper: AbortController = new AbortController();
}

export class Context {
  readonly setting: Setting;
  readonly run: Run;
  /** The codec whose frames take the place of samples. */
  readonly copies: CopiedCodec | undefined;
  readonly #uses = new Map<Source, number>();
  readonly #shared = new Map<Source, SharedPlayer>();

  /** Refuses what could not play, before anything is opened. */
  constructor(setting: Setting, run: Run, roots: readonly Source[], copies?: CopiedCodec) {
    this.setting = setting;
    this.run = run;
    this.copies = copies;
    const count = (source: Source) => {
      this.#uses.set(source, (this.#uses.get(source) ?? 0) + 1);
      if (this.#uses.get(source) === 1) source.inputs?.forEach(count);
    };
    roots.forEach(count);
    for (const source of this.#uses.keys()) {
      if (source.readsAhead) this.#checkReadAhead(source, source.kind);
      if (copies && source.needsSamples)
        throw new CodecError(
          'invalid-argument',
          `${source.kind}() works on samples, which an output that copies has none of. Encode again, or use fallback() with single(), or the output's fallible option.`,
        );
      if (source.isLive && !setting.realTime)
        throw new CodecError('invalid-argument', `${source.kind}() needs a station in real time.`);
    }
  }

  /** The samples of all channels in that time. */
  lengthOf(seconds: number): number {
    return this.setting.channels * Math.round(seconds * this.setting.sampleRate);
  }

  log(level: LogEntry['level'], message: string): void {
    this.setting.onLog({ level, message: oneLine(message) });
  }

  /** A source that stands in several places is opened once, and each place gets the same audio. */
  async open(source: Source): Promise<Player> {
    if (this.#uses.get(source) === 1) return source.open(this);
    const shared = this.#shared.get(source) ?? new SharedPlayer(await source.open(this), this.run);
    this.#shared.set(source, shared);
    return shared.tap();
  }

  async openAll(sources: readonly Source[]): Promise<Player[]> {
    const players: Player[] = [];
    for (const source of sources) players.push(await this.open(source));
    return players;
  }

  #checkReadAhead({ inputs = [] }: Source, reader: string): void {
    for (const input of inputs) {
      if (input.isLive || this.#uses.get(input) !== 1) {
        const reason = input.isLive ? 'is live' : 'is used in another place too';
        throw new CodecError(
          'invalid-argument',
          `${reader}() reads ahead, and its ${input.kind}() ${reason}. Put ${reader}() directly round a playlist, and use the result.`,
        );
      }
      this.#checkReadAhead(input, reader);
    }
  }
}
