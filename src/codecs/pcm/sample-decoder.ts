import { Block } from '../../../bindings/block.js';
import { pcmHeap } from '../../../bindings/pcm.js';
import { F32, F64, S16, S24_PACKED, S32, SAMPLE_BYTES, U8 } from '../../../bindings/pcm-format.js';
import type { Planes } from '../../pcm/planes.js';
import type { SampleCoding } from './coding.js';

/** `ByteLaw` and `Alignment` of asm/pcm. */
const BYTE_LAWS = ['signed', 'alaw', 'mulaw'];
const UNKNOWN = 0;
const HIGH = 1;
const LOW = 2;

/** Turns the blocks of a PCM file into floats. Its memory holds the state of QuickTime's ADPCM, or the predictors of Microsoft's. */
export class SampleDecoder extends Block {
  readonly #coding: SampleCoding;
  readonly #channels: number;
  #alignment: number;

  constructor(coding: SampleCoding, channels: number) {
    super(pcmHeap(), 8 * channels + (coding.predictors?.length ?? 0));
    this.#coding = coding;
    this.#channels = channels;
    this.#alignment = coding.bits === 24 && coding.blockBytes === 4 * channels ? UNKNOWN : HIGH;
    this.heap.HEAPU8.fill(0, this.address, this.address + 8 * channels);
    if (coding.predictors) this.heap.put(coding.predictors, this.address);
  }

  /** If the last block is short, the samples that it lacks are arbitrary. */
  decode(bytes: Uint8Array): Planes {
    const heap = pcmHeap();
    const channels = this.#channels;
    const blocks = Math.ceil(bytes.length / this.#coding.blockBytes);
    const frames = blocks * this.#coding.blockFrames;
    const input = heap.packets.reserve(blocks * this.#coding.blockBytes);
    const plane = heap.samples.reserve(4 * frames + 2 * frames * channels);
    heap.put(bytes, input);
    const shorts = plane + 4 * frames;
    const expanded = this.#expand(input, blocks, shorts);
    const format = expanded ? S16 : this.#straighten(input, frames * channels);
    return Array.from({ length: channels }, (_, channel) => {
      heap.wasm.readPcm(
        format,
        (expanded ? shorts : input) + channel * SAMPLE_BYTES[format],
        channels,
        frames,
        plane,
        1,
      );
      return heap.copyFloats(plane, frames);
    });
  }

  /** Returns whether this is a coding that expands to 16 bits. */
  #expand(input: number, blocks: number, shorts: number): boolean {
    const { wasm } = pcmHeap();
    const { kind, blockBytes, blockFrames } = this.#coding;
    const channels = this.#channels;
    if (blockFrames === 1) {
      if (blockBytes > channels || kind === 'unsigned') return false;
      wasm.expandBytes(BYTE_LAWS.indexOf(kind), input, blocks * channels, shorts);
      return true;
    }
    for (let i = 0; i < blocks; i++) {
      const [block, target] = [input + i * blockBytes, shorts + 2 * i * blockFrames * channels];
      if (kind === 'ima-wav') wasm.decodeImaWav(block, channels, blockFrames, target);
      else if (kind === 'ms-adpcm') wasm.decodeMsAdpcm(block, channels, blockFrames, this.address, target);
      else wasm.decodeImaQuickTime(block, channels, this.address, target);
    }
    return true;
  }

  /** Brings samples into a format that the kernels read, and returns it. */
  #straighten(samples: number, count: number): number {
    const { wasm } = pcmHeap();
    const { kind, bigEndian, blockBytes } = this.#coding;
    const bytes = blockBytes / this.#channels;
    if (bigEndian) wasm.swapBytes(samples, count, bytes);
    if (kind === 'float') return bytes === 4 ? F32 : F64;
    if (this.#alignment === UNKNOWN) this.#alignment = wasm.alignmentOf(samples, count);
    if (this.#alignment === LOW) wasm.alignHigh(samples, count);
    return [U8, S16, S24_PACKED, S32][bytes - 1];
  }
}
