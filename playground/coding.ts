// From audio to a file and back, for each codec.

import { decodeAudio, encodeAudio } from 'timbrel';
import { CeltDecoder, CeltEncoder } from 'timbrel/celt';
import { joinPackets, splitPackets } from '../bench/framing.mjs';
import type { Format } from './codecs.js';

export interface Audio {
  readonly sampleRate: number;
  readonly channelData: Float32Array[];
}

interface Coding {
  encode(): Promise<Uint8Array<ArrayBuffer>> | Uint8Array<ArrayBuffer>;
  /** To the audio's own rate. */
  decode(file: Uint8Array): Promise<Audio> | Audio;
}

/** CELT has no file format, so each packet follows its 16-bit length. */
function celt({ sampleRate, channelData }: Audio, bitrate: number): Coding {
  const options = { sampleRate, channels: channelData.length, frameSize: 480, bitrate };
  return {
    encode() {
      const encoder = new CeltEncoder(options);
      return joinPackets([...encoder.push(channelData), ...encoder.flush()]);
    },
    decode(file) {
      const decoder = new CeltDecoder(options);
      const packets = splitPackets(file);
      const planes = channelData.map(() => new Float32Array(packets.length * options.frameSize));
      for (const [i, packet] of packets.entries())
        decoder.decodeInto(
          packet,
          planes.map((plane) => plane.subarray(i * options.frameSize)),
        );
      const end = decoder.delay + channelData[0].length;
      return { sampleRate, channelData: planes.map((plane) => plane.slice(decoder.delay, end)) };
    },
  };
}

/** `kilobits` are for each channel. QCELP has one. */
export function codingOf(audio: Audio, format: Format, kilobits: number): Coding {
  const bitrate = 1000 * kilobits * (format === 'qcp' ? 1 : audio.channelData.length);
  if (format === 'celt') return celt(audio, bitrate);
  return {
    encode: () => encodeAudio(audio, { format, bitrate }),
    decode: (file) => decodeAudio(file, { sampleRate: audio.sampleRate, lc3plus: format === 'lc3plus' }),
  };
}
