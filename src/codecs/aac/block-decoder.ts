// Decodes the raw data blocks of packets, for the class and for files alike. The output keeps its channels: where
// a stream changes its own, as broadcasts do between stereo and 5.1, the new ones are mixed to them.

import { AacState, OTHER_LAYOUT, surveyBlock } from '../../../bindings/aac/decoder.js';
import { Block } from '../../../bindings/block.js';
import type { Warn } from '../../core/warnings.js';
import { type Layout, type MixMatrix, mixBetween } from '../../pcm/channel-mixer.js';
import { usualMask } from '../../pcm/speakers.js';
import { adtsHeaderOf, gapOf, surveyPacket } from './framing.js';
import { type AacLayout, fitsLayout } from './layout.js';
import { type AacSetup, layoutOfBlock } from './setup.js';

const NOTHING = /* @__PURE__ */ new Uint8Array(0);

/** Returns a function that gives the number of blocks in a packet. It reads them only if the first packets had several. */
export function blockCounter(setup: AacSetup): (packet: Uint8Array) => number {
  const hasSeveral = setup.packets.some(({ blocks }) => blocks.length > 1);
  return (packet) =>
    adtsHeaderOf(packet)?.blocks ??
    (hasSeveral ? (surveyPacket(setup, packet) ?? setup.packets[0]).blocks.length : 1);
}

export class BlockDecoder {
  readonly state: AacState = new AacState();
  readonly #output: Layout;
  readonly #warn: Warn;
  #setup!: AacSetup;
  /** Whether junk after a packet's last block is a sign of damage. It is not if the first packets had some. */
  #endsClean = true;
  /** Where the coded channels are not those of the output: the gains between them, and memory for the coded ones. */
  #mix: { readonly matrix: MixMatrix; readonly planes: Block } | undefined;
  /** The number of the next frame, if it is known. SBR takes the phase of its noise from it. */
  #frame: number | undefined;
  /** The packet that is being decoded: its bytes, the start of its next block, and the blocks that are left. */
  #packet: Uint8Array = NOTHING;
  #at = 0;
  #gap = 0;
  #blocksLeft = 0;

  constructor(setup: AacSetup, output: Layout, warn: Warn) {
    this.#output = output;
    this.#warn = warn;
    this.start(setup);
  }

  /** Starts anew, with a stream of the same output rate. */
  start(setup: AacSetup): void {
    this.#setup = setup;
    this.#endsClean = 2 * setup.packets.filter(({ hasJunk }) => hasJunk).length <= setup.packets.length;
    this.#frame = undefined;
    this.#useLayout(setup.layout);
  }

  /** Tells a decoder that has just been started how many frames of the stream lie before its first. */
  setFrame(frame: number): void {
    this.#frame = frame - this.#setup.firstSbrHeader;
    if (this.#frame > 0) this.#recallSbrHeader();
    this.state.heap.wasm.setFrame(this.state.address, this.#frame);
  }

  /** Takes a packet of so many blocks. An empty one is lost. */
  load(packet: Uint8Array, blocks: number): void {
    const header = adtsHeaderOf(packet);
    this.#packet = packet;
    this.#at = header?.headerBytes ?? 0;
    this.#gap = gapOf(header);
    this.#blocksLeft = blocks;
  }

  /**
   * Decodes the next block, or conceals a frame if there is none. `step` is the number of samples from one channel
   * of `output` to the next. Returns the flags of the wasm's `decode`.
   */
  decodeBlock(output: number, step: number): number {
    let flags = this.#run(output, step);
    if (flags === OTHER_LAYOUT && this.#followLayout()) flags = this.#run(output, step);
    if (flags === OTHER_LAYOUT) {
      this.#packet = NOTHING;
      flags = this.#run(output, step);
    }
    this.#at += this.state.heap.wasm.blockBytes() + this.#gap;
    if (--this.#blocksLeft <= 0) this.#packet = NOTHING;
    if (this.#frame !== undefined) this.#frame++;
    return flags;
  }

  dispose(): void {
    this.#mix?.planes.dispose();
    this.state.dispose();
  }

  /** Gives a decoder that starts after the stream's first SBR header that header, as some streams never repeat it. */
  #recallSbrHeader(): void {
    const { hasSbr, packets, frameSize } = this.#setup;
    const packet = packets.find(({ blocks }) => blocks[0].hasSbrHeader);
    if (!hasSbr || !packet) return;
    const { heap, address } = this.state;
    this.load(packet.data, packet.blocks.length);
    this.#run(heap.work.reserve(4 * frameSize * this.#output.channels), frameSize);
    this.load(NOTHING, 0);
    heap.wasm.restart(address);
  }

  #run(output: number, step: number): number {
    const { heap, address } = this.state;
    const { frameSize } = this.#setup;
    const [packet, mix] = [this.#packet, this.#mix];
    const input = heap.packets.reserve(packet.length);
    heap.put(packet, input);
    const length = Math.max(packet.length - this.#at - this.#gap, 0);
    const isLast = this.#blocksLeft === 1 && this.#endsClean;
    const flags = heap.wasm.decode(
      address,
      length && input + this.#at,
      length,
      isLast,
      mix ? mix.planes.address : output,
      mix ? frameSize : step,
    );
    // A coupling channel takes its memory when it first comes.
    if (heap.HEAPU8.length === 0) heap.refresh();
    if (!mix || flags === OTHER_LAYOUT) return flags;
    for (const [channel, gains] of mix.matrix.entries()) {
      const target = output + 4 * channel * step;
      heap.HEAPU8.fill(0, target, target + 4 * frameSize);
      for (const [source, gain] of gains.entries())
        if (gain !== 0)
          heap.wasm.mixInto(target, mix.planes.address + 4 * source * frameSize, gain, frameSize);
    }
    return flags;
  }

  /** Changes to the layout of the next block. Returns false if its elements make no layout, which is taken for damage. */
  #followLayout(): boolean {
    const setup = this.#setup;
    const data = this.#packet.subarray(this.#at);
    const block = surveyBlock(setup, data);
    const layout =
      block && (fitsLayout(setup.layout, block.types) ? setup.layout : layoutOfBlock(block, data));
    if (layout) this.#useLayout(layout);
    return layout !== undefined;
  }

  #useLayout(layout: AacLayout): void {
    const { hasSbr, sampleRate, frameSize } = this.#setup;
    const { state } = this;
    const output = this.#output;
    // Wherever there is room for it, a single channel with SBR may turn out to have parametric stereo.
    const isWidened = hasSbr && layout.channels === 1 && output.channels > 1;
    const coded = isWidened ? { channels: 2, channelMask: usualMask(2) } : layout;
    const elements = isWidened ? [{ ...layout.elements[0], places: [0, 1] }] : layout.elements;
    const matrix = mixBetween(coded, output);
    const mix = matrix && { matrix, planes: new Block(state.heap, 4 * coded.channels * frameSize) };
    this.#mix?.planes.dispose();
    this.#mix = mix;
    state.configure(this.#setup, hasSbr ? sampleRate : undefined, elements);
    if (this.#frame !== undefined) state.heap.wasm.setFrame(state.address, this.#frame);
    if (!matrix || coded.channels <= output.channels) return;
    const dropsLfe = matrix[0].some((_, source) => matrix.every((gains) => gains[source] === 0));
    this.#warn(
      `AAC frames of ${coded.channels} channels were mixed down to ${output.channels}${dropsLfe ? ', without their LFE' : ''}.`,
    );
  }
}
