import { CodecError } from '../../bindings/error.js';
import type { VorbisPacket } from '../../bindings/vorbis/encoder.js';
import { VorbisEncoder } from '../codecs/vorbis/encoder.js';
import { escaped, pack } from '../containers/bytes.js';
import { toVorbisOrder } from '../containers/speakers.js';
import type { TimedEncoder } from './timed-encoder.js';

/** Mediabunny's presets are bitrates for any format. Where libvorbis has none such, a quality near it serves. */
function createEncoder({
  sampleRate,
  numberOfChannels: channels,
  bitrate,
  bitrateMode,
}: AudioEncoderConfig): VorbisEncoder {
  const limits = bitrateMode === 'constant' ? { minBitrate: bitrate, maxBitrate: bitrate } : {};
  try {
    return new VorbisEncoder({ sampleRate, channels, bitrate, ...limits });
  } catch (error) {
    if (!bitrate || !(error instanceof CodecError && error.code === 'invalid-argument')) throw error;
    // Quality 3 takes about 1.3 bits for a sample, and twice as many give 3.6 more.
    const quality = 3 + 3.6 * Math.log2(bitrate / (1.3 * Math.min(sampleRate, 48000) * channels));
    return new VorbisEncoder({
      sampleRate,
      channels,
      quality: Math.min(Math.max(Math.round(quality), -1), 10),
    });
  }
}

export function vorbisEncoder(config: AudioEncoderConfig): TimedEncoder {
  const encoder = createEncoder(config);
  const lacing = encoder.headers
    .slice(0, 2)
    .map(({ length }) => pack(escaped('%ff').repeat(length / 255), [1, length % 255]));
  let position = 0;
  function timed(data: VorbisPacket) {
    const start = Math.min(position, data.granule);
    position = data.granule;
    return { data, start, end: position };
  }
  return {
    sampleRate: encoder.sampleRate,
    description: pack([1, 2], ...lacing, ...encoder.headers),
    push: (planes) => encoder.push(toVorbisOrder(planes)).map(timed),
    flush: () => encoder.flush().map(timed),
    dispose: () => encoder.dispose(),
  };
}
