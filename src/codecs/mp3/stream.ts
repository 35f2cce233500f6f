// MPEG audio as the pipeline sees it, for the codecs 'mp1', 'mp2' and 'mp3'.

import { listOf } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { createDecoder, DAMAGED, type DecoderState } from '../../../bindings/mp3/decoder.js';
import type { CodecStream, PacketDecoder, StreamContext } from '../../core/codec.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import { concealedAt, type Warn } from '../../core/warnings.js';
import { copyToNewPlane } from '../../pcm/plane-copiers.js';
import type { Planes } from '../../pcm/planes.js';
import { usualMask } from '../../pcm/speakers.js';
import { frameAt, frameBytes, headerFor, packetSamples, SAMPLE_RATES } from './frames.js';
import { HEADER_BYTES, type MpegHeader } from './head.js';

/** The samples that the polyphase filter bank remembers, and those that a granule of layer III overlaps. */
const FILTER_SAMPLES = 512;
const GRANULE_SAMPLES = 576;
const CRC_BYTES = 2;

/**
 * Layer III needs the frames that hold its bit reservoir. They are most where each has the least room: at the lowest
 * bitrate, in stereo, and with a checksum. No header tells whether a stream has such frames, so all are taken to.
 */
function preRollOf(config: CodecConfig): number {
  const { layer, version, samples, bytes, sideInfoBytes } = headerFor({ ...config, channels: 2 }, 1);
  if (layer !== 3) return FILTER_SAMPLES;
  const reservoirBytes = version === 1 ? 511 : 255;
  const frames = Math.ceil(reservoirBytes / (bytes - HEADER_BYTES - CRC_BYTES - sideInfoBytes));
  return FILTER_SAMPLES + GRANULE_SAMPLES + frames * samples;
}

/** A packet that holds no frame of the stream counts as one damaged frame, and an empty one as nothing. */
function durationOf(packet: Uint8Array, { sampleRate, samples }: MpegHeader): number {
  return packet.length === 0 ? 0 : packetSamples(packet, sampleRate) || samples;
}

class Mp3PacketDecoder implements PacketDecoder {
  readonly #usual: MpegHeader;
  readonly #state: DecoderState;
  readonly #warn: Warn;
  /** Where the first channel of the call in progress starts, and the floats from there to the second. */
  #output = 0;
  #step = 0;

  /** `usual` is the header that the config stands for. */
  constructor(usual: MpegHeader, warn: Warn) {
    this.#usual = usual;
    this.#state = createDecoder(usual.channels);
    this.#warn = warn;
  }

  decode(packets: readonly Packet[], copy = copyToNewPlane): Planes {
    this.#reserve(packets.reduce((sum, { data }) => sum + durationOf(data, this.#usual), 0));
    let done = 0;
    for (const packet of packets) done = this.#decodePacket(packet, done);
    return this.#planes(done, copy);
  }

  conceal(frames: number): Planes {
    const { samples } = this.#usual;
    this.#reserve(frames + samples);
    for (let done = 0; done < frames; done += samples) this.#concealFrame(done);
    return this.#planes(frames);
  }

  dispose(): void {
    this.#state.dispose();
  }

  #reserve(frames: number): void {
    this.#step = frames;
    this.#output = this.#state.heap.samples.reserve(4 * frames * this.#usual.channels);
  }

  #planes(frames: number, copy = copyToNewPlane): Planes {
    return Array.from({ length: this.#usual.channels }, (_, channel) => {
      const start = this.#output / 4 + this.#step * channel;
      return copy(this.#state.heap.HEAPF32.subarray(start, start + frames), channel);
    });
  }

  /** Writes the packet's samples after the first `done`, and returns how many there are then. */
  #decodePacket({ data, position, afterLoss }: Packet, done: number): number {
    const { heap, address } = this.#state;
    const { sampleRate, samples } = this.#usual;
    if (afterLoss) heap.wasm.forgetReservoir(address);
    const input = heap.packets.reserve(data.length);
    heap.put(data, input);
    let at = 0;
    for (let header = frameAt(data, 0, sampleRate); header; header = frameAt(data, at, sampleRate)) {
      const bytes = frameBytes(header, data, at);
      const outcome = heap.wasm.decode(address, input + at, bytes, this.#output + 4 * done, this.#step);
      if (outcome === DAMAGED) this.#warn(concealedAt(position, sampleRate));
      // What follows a frame that is cut short would look for its main data in the wrong place.
      if (bytes < header.bytes) heap.wasm.forgetReservoir(address);
      at += bytes;
      done += header.samples;
    }
    if (at > 0 || data.length === 0) return done;
    this.#concealFrame(done);
    this.#warn(concealedAt(position, sampleRate));
    return done + samples;
  }

  #concealFrame(done: number): void {
    const { heap, address } = this.#state;
    heap.wasm.conceal(address, this.#usual.samples, this.#output + 4 * done, this.#step);
  }
}

/** Each frame is decoded by its own layer. The first one corrects a config that names another, as MP4 cannot tell. */
export function openMp3Stream(given: CodecConfig, { warn, firstPackets }: StreamContext): CodecStream {
  const { sampleRate, channels } = given;
  if (!SAMPLE_RATES.includes(sampleRate) || (channels !== 1 && channels !== 2)) {
    const rates = listOf([...SAMPLE_RATES].sort((a, b) => a - b));
    throw new CodecError(
      'invalid-data',
      `MPEG audio has 1 or 2 channels at ${rates} Hz, but this stream claims ${channels} at ${sampleRate} Hz.`,
    );
  }
  const first = firstPackets?.[0] && frameAt(firstPackets[0], 0, sampleRate);
  const config = first ? { ...given, codec: `mp${first.layer}` } : given;
  const usual = headerFor(config, 1);
  return {
    config,
    format: { sampleRate, channels, channelMask: usualMask(channels) },
    preRoll: preRollOf(config),
    grid: usual.samples,
    createTimer: () => (data) => durationOf(data, usual),
    createDecoder: () => new Mp3PacketDecoder(usual, warn),
  };
}
