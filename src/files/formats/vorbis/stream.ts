// What Vorbis in Ogg and Vorbis in WebM share: from headers and packets to planes in WAV order.

import type { DecoderState } from '../../../../bindings/vorbis/decoder.js';
import type { Planes } from '../../../codecs/pcm/planes.js';
import { VorbisSetup } from '../../../codecs/vorbis/setup.js';
import { type Comments, readComments, toMetadata } from '../../../containers/comments.js';
import { vorbisPlaces } from '../../../containers/speakers.js';
import {
  COMMENTS,
  isVorbisHeader,
  readVorbisHead,
  SETUP,
  SIGNATURE_BYTES,
  type VorbisHead,
} from '../../../containers/vorbis-head.js';
import type { Warn } from '../../../containers/warnings.js';
import type { OggAudioFormat, OggDecoder } from '../ogg/codec.js';

/** The decoder is made on first use and freed by `reset`, so that the links of a long chain cost little. */
export class VorbisStream implements OggDecoder {
  head!: VorbisHead;
  comments: Comments = { vendor: '', comments: [] };
  readonly #decoded: { bytes: number };
  readonly #warn: Warn;
  #commented = false;
  #setup!: VorbisSetup;
  #places: number[] = [];
  #state: DecoderState | undefined;

  /** `decoded` counts the bytes of the packets. */
  constructor(warn: Warn, decoded: { bytes: number } = { bytes: 0 }) {
    this.#decoded = decoded;
    this.#warn = warn;
  }

  readHeader(packet: Uint8Array): OggAudioFormat | undefined {
    if (!this.head) {
      this.head = readVorbisHead(packet);
      return undefined;
    }
    if (!this.#commented) {
      this.#commented = true;
      const comments = isVorbisHeader(packet, COMMENTS)
        ? readComments(packet.subarray(SIGNATURE_BYTES))
        : undefined;
      if (!comments?.whole) this.#warn('The tags are damaged. Those that could be read are given.');
      this.comments = comments ?? this.comments;
      if (!isVorbisHeader(packet, SETUP)) return undefined;
    }
    this.#setup = new VorbisSetup(this.head, packet);
    this.#setup.createState().dispose();
    const { sampleRate, channels, nominalBitrate, shortSize, longSize } = this.head;
    this.#places = vorbisPlaces(channels);
    const details = {
      ...(nominalBitrate > 0 && { nominalBitrate }),
      shortBlock: shortSize,
      longBlock: longSize,
    };
    return {
      sampleRate,
      channels,
      grid: shortSize / 4,
      skipsHeaderPage: true,
      facts: { metadata: toMetadata(this.comments), details },
    };
  }

  countFrames(packets: readonly Uint8Array[]): number {
    let [frames, before] = [0, 0];
    for (const packet of packets) {
      const size = this.#setup.blockSize(packet);
      if (size > 0 && before > 0) frames += (before + size) / 4;
      before = size || before;
    }
    return frames;
  }

  decode(packet: Uint8Array): Planes {
    return this.decodeSome([packet], 1);
  }

  decodeSome(stack: Uint8Array[], wanted: number): Planes {
    this.#state ??= this.#setup.createState();
    const { heap, address } = this.#state;
    const step = wanted + this.head.longSize / 2;
    const output = heap.samples.reserve(4 * step * this.head.channels);
    let frames = 0;
    while (frames < wanted && stack.length > 0) {
      const packet = stack.pop() as Uint8Array;
      if (this.#setup.blockSize(packet) > 0) {
        const input = heap.packets.reserve(packet.length);
        heap.put(packet, input);
        frames += heap.wasm.decode(address, input, packet.length, output + 4 * frames, step);
        this.#decoded.bytes += packet.length;
      } else if (packet.length > 0) this.#warn('Packets that are no Vorbis audio were skipped.');
    }
    return this.#places.map((place) => heap.copyFloats(output + 4 * step * place, frames));
  }

  resume(before: readonly Uint8Array[]): void {
    this.#state?.heap.wasm.reset(this.#state.address);
    const last = before.findLast((packet) => this.#setup.blockSize(packet) > 0);
    if (last) this.decode(last);
  }

  reset(): void {
    this.#state?.dispose();
    this.#state = undefined;
  }
}
