// Gives the packets of an Ogg link their positions, from their durations and the granule positions of their pages.

import { MAX_STATED_COUNT } from '../../core/bytes.js';
import type { PacketTimer } from '../../core/codec.js';
import { type Packet, trimmedAt } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import type { OggLink, PageMark } from './link.js';
import type { PageCursor } from './page-cursor.js';
import type { Batch } from './stream-reader.js';

/** A page that is less than this ahead of its packets has been rounded by its muxer, and follows no pause. */
const LEAST_PAUSE_SECONDS = 0.0025;
/** A last page may be this far ahead without a pause, as some muxers count a packet that they never wrote. */
const LEAST_LAST_PAUSE_SECONDS = 0.125;
/** A page that is further ahead than this is taken for damaged, unless the next page goes on from there. */
const LEAST_DOUBTED_SECONDS = 600;

/**
 * A granule position that is ahead of the packets marks a pause, which keeps its time. One that is behind them is
 * wrong, and the packets count. Positions here are within the link.
 */
export class OggTimeline {
  /** The position of the next packet. */
  position: number;
  /** The most samples by which a page has differed from its packets, other than by a pause. */
  misfit = 0;
  readonly #ogg: OggLink;
  #timer: PacketTimer;
  /** The position that the last page stated. */
  #stated: number;
  /** The samples that pages have counted for packets which cannot be decoded. Xiph's decoder leaves those out. */
  #undecodable: number;

  /** Starts after a marked page, whose last packet is then to be given again, or else at the link's first packet. */
  constructor(ogg: OggLink, mark?: PageMark) {
    this.#ogg = ogg;
    this.#timer = ogg.link.stream.createTimer();
    this.position = mark?.position ?? -ogg.leadIn;
    this.#stated = mark?.stated ?? this.position;
    this.#undecodable = mark?.undecodable ?? 0;
    for (const data of mark?.packets ?? []) this.#timer(data);
  }

  /** `linkStart` is added to the positions of the packets. The next of `pages` is looked at only where a page is odd. */
  *stamp({ page, packets, hole }: Batch, linkStart: number, pages: PageCursor): Task<Packet[]> {
    const { link, origin } = this.#ogg;
    const { grid, createTimer } = link.stream;
    if (hole) this.#timer = createTimer();
    const durations = packets.map((data) => this.#timer(data));
    const total = durations.reduce((sum, duration) => sum + duration, 0);
    const counted = this.#stated + total;
    let stated = page.granule === -1n ? counted : Number(page.granule - origin);
    const leaps = stated - counted > LEAST_DOUBTED_SECONDS * link.sampleRate;
    const next = !page.last && (leaps || stated < counted) ? yield* pages.peek() : undefined;
    // Some muxers trim on the last page that has packets, and then end the stream with an empty page.
    const last = page.last || (next?.last && next.lacing.length === 0);
    if (leaps && !(next && !next.first && (next.granule >= page.granule || next.granule === -1n)))
      [this.misfit, stated] = [stated - counted, counted];
    const surplus = stated - total - this.position - this.#undecodable;
    const hasUndecodable =
      link.codec === 'vorbis' &&
      !hole &&
      packets.some((data, i) => i > 0 && data.length > 0 && durations[i] === 0);
    const drift = hasUndecodable ? Math.min(surplus, 0) : surplus;
    this.#undecodable += surplus - drift;
    this.misfit = Math.max(this.misfit, surplus - drift);
    const snapped = grid * Math.round(drift / grid);
    const least = hole ? 1 : link.sampleRate * (last ? LEAST_LAST_PAUSE_SECONDS : LEAST_PAUSE_SECONDS);
    const gap = snapped >= least && snapped < MAX_STATED_COUNT / 4 ? (last ? drift : snapped) : 0;
    if (gap === 0 && !hole && (!last || stated < this.#stated))
      this.misfit = Math.max(this.misfit, Math.abs(snapped));
    // The last page trims by how far its position is from the one before, whatever has been counted so far.
    const trims = last && gap === 0 && stated >= this.#stated;
    const end = trims ? this.position + stated - this.#stated : this.position + gap + total;
    let position = linkStart + this.position + gap;
    [this.position, this.#stated] = [Math.min(end, this.position + gap + total), stated];
    return packets.map((data, i) => {
      const packet = { data, position, duration: durations[i], afterLoss: hole && i === 0 };
      position += durations[i];
      return trims ? trimmedAt(packet, linkStart + end) : packet;
    });
  }

  /** A mark for the page that was stamped last. */
  markOf({ page, packets }: Batch): PageMark {
    return {
      offset: page.offset,
      position: this.position,
      stated: this.#stated,
      undecodable: this.#undecodable,
      packets: packets.slice(-1).map((data) => data.slice()),
    };
  }
}
