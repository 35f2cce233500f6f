// Turns the packets of a file into samples. Trimming and the filling of gaps are here, for every format and codec.

import type { PacketDecoder, PlaneCopier } from '../core/codec.js';
import { type CodedLink, lengthOf, linkAt, type PacketBatch } from '../core/demuxer.js';
import type { Pace } from '../core/pacer.js';
import { endOf, fullDuration, GAP_END, type Packet } from '../core/packet.js';
import { type Task, wait } from '../core/task.js';
import { timeOf, type Warn } from '../core/warnings.js';
import { chunkFrames, newPlanes, type Planes, slicePlanes } from '../pcm/planes.js';
import type { PacketCursor } from './packet-cursor.js';
import type { Chunk, Track } from './track.js';

/** The longest gap that is filled where damage has made it, and the longest that is filled at all. */
const LONGEST_LOSS_SECONDS = 30;
const LONGEST_PAUSE_SECONDS = 600;
/** A few bytes must not claim hours. So gaps draw on an allowance, which each second of audio raises by so many. */
const ALLOWANCE_PER_SECOND = 100;
/** A pause this short is taken for lost packets, and concealed. This is also how much is concealed at once. */
const CONCEALED_SECONDS = 0.12;

/** Where a pre-roll is inexact, a seek into this many bytes decodes from the link's start. That covers short voice notes. */
const EXACT_SEEK_BYTES = 1 << 15;

export interface Decoding {
  readonly warn: Warn;
  /** The warnings so far. */
  readonly warnings?: readonly string[];
  readonly pace?: Pace;
  readonly copy?: PlaneCopier;
  /** Decodes as the C libraries do: nothing before it is asked for, and with lost audio left out. */
  readonly packetByPacket?: boolean;
}

export class DecodedTrack implements Track {
  /** The places so far at which packets were lost. */
  holes = 0;
  readonly #packets: PacketCursor;
  readonly #decoding: Decoding;
  #batch: PacketBatch;
  /** The index of the batch's next packet. */
  #index = 0;
  #decoder: PacketDecoder | undefined;
  /** The position up to which the packets have been decoded, and that before which no sample is wanted. */
  #decoded = 0;
  #wanted = 0;
  /** How the gap before the next packet is being filled. */
  #filling: 'silence' | 'concealment' | undefined;
  #allowanceSeconds = LONGEST_PAUSE_SECONDS;

  constructor(packets: PacketCursor, decoding: Decoding) {
    this.#packets = packets;
    this.#decoding = decoding;
    this.#batch = { link: this.links[0], packets: [] };
  }

  get links(): readonly CodedLink[] {
    return this.#packets.demuxer.links;
  }

  get seekable(): boolean {
    return this.#packets.demuxer.seekable;
  }

  *next(): Task<Chunk | undefined> {
    yield* wait(this.#decoding.pace?.());
    while (this.#index === this.#batch.packets.length) {
      const { link, ends } = this.#batch;
      if (ends) this.#decoder?.finish?.();
      this.#enter({ link, packets: [] });
      const batch = yield* this.#packets.next();
      if (!batch) return this.#checkLength();
      this.#enter(batch);
    }
    const packet = this.#batch.packets[this.#index];
    if (packet.position > this.#decoded) this.#filling ??= this.#fillingBefore(packet);
    if (this.#filling) return this.#fill(packet.position);
    if (packet.data !== GAP_END) return this.#decode();
    this.#index++;
    return this.#give(newPlanes(this.#batch.link.channels, 0), packet.position, packet.position);
  }

  *seek(frame: number): Task<void> {
    const { link } = this.#batch;
    const position = Math.max(this.#decoded, this.#wanted);
    // A decoder that needs all that went before is better off going on.
    if (frame >= position && link.stream.preRoll === Number.POSITIVE_INFINITY) return;
    const { index, start } = linkAt(this.links, frame);
    const { stream, sampleRate, bitrate = Number.POSITIVE_INFINITY } = this.links[index];
    const isNearStart = this.seekable && ((frame - start) * bitrate) / sampleRate <= 8 * EXACT_SEEK_BYTES;
    const least = stream.isPreRollInexact && isNearStart ? frame - start : 0;
    yield* this.#packets.seek(frame, ({ preRoll }) => Math.max(preRoll, least), Number.POSITIVE_INFINITY);
    this.restartAt(frame);
  }

  /** To be called when the demuxer has been moved. The samples before `frame` are then dropped. */
  restartAt(frame: number): void {
    this.dispose();
    this.#enter({ link: this.#batch.link, packets: [] });
    [this.#decoded, this.#wanted, this.#filling] = [frame, frame, undefined];
  }

  dispose(): void {
    this.#decoder?.dispose();
    this.#decoder = undefined;
  }

  #enter(batch: PacketBatch): void {
    if (batch.link !== this.#batch.link) this.dispose();
    [this.#batch, this.#index] = [batch, 0];
  }

  #fillingBefore({ position, afterLoss }: Packet): 'silence' | 'concealment' | undefined {
    const { packetByPacket, warn } = this.#decoding;
    const { sampleRate } = this.#batch.link;
    const seconds = (position - this.#decoded) / Math.min(sampleRate, 192_000);
    if (packetByPacket && afterLoss) return undefined;
    if (
      seconds <= Math.min(afterLoss ? LONGEST_LOSS_SECONDS : Number.POSITIVE_INFINITY, this.#allowanceSeconds)
    ) {
      // Only the part after a seek's target costs anything.
      this.#allowanceSeconds -= afterLoss
        ? 20 * seconds
        : Math.min(seconds, Math.max(position - this.#wanted, 0) / sampleRate);
      return this.#decoder?.conceal && (afterLoss || seconds <= CONCEALED_SECONDS)
        ? 'concealment'
        : 'silence';
    }
    if (!afterLoss)
      warn(
        `A pause of ${timeOf(position - this.#decoded, sampleRate)} at ${timeOf(this.#decoded, sampleRate)} is too long to fill, and was left out.`,
      );
    return undefined;
  }

  #fill(end: number): Chunk {
    const { channels, sampleRate } = this.#batch.link;
    const conceals = this.#filling === 'concealment';
    const start = conceals ? this.#decoded : Math.min(Math.max(this.#decoded, this.#wanted), end);
    const frames = Math.min(
      end - start,
      conceals ? Math.ceil(CONCEALED_SECONDS * sampleRate) : chunkFrames(channels),
    );
    if (start + frames === end) this.#filling = undefined;
    const planes = (conceals && this.#decoder?.conceal?.(frames)) || newPlanes(channels, frames);
    return this.#give(planes, start, start + frames);
  }

  /** Decodes packets that follow each other without a gap or an overlap, which is faster than one by one. */
  #decode(): Chunk {
    const { link, packets } = this.#batch;
    const first = this.#index;
    const { position, afterLoss } = packets[first];
    const most = this.#decoding.packetByPacket ? 1 : chunkFrames(link.channels);
    let last = packets[this.#index++];
    for (; this.#index < packets.length && endOf(last) - position < most; last = packets[this.#index++]) {
      const next = packets[this.#index];
      if (last.padding || next.afterLoss || next.position !== endOf(last)) break;
    }
    if (afterLoss) this.holes++;
    if (afterLoss && link.stream.overlaps) this.dispose();
    this.#decoder ??= link.stream.createDecoder();
    const planes = this.#decoder.decode(packets.slice(first, this.#index), this.#decoding.copy);
    const seconds = planes[0].length / link.sampleRate;
    this.#allowanceSeconds = Math.min(
      this.#allowanceSeconds + ALLOWANCE_PER_SECOND * seconds,
      6 * LONGEST_PAUSE_SECONDS,
    );
    // The first of overlapping packets gives nothing, so the samples are lined up by their end.
    return this.#give(planes, last.position + fullDuration(last) - planes[0].length, endOf(last));
  }

  /** Returns the samples up to `end` that have not been given yet. */
  #give(planes: Planes, start: number, end: number): Chunk {
    const from = Math.max(start, this.#wanted);
    this.#decoded = end;
    this.#wanted = Math.max(this.#wanted, end);
    const isWhole = from === start && end - start === planes[0].length;
    return {
      link: this.#batch.link,
      start: from,
      planes: isWhole ? planes : slicePlanes(planes, from - start, Math.max(end, from) - start),
    };
  }

  /** Any other warning explains a wrong length already. */
  #checkLength(): undefined {
    const { warn, warnings } = this.#decoding;
    const length = warnings?.length === 0 && this.seekable ? lengthOf(this.links) : undefined;
    if (length !== undefined && length !== this.#wanted)
      warn(
        `The file seemed to have ${length} samples, but has ${this.#wanted}. Seeks in it may not be exact.`,
      );
    return undefined;
  }
}
