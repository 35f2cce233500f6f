import { CodecError } from '../../../bindings/error.js';
import { LC3_SAMPLE_RATES, Lc3Config, type Lc3Options } from '../../codecs/lc3/config.js';
import { Lc3Encoder } from '../../codecs/lc3/encoder.js';
import { MAX_LC3_PACKET_BYTES, writeLc3Header, writeLc3Packets } from '../../containers/lc3-file.js';
import type { FileEncoder, WritableFormat } from '../format.js';

export function lc3FileEncoder(options: Lc3Options): FileEncoder {
  const { sampleRate, pcmSampleRate, channels, frameDurationMs, highResolution, packetBytes } = new Lc3Config(
    options,
  );
  if (packetBytes > MAX_LC3_PACKET_BYTES) {
    const found = `${channels} channels at this bitrate make packets of ${packetBytes} bytes`;
    throw new CodecError('limit', `${found}, and an LC3 file holds ${MAX_LC3_PACKET_BYTES} at most.`);
  }
  const encoder = new Lc3Encoder(options);
  const format = {
    sampleRate,
    bitrate: encoder.bitrate,
    channels,
    frameDurationMs,
    highResolution,
    protected: false,
  };
  return {
    input: { sampleRate: pcmSampleRate, channels },
    needsLength: true,
    header: (length = 0) =>
      writeLc3Header({ ...format, length: Math.floor((length * sampleRate) / pcmSampleRate) }),
    write: (planes) => writeLc3Packets(encoder.push(planes)),
    end: () => writeLc3Packets(encoder.flush()),
    dispose: () => encoder.dispose(),
  };
}

export const lc3: WritableFormat = {
  options: ['bitrate', 'frameDurationMs', 'highResolution'],
  create(source, { sampleRate, channels = source.channels, bitrate, frameDurationMs, highResolution }) {
    const high = highResolution ?? (sampleRate ?? source.sampleRate) === 96000;
    const rates = high ? [48000, 96000] : LC3_SAMPLE_RATES.slice(0, -1);
    const nearest = rates.find((rate) => rate >= source.sampleRate) ?? rates[rates.length - 1];
    return lc3FileEncoder({
      sampleRate: sampleRate ?? nearest,
      channels,
      bitrate,
      frameDurationMs,
      highResolution: high,
    });
  },
};
