// Gives the packets of a Matroska track their positions. Timestamps are rounded, usually to milliseconds, so the
// durations of the packets count, and a timestamp only tells where there is a pause.

import { MAX_STATED_COUNT } from '../../core/bytes.js';
import type { CodecStream, PacketTimer } from '../../core/codec.js';
import { type Packet, trimmedAt } from '../../core/packet.js';
import type { Block } from './blocks.js';

/** Some recorders stamp blocks by the clock. In such a file, only a jump this long is a pause. */
const LEAST_CLOCK_PAUSE_SECONDS = 0.5;

/** All that is needed to go on from a block. */
export interface TimelineState {
  /** The position of the next packet, within its link. */
  position: number;
  /** The position that the time 0 stands for. It is unknown until a block has been seen whose time can be trusted. */
  zero: number | undefined;
  /** Whether all timestamps so far have fitted the packets, apart from pauses. */
  regular: boolean;
  /** The last packet, which the next one may overlap, and the samples of the last block. */
  previous: Uint8Array | undefined;
  blockFrames: number;
}

/**
 * Whether the trimmed starts of a track's first blocks are counted into the codec's delay. These codecs need several
 * packets before the first that is heard, which then lie in a row before the position 0.
 */
export function hasTrimmedDelay(codec: string): boolean {
  return /^(aac|mp\d)$/.test(codec);
}

export function initialState({ config }: CodecStream): TimelineState {
  return {
    position: -(config.delay ?? 0),
    zero: undefined,
    regular: true,
    previous: undefined,
    blockFrames: 0,
  };
}

export class BlockTimeline {
  readonly state: TimelineState;
  readonly #stream: CodecStream;
  /** The samples by which two rounded timestamps may be further apart than their packets. */
  readonly #tolerance: number;
  #timer: PacketTimer;

  constructor(stream: CodecStream, tick: number, state: TimelineState) {
    this.state = { ...state };
    this.#stream = stream;
    this.#tolerance = 1.5 * tick * stream.format.sampleRate + 1;
    this.#timer = stream.createTimer();
    if (state.previous) this.#timer(state.previous);
  }

  /** Adds the packets of a block to a list, with `linkStart` added to their positions. */
  stamp({ time, packets, padding, afterLoss }: Block, linkStart: number, list: Packet[]): void {
    const { state } = this;
    const { grid, overlaps, format, config } = this.#stream;
    if (afterLoss) [this.#timer, state.previous] = [this.#stream.createTimer(), undefined];
    const isInDelay = padding < 0 && state.position < 0 && hasTrimmedDelay(config.codec);
    const trimmed = isInDelay ? 0 : Math.round(padding * format.sampleRate);
    // Where packets overlap, the time of the first is a guess of the muxer's.
    const isTimed = !isInDelay && (!overlaps || state.previous !== undefined);
    if (isTimed) state.zero ??= state.position - time * format.sampleRate;
    const drift =
      state.zero === undefined || !(isTimed || afterLoss)
        ? 0
        : state.zero + time * format.sampleRate - state.position;
    const least = afterLoss
      ? grid
      : state.regular
        ? state.blockFrames - this.#tolerance
        : LEAST_CLOCK_PAUSE_SECONDS * format.sampleRate;
    if (drift > Math.max(least, this.#tolerance) && drift < MAX_STATED_COUNT / 4)
      state.position += grid * Math.round(drift / grid);
    else if (isTimed && Math.abs(drift) > this.#tolerance) state.regular = false;
    const first = list.length;
    let position = linkStart + state.position + Math.min(trimmed, 0);
    const start = position;
    for (const data of packets) {
      const duration = this.#timer(data);
      list.push({ data, position, duration, afterLoss: afterLoss && list.length === first });
      position += duration;
    }
    state.blockFrames = position - start;
    state.previous = packets[packets.length - 1];
    if (trimmed > 0) {
      position = Math.max(position - trimmed, start);
      for (let i = first; i < list.length; i++) list[i] = trimmedAt(list[i], position);
    }
    // A start that is trimmed by more than the block holds takes no more than that block.
    if (position < linkStart + state.position) {
      const shift = linkStart + state.position - position;
      for (let i = first; i < list.length; i++) list[i] = { ...list[i], position: list[i].position + shift };
      position += shift;
    }
    state.position = position - linkStart;
  }
}
