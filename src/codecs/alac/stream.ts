// ALAC as the pipeline sees it.

import { AlacState } from '../../../bindings/alac/decoder.js';
import type { CodecStream, PacketDecoder, PacketTimer, StreamContext } from '../../core/codec.js';
import type { CodecConfig } from '../../core/packet.js';
import { timeOf } from '../../core/warnings.js';
import { copyPlanes, strideFor } from '../lossless-planes.js';
import { type AlacConfig, packetFrames, readAlacConfig } from './head.js';

/** A packet that is too damaged to tell its duration is taken to have the usual one. */
function timerOf(alac: AlacConfig): PacketTimer {
  return (data) => (data.length === 0 ? 0 : (packetFrames(data, alac) ?? alac.maxFrameSize));
}

function createDecoder(alac: AlacConfig, onDamage: (position: number) => void): PacketDecoder {
  const state = new AlacState(alac.description);
  const timer = timerOf(alac);
  return {
    decode(packets) {
      const { heap, address } = state;
      const sizes = packets.map(({ data }) => timer(data));
      const frames = sizes.reduce((sum, size) => sum + size, 0);
      const stride = strideFor(frames);
      const output = heap.samples.reserve(4 * stride * alac.channels);
      let input = heap.packets.reserve(packets.reduce((sum, { data }) => sum + data.length, 0));
      let target = output;
      const damaged = packets.filter(({ data }, i) => {
        heap.put(data, input);
        const isGood =
          sizes[i] === 0 || heap.wasm.readPacket(address, input, data.length, sizes[i], target, stride);
        input += data.length;
        target += 4 * sizes[i];
        return !isGood;
      });
      heap.wasm.finishPackets();
      for (const { position } of damaged) onDamage(position);
      return copyPlanes(heap, output, alac.channels, frames);
    },
    dispose: () => state.dispose(),
  };
}

function findPacketBytes(alac: AlacConfig, bytes: Uint8Array): number | undefined {
  const frames = packetFrames(bytes, alac);
  if (!frames) return undefined;
  const state = new AlacState(alac.description);
  const { heap, address } = state;
  const input = heap.packets.reserve(bytes.length);
  const output = heap.samples.reserve(4 * strideFor(frames) * alac.channels);
  heap.put(bytes, input);
  const length = heap.wasm.readPacket(address, input, bytes.length, frames, output, strideFor(frames));
  heap.wasm.finishPackets();
  state.dispose();
  return length || undefined;
}

/** The description overrules the container, as MP4 has no room for a rate above 65535 Hz. */
export function openAlacStream(config: CodecConfig, { warn }: StreamContext): CodecStream {
  const alac = readAlacConfig(config.description);
  const { description, channels, channelMask, bits } = alac;
  const sampleRate = alac.sampleRate || config.sampleRate;
  return {
    config: { ...config, sampleRate, channels, description },
    format: { sampleRate, channels, channelMask, bits, lossless: true },
    preRoll: 0,
    grid: 1,
    findPacketBytes: (bytes) => findPacketBytes(alac, bytes),
    createTimer: () => timerOf(alac),
    createDecoder: () =>
      createDecoder(alac, (position) => warn(`The file is damaged at ${timeOf(position, sampleRate)}.`)),
  };
}
