import { Block } from '../block.js';
import { CodecError } from '../error.js';
import { packed } from '../generated/vorbis-decoder.js';
import type { CodecExports, Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';

/** See asm/vorbis/decoder/index.ts. */
export interface VorbisDecoderExports extends CodecExports {
  setUp(
    memory: number,
    bytes: number,
    header: number,
    length: number,
    channels: number,
    shortSize: number,
    longSize: number,
  ): number;
  modeKind(decoder: number, mode: number): number;
  reset(decoder: number): void;
  decode(decoder: number, packet: number, length: number, output: number, step: number): number;
  crossfade(fresh: number, old: number, count: number, lines: number, start: number): void;
}

export type DecoderState = Block<VorbisDecoderExports>;

const decoderHeap: () => Heap<VorbisDecoderExports> = /* @__PURE__ */ lazyHeap(packed);

/** The parts of a setup header, by the fault that `setUp` returns. */
const PARTS = ['', '', 'codebook', 'floor', 'residue', 'mapping', 'mode'];
const NO_ROOM = 1;

/** What one decoder may take. 255 channels of the longest blocks need 12 MiB, and real codebooks 2 at most. */
const MAX_STATE_BYTES = 2 ** 25;
/** The position in a packet is a 32-bit count of bits. */
export const MAX_PACKET_BYTES = 2 ** 24;

/** `setup` is the third header, less its signature. */
export function createDecoder(
  setup: Uint8Array,
  { channels, shortSize, longSize }: { channels: number; shortSize: number; longSize: number },
): DecoderState {
  const heap = decoderHeap();
  // What a header needs shows only by reading it. Few sizes are tried, so that freed states are used again.
  for (let bytes = 2 ** 18; bytes <= MAX_STATE_BYTES && setup.length <= MAX_PACKET_BYTES; bytes *= 2) {
    const header = heap.packets.reserve(setup.length);
    const state = new Block(heap, bytes);
    heap.put(setup, header);
    const fault = heap.wasm.setUp(state.address, bytes, header, setup.length, channels, shortSize, longSize);
    heap.refresh();
    if (fault === 0) return state;
    state.dispose();
    if (fault !== NO_ROOM)
      throw new CodecError('invalid-data', `The setup header of Vorbis has a damaged ${PARTS[fault]}.`);
  }
  throw new CodecError(
    'limit',
    `The setup header of this Vorbis stream asks for more than ${MAX_STATE_BYTES / 2 ** 20} MiB.`,
  );
}

/** Does a part of a fade of `length` samples, which is half a block of some decoder's. Both arrays begin at its `start`. */
export function crossfade(fresh: Float32Array, old: Float32Array, length: number, start: number): void {
  const heap = decoderHeap();
  const count = Math.min(fresh.length, length - start);
  const address = heap.samples.reserve(8 * count);
  heap.put(fresh, address, count);
  heap.put(old, address + 4 * count, count);
  heap.wasm.crossfade(address, address + 4 * count, count, length, start);
  heap.take(address, count, fresh);
}
