import { CodecError } from '../../../bindings/error.js';
import { createDecoder, type DecoderState, MAX_PACKET_BYTES } from '../../../bindings/vorbis/decoder.js';
import { isVorbisHeader, SETUP, SIGNATURE_BYTES, type VorbisHead } from './head.js';

/** What the headers of a stream say. It makes decoders, and tells the lengths of packets without one. */
export class VorbisSetup {
  readonly head: VorbisHead;
  readonly #setup: Uint8Array;
  /** The size of the block for each first byte of a packet, and 0 where that is no audio. */
  readonly #sizes = new Uint16Array(128);

  constructor(head: VorbisHead, setup: Uint8Array) {
    if (!isVorbisHeader(setup, SETUP))
      throw new CodecError('invalid-data', 'The setup header of Vorbis, which is its third, is missing.');
    this.head = head;
    this.#setup = new Uint8Array(setup.subarray(SIGNATURE_BYTES));
  }

  /** The first call checks the header, and is needed before packets are measured. */
  createState(): DecoderState {
    const { head } = this;
    const state = createDecoder(this.#setup, head);
    const kindOf = (mode: number) => state.heap.wasm.modeKind(state.address, mode);
    let modes = 1;
    while (kindOf(modes) >= 0) modes *= 2;
    for (let byte = 0; byte < 128; byte += 2)
      this.#sizes[byte] = [0, head.shortSize, head.longSize][kindOf((byte >> 1) % modes) + 1];
    return state;
  }

  /** 0 for a packet that is no audio. Two blocks in a row give a quarter of the sum of their sizes. */
  blockSize(packet: Uint8Array): number {
    return packet.length > 0 && packet.length <= MAX_PACKET_BYTES ? this.#sizes[packet[0] & 127] : 0;
  }
}
