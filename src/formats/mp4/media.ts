// The packets of a track on the timeline of its media, which is before its edit list is applied.

import type { CodecStream, PacketTimer } from '../../core/codec.js';
import { endOf, type Packet, trimmedAt } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import { chunkFrames } from '../../pcm/planes.js';
import type { Part, Parts } from './parts.js';
import { isPcmFamily } from './sample-entry.js';
import type { SampleReader } from './sample-reader.js';
import type { Span } from './sample-table.js';
import { framesIn, type Timing, tickError } from './timeline.js';

const BATCH_PACKETS = 256;

export interface MediaSetup {
  readonly parts: Parts;
  readonly samples: SampleReader;
  readonly stream: CodecStream;
  readonly timing: Timing;
  readonly warn: Warn;
  /** Is called before the samples from an offset on are read. */
  beforeRead(offset: number): Task<void>;
}

/** Returns where the media ends if a part is its last, and if its last packet lasts `frames`. */
export function endOfPart({ state, isCut, nextOffset }: Part, timing: Timing, frames: number): number {
  const { position, ticks } = state.last;
  const stated = framesIn(ticks, timing);
  // A short last sample trims the end. A recorder that goes by a clock can only guess its duration.
  const isMeant = !isCut && ticks > 0 && (state.regular || nextOffset === Number.POSITIVE_INFINITY);
  return position + (isMeant && stated < frames - tickError(timing) ? Math.round(stated) : frames);
}

export class MediaReader {
  /** Whether the file has ended inside a packet. */
  isCut = false;
  readonly #setup: MediaSetup;
  readonly #timer: PacketTimer;
  /** The most samples in one packet, which are several only in PCM. */
  readonly #joined: number;
  #part: Part;
  /** The part after that one, once it has been looked for. */
  #following: { readonly part: Part | undefined } | undefined;
  #sample = 0;
  /** The spans of the next packets. */
  #spans: Span[] = [];
  /** The last packet, and how far the packets have come to lie from where the tables put them. */
  #previous: Packet | undefined;
  #drift = 0;

  constructor(setup: MediaSetup) {
    const { stream, timing, parts } = setup;
    const { codec, channels } = stream.config;
    [this.#setup, this.#timer, this.#part] = [setup, stream.createTimer(), parts.first];
    this.#joined = isPcmFamily(codec) ? Math.ceil(chunkFrames(channels) / timing.usual) : 1;
  }

  /** Goes to the packet that holds a position, or to the last one before it. */
  *seek(position: number): Task<void> {
    const { parts, timing } = this.#setup;
    const near = yield* parts.near(position, this.#part);
    if (near !== this.#part) this.#enter(near);
    while (position >= this.#part.state.last.position + timing.usual) {
      const next = yield* this.#nextPart();
      if (!next || next.start > position) break;
      this.#enter(next);
    }
    this.#sample = Math.min(this.#part.positions.sampleAt(position), this.#part.table.count - 1);
    [this.#spans, this.#previous, this.#drift, this.isCut] = [[], undefined, 0, false];
  }

  /** Returns the packets that are at hand, at least one, of those that start before `end`. */
  *next(end: number): Task<Packet[] | undefined> {
    const { samples, timing, warn } = this.#setup;
    if (this.isCut) return undefined;
    if (this.#sample === this.#part.table.count) {
      const next = yield* this.#nextPart();
      if (!next) return undefined;
      this.#enter(next);
    }
    const part = this.#part;
    const { table, positions } = part;
    if (positions.of(this.#sample) >= end) return undefined;
    if (this.#spans.length === 0) {
      const last = Math.min(positions.sampleAt(end - 1), table.count - 1);
      this.#spans = table.spans(this.#sample, last + 1, BATCH_PACKETS, this.#joined);
    }
    yield* this.#setup.beforeRead(this.#spans[0].offset);
    let found = yield* samples.read(this.#spans);
    if (found.length === 0) {
      warn('The file is cut off.');
      this.isCut = true;
      found = yield* this.#wholeBlocks(this.#spans[0]);
      if (found.length === 0) return undefined;
    }
    const packets = found.map((data) => this.#packetOf(data));
    this.#spans.splice(0, found.length);
    if (this.#sample < table.count) return packets;
    const last = packets[packets.length - 1];
    const frames = this.#joined > 1 ? timing.usual : last.duration;
    const mediaEnd = endOfPart(part, timing, frames) + this.#drift;
    if (mediaEnd < endOf(last) && !(yield* this.#nextPart()))
      packets[packets.length - 1] = trimmedAt(last, mediaEnd);
    return packets;
  }

  #packetOf(data: Uint8Array): Packet {
    const { timing, warn } = this.#setup;
    const duration = this.#timer(data);
    let position = this.#part.positions.of(this.#sample) + this.#drift;
    this.#sample += this.#joined > 1 ? duration / timing.usual : 1;
    const previous = this.#previous;
    // Where the times are too rough to tell durations, all packets were taken to last alike.
    const wasGuessed =
      previous && position - previous.position === timing.usual && !this.#part.state.statesDurations;
    if (wasGuessed && previous.duration > 0 && previous.duration !== timing.usual) {
      warn('The times of this file do not fit its packets. Its length and seeks in it may not be exact.');
      this.#drift += endOf(previous) - position;
      position = endOf(previous);
    }
    this.#previous = { data, position, duration };
    return this.#previous;
  }

  /** Returns what there is of a packet of PCM in which a stream has ended. */
  *#wholeBlocks(span: Span): Task<Uint8Array[]> {
    const blockBytes = this.#part.table.commonSize;
    if (this.#joined === 1 || !blockBytes) return [];
    const rest = yield* this.#setup.samples.readRest(span);
    return rest.length < blockBytes ? [] : [rest.subarray(0, rest.length - (rest.length % blockBytes))];
  }

  *#nextPart(): Task<Part | undefined> {
    this.#following ??= { part: yield* this.#setup.parts.after(this.#part, this.#setup.warn) };
    return this.#following.part;
  }

  #enter(part: Part): void {
    [this.#part, this.#following, this.#sample, this.#spans] = [part, undefined, 0, []];
  }
}
