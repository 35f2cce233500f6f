import { Lc3Config, type Lc3Options } from '../../codecs/lc3/config.js';
import { Lc3Encoder } from '../../codecs/lc3/encoder.js';
import { LC3_FRAMING, writeLc3Header } from '../../containers/lc3-file.js';
import { usualMask } from '../../containers/speakers.js';
import type { FileEncoder, WritableFormat } from '../format.js';
import { codedFormat, headerFor } from './frame-writer.js';

export function lc3FileEncoder(options: Lc3Options): FileEncoder {
  const config = new Lc3Config(options);
  const { sampleRate, pcmSampleRate, channels } = config;
  const header = headerFor(config, false, LC3_FRAMING);
  const encoder = new Lc3Encoder(options);
  return {
    input: { sampleRate: pcmSampleRate, channels, channelMask: usualMask(channels) },
    needsLength: true,
    header: (length = 0) =>
      writeLc3Header({ ...header, length: Math.floor((length * sampleRate) / pcmSampleRate) }),
    write: (planes) => encoder.push(planes).flatMap(LC3_FRAMING.pack),
    end: () => encoder.flush().flatMap(LC3_FRAMING.pack),
    dispose: () => encoder.dispose(),
  };
}

export const lc3: WritableFormat = {
  options: ['bitrate', 'frameDurationMs', 'highResolution'],
  create: (source, options) => lc3FileEncoder(codedFormat(source, options)),
};
