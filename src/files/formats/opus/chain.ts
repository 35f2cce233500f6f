// Cuts one stream of Opus packets into the links of a chain, or into files, with no gap between them.

import { packetSamples } from '../../../../bindings/opus/packet.js';
import type { Bytes } from '../../../containers/bytes.js';
import type { OpusPager } from '../../../containers/ogg/opus-pager.js';

/** Where a link goes. */
export interface LinkOutput {
  /** Called once, as late as possible. */
  createPager(preSkip: number): OpusPager;
  write(pages: Bytes[]): void;
  onPacket?(packet: Uint8Array): void;
  onEnd?(): void;
}

interface OpenLink {
  readonly output: LinkOutput;
  /** Its last sample's position in the whole audio, at 48 kHz. */
  end: number;
  pager?: OpusPager;
}

/** A link starts with the packets of the 80 ms before it, which its decoder needs and drops. */
const PRE_ROLL = 3840;

export class OpusChain {
  readonly #links: OpenLink[];
  readonly #delay: () => number;
  #recent: Bytes[] = [];
  /** The samples in all packets so far, and in those before the current link's first. */
  #granule = 0;
  #base = 0;

  /** `delay` gives the encoder's, at 48 kHz. */
  constructor(first: LinkOutput, delay: () => number) {
    this.#links = [{ output: first, end: Number.POSITIVE_INFINITY }];
    this.#delay = delay;
  }

  get ended(): boolean {
    return this.#links.length === 0;
  }

  /** The granule position at which the current link ends, and whether another follows. */
  get boundary(): { granule: number; seam: boolean } {
    return { granule: this.#links[0].end + this.#delay(), seam: this.#links.length > 1 };
  }

  /** Ends the last link after so many samples of the whole audio. */
  cut(position: number, next?: LinkOutput): void {
    this.#links[this.#links.length - 1].end = position;
    if (next) this.#links.push({ output: next, end: Number.POSITIVE_INFINITY });
  }

  /** Writes the headers, if they are still to come. */
  start(preSkip: number = this.#delay()): OpusPager {
    const [link] = this.#links;
    if (link.pager) return link.pager;
    link.pager = link.output.createPager(preSkip);
    link.output.write(link.pager.start());
    for (const packet of link.pager.headers) link.output.onPacket?.(packet);
    return link.pager;
  }

  /** Ends the page in progress. */
  flush(): void {
    this.#links[0]?.output.write(this.#links[0].pager?.flush() ?? []);
  }

  add(packet: Bytes): void {
    const recent = this.#recent;
    const samplesOf = (packets: Bytes[]) => packets.reduce((sum, each) => sum + packetSamples(each), 0);
    while (samplesOf(recent.slice(1)) >= PRE_ROLL) recent.shift();
    recent.push(packet);
    this.#granule += packetSamples(packet);
    for (let packets = [packet]; ; packets = recent) {
      const { output } = this.#links[0];
      const pager = this.start();
      const end = this.boundary.granule;
      packets.forEach((each, i) => {
        output.onPacket?.(each);
        output.write(
          pager.write(each, this.#granule >= end && i === packets.length - 1 ? end - this.#base : undefined),
        );
      });
      if (this.#granule < end) return;
      this.#links.shift();
      output.onEnd?.();
      if (this.ended) return;
      this.#base = this.#granule - samplesOf(recent);
      this.start(end - this.#base);
    }
  }
}
