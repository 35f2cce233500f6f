// PCM, A-law, mu-law and ADPCM as the pipeline sees them.

import { concat } from '../../core/bytes.js';
import type { CodecStream } from '../../core/codec.js';
import type { CodecConfig } from '../../core/packet.js';
import { usualMask } from '../../pcm/speakers.js';
import { codingOf } from './coding.js';
import { SampleDecoder } from './sample-decoder.js';

export function openPcmStream(config: CodecConfig): CodecStream {
  const { codec, sampleRate, channels, channelMask = usualMask(channels), places } = config;
  const coding = codingOf(config);
  const { kind, blockBytes, blockFrames } = coding;
  const bits = codec !== 'pcm' ? 16 : kind === 'float' ? 'f32' : coding.bits;
  const wholeBlocks = (data: Uint8Array) => data.subarray(0, data.length - (data.length % blockBytes));
  return {
    config,
    format: { sampleRate, channels, channelMask, bits, lossless: true },
    // A block of QuickTime's ADPCM takes the low bits of its first sample from the block before it.
    preRoll: kind === 'ima-qt' ? Number.POSITIVE_INFINITY : 0,
    grid: blockFrames,
    createTimer: () => (data) => Math.floor(data.length / blockBytes) * blockFrames,
    createDecoder() {
      const decoder = new SampleDecoder(coding, channels);
      return {
        decode(packets) {
          const parts = packets.map(({ data }) => wholeBlocks(data));
          const planes = decoder.decode(parts.length === 1 ? parts[0] : concat(parts));
          return places?.map((place) => planes[place]) ?? planes;
        },
        dispose: () => decoder.dispose(),
      };
    },
  };
}
