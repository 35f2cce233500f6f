import { OpusEncoder } from '../codecs/opus/encoder.js';
import { Resampler } from '../codecs/pcm/resampler.js';
import { writeOpusHead } from '../containers/opus-head.js';
import { toVorbisOrder } from '../containers/speakers.js';
import type { TimedEncoder } from './timed-encoder.js';

export function opusEncoder({
  sampleRate,
  numberOfChannels: channels,
  bitrate,
  bitrateMode,
}: AudioEncoderConfig): TimedEncoder {
  const encoder = new OpusEncoder({
    sampleRate: 48000,
    channels,
    bitrate: bitrate && Math.min(bitrate, 256_000 * channels),
    vbr: bitrateMode !== 'constant',
  });
  const resampler = new Resampler({ fromRate: sampleRate, toRate: 48000, channels });
  let [position, length] = [-encoder.delay, 0];
  function encode(planes: Float32Array[], last: boolean) {
    length += planes[0].length;
    return [...encoder.push(toVorbisOrder(planes)), ...(last ? encoder.flush() : [])].map((data) => {
      position += encoder.frameSize;
      return { data, start: position - encoder.frameSize, end: Math.min(position, length) };
    });
  }
  return {
    sampleRate: 48000,
    description: writeOpusHead({ ...encoder.config, sampleRate, preSkip: encoder.delay }),
    push: (planes) => encode(resampler.push(planes), false),
    flush() {
      const packets = encode(resampler.flush(), true);
      [position, length] = [-encoder.delay, 0];
      return packets;
    },
    dispose() {
      encoder.dispose();
      resampler.dispose();
    },
  };
}
