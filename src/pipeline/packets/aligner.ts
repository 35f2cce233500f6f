// Fits timed packets to what a format can say: it fills gaps, and trims or keeps what lies beyond the ends.

import { CodecError } from '../../../bindings/error.js';
import { type CodecStream, countFrames, type PacketEditor, type PacketTimer } from '../../core/codec.js';
import type { MuxerFormat } from '../../core/muxer.js';
import { endOf, fullDuration, type Packet } from '../../core/packet.js';
import { timeOf, type Warn } from '../../core/warnings.js';
import { isMarker } from './packet-range.js';

/** The longest gap that is filled with packets. A few bytes of a file must not ask for as much as a caller may. */
const LONGEST_FILL_SECONDS = { file: 600, caller: 6 * 3600 };
/** A gap shorter than this is rounding, which is made up for once it has added up. */
const LEAST_GAP_SECONDS = 0.0025;
const BATCH_BYTES = 1 << 18;

export interface Aligning {
  readonly format: MuxerFormat<never>;
  /** Whether the muxer can start a new link. */
  readonly chains: boolean;
  /** A demuxer's packets are timed exactly. A caller's may be rounded, and one that makes no sense is an error. */
  readonly from: 'file' | 'caller';
  readonly warn: Warn;
}

export class PacketAligner {
  /** The position at which the packets so far end. */
  end = 0;
  readonly #aligning: Aligning;
  #stream!: CodecStream;
  #editor!: PacketEditor;
  #timer!: PacketTimer;
  /** What is taken off the positions that come in. It is known from the first packet on. */
  #origin: number | undefined;
  /** The position of the link's first packet. */
  #linkStart = 0;
  /** The bytes of the link's last packet. */
  #previous: Uint8Array | undefined;

  constructor(stream: CodecStream, editor: PacketEditor, aligning: Aligning) {
    this.#aligning = aligning;
    this.startLink(stream, editor);
  }

  startLink(stream: CodecStream, editor: PacketEditor): void {
    [this.#stream, this.#editor, this.#timer, this.#previous] = [
      stream,
      editor,
      stream.createTimer(),
      undefined,
    ];
  }

  /** Throws if a caller's packet is not of this stream or goes back in time. Returns the samples that it holds. */
  check({ data, position, config }: Packet): number {
    this.#editor.check?.(data);
    const frames =
      this.#previous && !config
        ? countFrames(this.#stream, [this.#previous, data]) - countFrames(this.#stream, [this.#previous])
        : countFrames(this.#stream, [data]);
    const early = this.end - (position - (this.#origin ?? 0));
    if (
      config ||
      !this.#previous ||
      early < Math.max(frames, LEAST_GAP_SECONDS * this.#stream.config.sampleRate)
    )
      return frames;
    throw new CodecError(
      'invalid-argument',
      `A packet starts ${early} samples before the last one ends. Write each packet once, in order.`,
    );
  }

  /** Yields the packets for the muxer. A long gap comes in several lists, so that it takes no memory. */
  *align(packets: readonly Packet[]): Generator<Packet[], void> {
    let list: Packet[] = [];
    for (const given of packets) {
      const packet = this.#timed(given);
      if (!packet) continue;
      for (let done = 0, bytes = 0; this.#fills(packet.position - this.end, done); ) {
        const data = this.#editor.filler?.(packet.position - this.end, done);
        if (!data) break;
        const duration = this.#timer(data);
        this.#add({ data, position: this.end, duration }, list);
        [done, bytes] = [done + duration, bytes + data.length + 64];
        if (bytes < BATCH_BYTES) continue;
        yield list;
        [list, bytes] = [[], 0];
      }
      if (!isMarker(given)) this.#place(packet, list);
      else if (!this.#aligning.format.hasTimes) this.end = Math.max(this.end, packet.position);
    }
    yield list;
  }

  /** Gives the packet the duration that its codec says, and its position in the new file. */
  #timed(packet: Packet): Packet | undefined {
    const { data, config } = packet;
    const { from, warn } = this.#aligning;
    if (from === 'file' && !isMarker(packet) && !this.#isSound(data)) {
      warn(`Damaged ${this.#stream.config.codec.replace('opus', 'Opus')} packets were left out.`);
      return undefined;
    }
    const frames = isMarker(packet) ? 0 : this.#timer(data);
    // An overlapping packet gives other samples after another packet, but they end at the same place.
    const byEnd = this.#stream.overlaps && (!this.#previous || config !== undefined || packet.afterLoss);
    const duration = byEnd ? frames : Math.min(packet.duration, frames);
    const position = byEnd ? endOf(packet) - frames : packet.position;
    this.#origin ??= this.#originOf(position);
    const isSame =
      position === packet.position &&
      this.#origin === 0 &&
      duration === packet.duration &&
      frames === fullDuration(packet);
    return isSame
      ? packet
      : { data, position: position - this.#origin, duration, padding: frames - duration, config };
  }

  #isSound(data: Uint8Array): boolean {
    try {
      this.#editor.check?.(data);
      return true;
    } catch {
      return false;
    }
  }

  /** A caller's file starts with the first packet. Where a format cannot trim, it starts as early as that packet does. */
  #originOf(position: number): number {
    const { format, from, warn } = this.#aligning;
    const { codec, sampleRate, delay = 0 } = this.#stream.config;
    if (position >= 0) {
      this.end = from === 'caller' ? -delay : -this.#surplusOfFilling(position);
      return from === 'caller' ? position + delay : 0;
    }
    if (this.#editor.slice) return 0;
    const origin = format.trims?.(codec).start ? 0 : position + delay;
    if (origin < 0)
      warn(
        `This format cannot trim the start of ${codec}, so the audio starts ${secondsText(-origin, sampleRate)} early.`,
      );
    this.end = position - origin;
    return origin;
  }

  /** A silence at the start is filled with whole packets. Returns the samples too many, where the format can trim them. */
  #surplusOfFilling(gap: number): number {
    const { config, grid } = this.#stream;
    const { filler, slice } = this.#editor;
    const canTrim = gap > 0 && !slice && this.#aligning.format.trims?.(config.codec).start;
    const longest = canTrim ? filler?.(2 ** 16, 0) : undefined;
    if (!longest) return 0;
    const step = grid > 1 ? grid : countFrames(this.#stream, [longest]);
    return (step - (gap % step)) % step;
  }

  #fills(gap: number, done: number): boolean {
    const { format, from } = this.#aligning;
    const { sampleRate } = this.#stream.config;
    if (gap <= 0 || (from === 'caller' && done === 0 && gap < LEAST_GAP_SECONDS * sampleRate)) return false;
    if (gap <= LONGEST_FILL_SECONDS[from] * sampleRate) return true;
    if (format.hasTimes) return false;
    throw new CodecError(
      'limit',
      `A gap of ${timeOf(gap, sampleRate)} is longer than the ${LONGEST_FILL_SECONDS[from]} s that are filled.`,
    );
  }

  /** Deals with what is left of a gap before the packet, and with a start that lies before the end so far. */
  #place(packet: Packet, list: Packet[]): void {
    const placed = this.#placed(packet);
    if (placed) this.#add(placed, list);
  }

  /** Returns the packet as it is to be written, or undefined if all its samples have been written already. */
  #placed(packet: Packet): Packet | undefined {
    const { format, from, chains } = this.#aligning;
    const { sampleRate } = this.#stream.config;
    const { data, position, duration, config } = packet;
    const early = this.end - position;
    const startsLink = config !== undefined && chains;
    if (early === 0 || startsLink) return packet;
    const moved = { ...packet, position: this.end };
    if (early < 0) {
      const isStated =
        format.hasTimes && -early >= (this.#editor.filler ? sampleRate : LEAST_GAP_SECONDS * sampleRate);
      return isStated ? packet : moved;
    }
    if (from === 'caller' && !config && this.#previous) return moved;
    // The first packet of a link is not heard, but the next one needs it if packets overlap.
    const isNeeded = this.#stream.overlaps && (duration === 0 || config !== undefined);
    if (early >= duration && !isNeeded) return undefined;
    const sliced = this.#editor.slice?.(data, early, fullDuration(packet));
    if (sliced) return { ...moved, data: sliced, duration: duration - early };
    return format.hasTimes ? packet : moved;
  }

  #add(packet: Packet, list: Packet[]): void {
    const { format, warn } = this.#aligning;
    const { codec, sampleRate } = this.#stream.config;
    const { slice, moveTo } = this.#editor;
    let added = packet;
    if (packet.padding && slice)
      added = { ...packet, data: slice(packet.data, 0, packet.duration), padding: 0 };
    else if (packet.padding && !format.trims?.(codec).end) {
      warn(
        `This format cannot trim the end of ${codec}, so the audio ends ${secondsText(packet.padding, sampleRate)} late.`,
      );
      added = { ...packet, duration: fullDuration(packet), padding: 0 };
    }
    if (!this.#previous) this.#linkStart = added.position;
    this.#previous = added.data;
    list.push(moveTo ? { ...added, data: moveTo(added.data, added.position - this.#linkStart) } : added);
    this.end = Math.max(this.end, endOf(added));
  }
}

function secondsText(frames: number, sampleRate: number): string {
  return `${Number((frames / sampleRate).toPrecision(3))} s`;
}
