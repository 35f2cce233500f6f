// The sources whose audio comes at a pace of its own.

import { checkNumber } from '../../../bindings/checks.js';
import { messageOf, wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { Tags } from '../../metadata/tags.js';
import { openMicrophone } from '../../node/sound-card.js';
import { sumRamps } from '../../pcm/ramps.js';
import { openFrom } from '../../pipeline/reading.js';
import { shownAs } from '../../playlist/load.js';
import { toLocation } from '../../playlist/locations.js';
import { type Block, joinSamples } from '../blocks.js';
import type { Context, Source } from '../context.js';
import type { Player } from '../player.js';
import { blocksOf } from './decoding.js';
import { checkDecoding, type DecodingOptions } from './lists.js';
import { type Fetching, Prefetch } from './prefetch.js';
import { decodeRemote } from './remote.js';
import { onAirTags } from './track.js';

export interface HttpStreamOptions extends DecodingOptions {
  /** What is gathered before it plays: 2 by default. */
  readonly bufferSeconds?: number;
}

export interface SoundCardOptions {
  /** As the system's program names it. */
  readonly device?: string;
  /** 0.2 by default. */
  readonly bufferSeconds?: number;
}

const RETRY_SECONDS = 2;
/** Beyond its buffer, as a server sends some seconds at once to a new listener. */
const ROOM_SECONDS = 30;

/** Connects again and again. While nobody reads, it drops what comes, so that it is always at the present. */
class LivePlayer implements Player {
  readonly #context: Context;
  readonly #name: string;
  readonly #connect: (fetching: Fetching) => AsyncIterable<Block>;
  readonly #bufferSeconds: number;
  #audio: Prefetch;
  #retriesAt: number | undefined;
  #complaint = '';
  #isPlaying = false;
  #wasRead = false;
  /** The queue's length, averaged over some seconds, and the most that is normal. */
  #level = 0;
  #highest = 0;
  #own: Tags | undefined;
  #tags: Tags = {};

  constructor(
    context: Context,
    name: string,
    bufferSeconds: number,
    connect: (fetching: Fetching) => AsyncIterable<Block>,
  ) {
    this.#context = context;
    this.#name = name;
    this.#bufferSeconds = bufferSeconds;
    this.#connect = connect;
    this.#audio = this.#open();
    context.run.onTick.push(() => this.#tick());
    context.run.stopper.signal.addEventListener('abort', () => this.#audio.close());
    context.run.onClose.push(() => this.#audio.closed);
  }

  ready(): boolean {
    const { queue, isDone } = this.#audio;
    return this.#isPlaying || queue.length >= (isDone ? 1 : this.#context.lengthOf(this.#bufferSeconds));
  }

  read(count: number): Block | null {
    if (!this.ready()) return null;
    const audio = this.#audio;
    const block = audio.queue.take(count);
    audio.refill();
    if (!block && !audio.isDone) this.#context.log('warning', `${this.#name} has stalled.`);
    if (block && !this.#isPlaying) {
      this.#level = audio.queue.length;
      this.#complaint = '';
    }
    const wasPlaying = this.#isPlaying;
    this.#isPlaying = this.#wasRead = block !== null;
    if (!block) return null;
    if (block.tags !== this.#own) {
      [this.#own, this.#tags] = [block.tags, onAirTags(block.tags)];
      if (wasPlaying) {
        audio.queue.putBack(block);
        return null;
      }
    }
    return { ...this.#steered(block), tags: this.#tags, isEndless: true };
  }

  skip(): void {}

  isOver(): boolean {
    return false;
  }

  /** The sender's clock is not ours. A block gains or loses a frame, by a fade into itself shifted by one. */
  #steered(block: Block): Block {
    const context = this.#context;
    const { queue, isDone } = this.#audio;
    const { samples } = block;
    const frame = context.setting.channels;
    if (context.copies || isDone || samples.length < context.lengthOf(0.02) || queue.length < frame)
      return block;
    let other: Float32Array[];
    if (this.#level < 0.5 * context.lengthOf(this.#bufferSeconds)) {
      other = [samples.subarray(0, frame), samples.subarray(0, -frame)];
      queue.putBack({ ...block, samples: samples.subarray(-frame) });
    } else if (this.#level > this.#highest)
      other = [samples.subarray(frame), joinSamples(queue.takeAll(frame))];
    else return block;
    const shifted = joinSamples(other.map((part) => ({ ...block, samples: part })));
    return { ...block, samples: sumRamps([samples, 1, 0], [shifted, 0, 1]) };
  }

  #open(): Prefetch {
    this.#highest = this.#context.lengthOf(6 * this.#bufferSeconds);
    return new Prefetch(this.#context.lengthOf(6 * this.#bufferSeconds + ROOM_SECONDS), this.#connect);
  }

  #tick(): void {
    const context = this.#context;
    const { queue, isDone, error } = this.#audio;
    this.#level += (queue.length - this.#level) / 100;
    if (!this.#wasRead) {
      this.#isPlaying = false;
      const spare = isDone ? queue.length : queue.length - context.lengthOf(1.5 * this.#bufferSeconds);
      if (spare > 0) queue.takeAll(Math.min(spare, context.lengthOf(0.08)));
      this.#audio.refill();
    }
    this.#wasRead = false;
    if (!isDone || context.run.stopper.signal.aborted) return;
    const complaint = error ? messageOf(error) : 'It has ended.';
    if (this.#retriesAt === undefined && complaint !== this.#complaint)
      context.log('warning', `${this.#name} is off, and is tried again. ${complaint}`);
    this.#complaint = complaint;
    this.#retriesAt ??= context.run.seconds + RETRY_SECONDS;
    if (context.run.seconds < this.#retriesAt || !queue.isEmpty) return;
    [this.#audio, this.#retriesAt, this.#isPlaying] = [this.#open(), undefined, false];
  }
}

/** A stream from Icecast or any web server, or the first that answers in the playlist at that address. */
export function httpStream(url: string | URL, options: HttpStreamOptions = {}): Source {
  options = watchOptions(options, ['bufferSeconds', 'ffmpeg']);
  const location = toLocation(url);
  const name = shownAs(location);
  if (!/^https?:\/\//i.test(location)) throw wrongArgument('The address', 'an http or https URL', name);
  const bufferSeconds = checkNumber('bufferSeconds', options.bufferSeconds ?? 2, 0.1, 60);
  const ffmpeg = checkDecoding(options);
  warnOfUnread(options);
  return {
    kind: 'httpStream',
    fallible: true,
    isLive: true,
    open(context) {
      const warn = (message: string) => context.log('info', `${name}: ${message}`);
      return new LivePlayer(context, name, bufferSeconds, (fetching) =>
        decodeRemote(location, { ...fetching, context, ffmpeg, warn }),
      );
    },
  };
}

/** What the sound card records. */
export function soundCard(options: SoundCardOptions = {}): Source {
  options = watchOptions(options, ['device', 'bufferSeconds']);
  const bufferSeconds = checkNumber('bufferSeconds', options.bufferSeconds ?? 0.2, 0.1, 60);
  const { device } = options;
  warnOfUnread(options);
  return {
    kind: 'soundCard',
    fallible: true,
    isLive: true,
    needsSamples: true,
    open(context) {
      const { sampleRate, channels } = context.setting;
      return new LivePlayer(context, 'The sound card', bufferSeconds, async function* ({ signal }) {
        const card = await openMicrophone({ sampleRate, channels, device, bufferMs: 100 });
        try {
          const reader = await openFrom(card.stream, { raw: { sampleRate, channels }, signal });
          yield* blocksOf(reader, () => {});
          const failure = await card.ended;
          if (failure) throw failure;
        } finally {
          card.stop();
        }
      });
    },
  };
}
