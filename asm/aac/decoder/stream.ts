// The state of one stream: its mode, and a list of its elements.

import { allocate, release } from '../../memory/heap';
import { View } from '../../memory/views';
import { ElementType } from '../syntax';
import { Element, sbrElementOf } from './element';
import { MODE_BYTES, Mode } from './mode';
import { sbrBytes, startSbr } from './sbr/index';

/** bindings/aac/decoder.ts mirrors this. */
export const enum SbrUse {
  None = 0,
  /** The output has twice the rate of the core. */
  Doubled = 1,
  /** The output has the rate of the core. */
  Downsampled = 2,
}

/** The most elements that a block may have. A program config can name 48, and 15 coupling channels. */
export const MAX_ELEMENTS = 64;
/** A stream has room for a coupling channel of each tag besides. */
const MODE_OFFSET = 16 + 4 * (MAX_ELEMENTS + 16);
export const STREAM_BYTES = MODE_OFFSET + MODE_BYTES;

@unmanaged
export class Stream {
  count: i32;
  /** The elements that have speakers. They come first, and then the coupling channels. */
  speakerCount: i32;
  sbrUse: SbrUse;

  @inline
  private get elements(): View<Element> {
    return changetype<View<Element>>(changetype<usize>(this) + 16);
  }

  @inline
  at(index: i32): Element {
    return this.elements[index];
  }

  @inline
  get mode(): Mode {
    return changetype<Mode>(changetype<usize>(this) + MODE_OFFSET);
  }

  /** The samples of each channel that a block gives. */
  @inline
  get frameSize(): i32 {
    return this.mode.frameLength << i32(this.sbrUse === SbrUse.Doubled);
  }

  /** Adds an element to the end of the list. Returns null when there is no room. */
  add(type: ElementType, statedTag: i32, leftPlace: i32, rightPlace: i32): Element | null {
    const moreBytes = this.sbrUse === SbrUse.None ? 0 : i32(sbrBytes(sbrElementOf(type, rightPlace)));
    const memory = allocate(Element.bytes(type) + moreBytes);
    if (memory === 0) return null;
    const element = changetype<Element>(memory);
    element.type = type;
    element.statedTag = statedTag;
    element.leftPlace = leftPlace;
    element.rightPlace = rightPlace;
    this.resetElement(element);
    this.elements[this.count++] = element;
    if (type !== ElementType.Coupling) this.speakerCount++;
    return element;
  }

  resetElement(element: Element): void {
    element.resetCore();
    element.sbr = null;
    if (this.sbrUse === SbrUse.None) return;
    element.sbr = startSbr(
      changetype<usize>(element) + Element.bytes(element.type),
      sbrElementOf(element.type, element.rightPlace),
      this.mode.sampleRate,
      this.mode.frameLength,
      this.sbrUse === SbrUse.Downsampled,
    );
  }

  /**
   * Returns the element for one that a block has, or null if it has no place. Encoders get tags wrong, and write
   * an LFE as a single channel or the reverse, so the best fit is taken among those that have not come yet.
   */
  find(type: ElementType, tag: i32): Element | null {
    if (type === ElementType.Coupling) return this.findCoupling(tag);
    let best: Element | null = null;
    let bestFit = 0;
    for (let i = 0; i < this.speakerCount; i++) {
      const element = this.at(i);
      const isAlike = (element.type === ElementType.Pair) === (type === ElementType.Pair);
      const fit = element.type === type ? 2 + i32(element.statedTag === tag) : i32(isAlike);
      if (element.isPresent || fit <= bestFit) continue;
      best = element;
      bestFit = fit;
    }
    return best;
  }

  /** Coupling channels are added as they come, except to a stream that has no speakers. */
  private findCoupling(tag: i32): Element | null {
    for (let i = this.speakerCount; i < this.count; i++) {
      const element = this.at(i);
      if (element.statedTag === tag) return element.isPresent ? null : element;
    }
    return this.speakerCount > 0 ? this.add(ElementType.Coupling, tag, -1, -1) : null;
  }

  markAbsent(): void {
    for (let i = 0; i < this.count; i++) this.at(i).isPresent = false;
  }

  releaseElements(): void {
    while (this.count > 0) release(changetype<usize>(this.at(--this.count)));
  }
}
