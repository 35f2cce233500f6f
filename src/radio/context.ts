// What the players and the outputs of one station share.

import { CodecError } from '../../bindings/error.js';
import { oneLine } from '../core/text.js';
import type { Player } from './player.js';
import type { Run } from './run.js';
import { SharedPlayer } from './shared-player.js';

/** It only describes audio. A station opens it, which makes a player. */
export interface Source {
  /** Whether it may have nothing to play at times. */
  readonly fallible: boolean;
  /** @internal The function that made it. */
  readonly kind: string;
  /** @internal */
  readonly inputs?: readonly Source[];
  /** @internal Its audio comes at a pace of its own, so it cannot be read ahead. */
  readonly isLive?: boolean;
  /** @internal It takes the audio of its inputs before that is due. */
  readonly readsAhead?: boolean;
  /** @internal It makes or changes samples, so it cannot copy encoded frames. */
  readonly needsSamples?: boolean;
  /** @internal */
  open(context: Context): Player | Promise<Player>;
}

export interface LogEntry {
  readonly level: 'info' | 'warning';
  /** One line, with no password in it. */
  readonly message: string;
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

/** @internal */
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
