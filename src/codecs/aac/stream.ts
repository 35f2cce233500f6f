// AAC as the pipeline sees it: from a config and packets of raw data blocks to samples in WAV order.

import { aacHeap, CONCEALED, UNUSED_SBR } from '../../../bindings/aac/decoder.js';
import { allOrNothing } from '../../../bindings/block.js';
import { CodecError } from '../../../bindings/error.js';
import type { CodecStream, PacketDecoder, StreamContext } from '../../core/codec.js';
import { type CodecConfig, fullDuration, type Packet } from '../../core/packet.js';
import { concealedAt, type Warn } from '../../core/warnings.js';
import { copyToNewPlane } from '../../pcm/plane-copiers.js';
import { joinPlanes, type Planes, slicePlanes } from '../../pcm/planes.js';
import { BlockDecoder, blockCounter } from './block-decoder.js';
import { readAacConfig } from './config.js';
import { MAX_BLOCKS } from './framing.js';
import { type AacSetup, setUpAac, withLayout } from './setup.js';

class AacPacketDecoder implements PacketDecoder {
  readonly #setup: AacSetup;
  readonly #blocks: BlockDecoder;
  readonly #warn: Warn;
  /** The position of the stream's first packet. */
  readonly #origin: number;
  /** The position after the packets so far. */
  #next: number | undefined;
  /** What is left of the last frame that was concealed for a gap. */
  #rest: Planes | undefined;

  constructor(setup: AacSetup, origin: number, warn: Warn) {
    this.#setup = setup;
    this.#blocks = allOrNothing(() => new BlockDecoder(setup, setup, warn));
    this.#origin = origin;
    this.#warn = warn;
  }

  decode(packets: readonly Packet[], copy = copyToNewPlane): Planes {
    const { frameSize, channels } = this.#setup;
    const { heap } = this.#blocks.state;
    // After a jump, frames are numbered by their position, so that a seek finds the same noise after a pause or an edit.
    if (packets.length > 0 && packets[0].position !== this.#next)
      this.#blocks.setFrame(Math.round((packets[0].position - this.#origin) / frameSize));
    for (const packet of packets) this.#next = packet.position + fullDuration(packet);
    this.#rest = undefined;
    const frames = frameSize * packets.reduce((sum, packet) => sum + this.#blocksOf(packet), 0);
    const output = heap.samples.reserve(4 * frames * channels);
    let at = output;
    for (const packet of packets) {
      const blocks = this.#blocksOf(packet);
      this.#blocks.load(packet.data, blocks);
      for (let block = 0; block < blocks; block++, at += 4 * frameSize) {
        const flags = this.#blocks.decodeBlock(at, frames);
        if (flags !== 0) this.#report(flags, packet);
      }
    }
    return this.#copy(output, frames, copy);
  }

  conceal(frames: number): Planes {
    const { frameSize, channels } = this.#setup;
    const parts = this.#rest ? [this.#rest] : [];
    for (let made = this.#rest?.[0].length ?? 0; made < frames; made += frameSize) {
      const output = this.#blocks.state.heap.samples.reserve(4 * frameSize * channels);
      this.#blocks.decodeBlock(output, frameSize);
      parts.push(this.#copy(output, frameSize));
    }
    const planes = joinPlanes(parts, channels);
    this.#rest = slicePlanes(planes, frames);
    return slicePlanes(planes, 0, frames);
  }

  dispose(): void {
    this.#blocks.dispose();
  }

  /** An ADTS header has told the demuxer how many blocks its frame has, so the duration says it. */
  #blocksOf(packet: Packet): number {
    return Math.min(Math.ceil(fullDuration(packet) / this.#setup.frameSize), MAX_BLOCKS);
  }

  #copy(output: number, frames: number, copy = copyToNewPlane): Planes {
    const { heap } = this.#blocks.state;
    return Array.from({ length: this.#setup.channels }, (_, i) =>
      copy(heap.HEAPF32.subarray(output / 4 + frames * i, output / 4 + frames * (i + 1)), i),
    );
  }

  #report(flags: number, { position }: Packet): void {
    const { sampleRate, hasSbr } = this.#setup;
    if (flags & CONCEALED) this.#warn(concealedAt(position, sampleRate));
    if (flags & UNUSED_SBR) {
      const cause =
        hasSbr === false ? 'says that it is not HE-AAC, but is' : 'starts as AAC-LC and becomes HE-AAC';
      this.#warn(`The stream ${cause}. Its high frequencies were left out.`);
    }
  }
}

export function openAacStream(config: CodecConfig, { warn, firstPackets = [] }: StreamContext): CodecStream {
  const { description } = config;
  if (!description)
    throw new CodecError(
      'invalid-data',
      'AAC needs its AudioSpecificConfig as the description, but there is none.',
    );
  const stated = readAacConfig(description);
  const setup = setUpAac(stated, firstPackets, config);
  const { sampleRate, channels, channelMask, frameSize, hasSbr, hasPs } = setup;
  const countBlocks = blockCounter(setup);
  const profile = hasPs ? 'HE-AAC v2' : hasSbr ? 'HE-AAC' : 'AAC-LC';
  return {
    config: {
      ...config,
      sampleRate,
      channels,
      description: setup.layout === stated.layout ? description : withLayout(description, setup),
    },
    format: { sampleRate, channels, channelMask, details: { profile, frameSize } },
    // A frame's samples need only the frame before, whose window overlaps them. SBR remembers more.
    preRoll: frameSize * (hasSbr ? aacHeap().wasm.sbrPreRollFrames() : 1),
    grid: frameSize,
    createTimer: () => (data) => frameSize * countBlocks(data),
    createDecoder() {
      // A demuxer may learn the delay only after it has opened the stream, and then gives a copy another config.
      return new AacPacketDecoder(setup, -(this.config.delay ?? 0), warn);
    },
  };
}
