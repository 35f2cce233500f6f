// Vorbis as the pipeline sees it: from three headers and packets to samples in WAV order.

import type { DecoderState } from '../../../bindings/vorbis/decoder.js';
import type { CodecStream, PacketDecoder, StreamContext } from '../../core/codec.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import type { Warn } from '../../core/warnings.js';
import { readComments, toMetadata } from '../../metadata/comments.js';
import type { Planes } from '../../pcm/planes.js';
import { usualMask, vorbisPlaces } from '../../pcm/speakers.js';
import { readVorbisHead, SIGNATURE_BYTES, vorbisHeadersOf, vorbisTimer } from './head.js';
import { VorbisSetup } from './setup.js';

class VorbisPacketDecoder implements PacketDecoder {
  readonly #setup: VorbisSetup;
  readonly #state: DecoderState;
  readonly #places: number[];
  readonly #warn: Warn;

  constructor(setup: VorbisSetup, warn: Warn) {
    this.#setup = setup;
    this.#state = setup.createState();
    this.#places = vorbisPlaces(setup.head.channels);
    this.#warn = warn;
  }

  decode(packets: readonly Packet[]): Planes {
    const setup = this.#setup;
    const { heap, address } = this.#state;
    // No packet gives more than half its own block and half that of the one before.
    const step = packets.reduce((sum, { data }) => sum + setup.blockSize(data) / 2, setup.head.longSize / 2);
    const output = heap.samples.reserve(4 * step * setup.head.channels);
    let frames = 0;
    for (const { data } of packets) {
      if (setup.blockSize(data) > 0) {
        const input = heap.packets.reserve(data.length);
        heap.put(data, input);
        frames += heap.wasm.decode(address, input, data.length, output + 4 * frames, step);
      } else if (data.length > 0) this.#warn('Packets that are no Vorbis audio were skipped.');
    }
    return this.#places.map((place) => heap.copyFloats(output + 4 * step * place, frames));
  }

  dispose(): void {
    this.#state.dispose();
  }
}

/** No decoder is kept until one is asked for, so that the links of a long chain cost little. */
export function vorbisStream(config: CodecConfig, warn: Warn): CodecStream {
  const [first, , third] = vorbisHeadersOf(config);
  const setup = new VorbisSetup(readVorbisHead(first), third);
  setup.createState().dispose();
  const { sampleRate, channels, nominalBitrate, shortSize, longSize } = setup.head;
  const details = {
    ...(nominalBitrate > 0 && { nominalBitrate }),
    shortBlock: shortSize,
    longBlock: longSize,
  };
  return {
    config: { ...config, sampleRate, channels },
    format: { sampleRate, channels, channelMask: usualMask(channels), details },
    preRoll: 0,
    grid: shortSize / 4,
    overlaps: true,
    createTimer: () => vorbisTimer((data) => setup.blockSize(data)),
    createDecoder: () => new VorbisPacketDecoder(setup, warn),
  };
}

/** A container that has no tags of its own may leave them in the second header. */
export function openVorbisStream(config: CodecConfig, { warn, metadata }: StreamContext): CodecStream {
  const own = toMetadata(readComments(vorbisHeadersOf(config)[1].subarray(SIGNATURE_BYTES)));
  const usesOwn = metadata.tags.length === 0 && own.tags.length + own.pictures.length > 0;
  return { ...vorbisStream(config, warn), metadata: usesOwn ? own : undefined };
}
