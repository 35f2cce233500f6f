// What LC3, LC3plus and QCELP share as the pipeline sees them: each packet is one frame of a fixed length.

import { CodecError } from '../../bindings/error.js';
import type { CodecStream, PacketEditor, PacketEncoder } from '../core/codec.js';
import { type CodecConfig, fullDuration, type Packet, trimmedAt } from '../core/packet.js';
import { concealedAt, type Warn } from '../core/warnings.js';
import { newPlanes, slicePlanes } from '../pcm/planes.js';
import { usualMask } from '../pcm/speakers.js';

export interface FrameDecoder {
  readonly concealed: boolean;
  readonly partlyConcealed?: boolean;
  decodeInto(
    packet: Uint8Array | null,
    planes: Float32Array[],
    options?: { redundant?: boolean; stride?: number },
  ): number;
  dispose(): void;
}

/** Decodes one frame. A packet of an impossible size is concealed, like one that is damaged or empty. */
export function decodeFrame(
  decoder: FrameDecoder,
  { data, redundant }: Pick<Packet, 'data' | 'redundant'>,
  planes: Float32Array[],
): void {
  try {
    decoder.decodeInto(data, planes, redundant ? { redundant } : undefined);
  } catch (error) {
    if (!(error instanceof CodecError && error.code === 'invalid-data')) throw error;
    decoder.decodeInto(null, planes);
  }
}

interface Frames {
  /** The rate that the decoder gives, and at that rate the samples of a frame and of the pre-roll. */
  readonly sampleRate: number;
  readonly frameSize: number;
  readonly preRoll: number;
  readonly details?: CodecStream['format']['details'];
  createDecoder(): FrameDecoder;
}

export function frameStream(config: CodecConfig, frames: Frames, warn: Warn): CodecStream {
  const { sampleRate, frameSize, preRoll, details } = frames;
  const { channels, highResolution } = config;
  return {
    config,
    format: {
      sampleRate,
      channels,
      channelMask: usualMask(channels),
      bits: highResolution ? 24 : 16,
      details,
    },
    preRoll,
    grid: frameSize,
    createTimer: () => () => frameSize,
    createDecoder() {
      const decoder = frames.createDecoder();
      return {
        decode(all) {
          const packets = all.filter(fullDuration);
          const planes = newPlanes(channels, packets.length * frameSize);
          for (const [i, packet] of packets.entries()) {
            decodeFrame(decoder, packet, slicePlanes(planes, i * frameSize, (i + 1) * frameSize));
            if (decoder.concealed || decoder.partlyConcealed) warn(concealedAt(packet.position, sampleRate));
          }
          return planes;
        },
        dispose: () => decoder.dispose(),
      };
    },
  };
}

/** A gap is filled with empty packets, which stand for lost frames. */
export function frameEditor({ grid }: CodecStream): PacketEditor {
  return { filler: (frames) => (frames >= grid ? new Uint8Array(0) : undefined) };
}

/** An encoder class, or what stands in for one. */
export interface FrameSource {
  push(planes: readonly Float32Array[]): Uint8Array[];
  flush(): Uint8Array[];
  dispose(): void;
}

/** Times the packets of `source`, which takes audio at `inputRate`. `frameSize` counts at the config's rate. */
export function frameEncoder(
  source: FrameSource,
  config: CodecConfig,
  frameSize: number,
  inputRate = config.sampleRate,
): PacketEncoder {
  const { channels, sampleRate, delay = 0 } = config;
  let [position, taken] = [-delay, 0];
  function timed(data: Uint8Array): Packet {
    position += frameSize;
    return { data, position: position - frameSize, duration: frameSize };
  }
  return {
    config,
    input: { sampleRate: inputRate, channels, channelMask: usualMask(channels) },
    encode(planes) {
      taken += planes[0].length;
      return source.push(planes).map(timed);
    },
    end: () =>
      source.flush().map((data) => trimmedAt(timed(data), Math.floor((taken * sampleRate) / inputRate))),
    dispose: () => source.dispose(),
  };
}
