// Turns a WebCodecs config into one of the pipeline's encoders.

import { CodecError } from '../../bindings/error.js';
import type { AudioFormat, PacketEncoder } from '../core/codec.js';
import { usualMask } from '../pcm/speakers.js';

type EncoderMaker = (config: AudioEncoderConfig) => PacketEncoder;

function formatOf({ sampleRate, numberOfChannels: channels }: AudioEncoderConfig): AudioFormat {
  return { sampleRate, channels, channelMask: usualMask(channels) };
}

async function loadOpus(): Promise<EncoderMaker> {
  const { opusEncoding } = await import('../codecs/opus/encoding.js');
  return (config) =>
    opusEncoding.create(formatOf(config), {
      bitrate: config.bitrate && Math.min(config.bitrate, 256_000 * config.numberOfChannels),
      vbr: config.bitrateMode !== 'constant',
      vbrConstraint: true,
      decisionDelayMs: 0,
    });
}

/** Mediabunny's presets are bitrates for any format. Where libvorbis has none such, a quality near it serves. */
async function loadVorbis(): Promise<EncoderMaker> {
  const { vorbisEncoding } = await import('../codecs/vorbis/packet-encoder.js');
  return (config) => {
    const { sampleRate, numberOfChannels, bitrate, bitrateMode } = config;
    const limits = bitrateMode === 'constant' ? { minBitrate: bitrate, maxBitrate: bitrate } : {};
    try {
      return vorbisEncoding.create(formatOf(config), { bitrate, ...limits });
    } catch (error) {
      if (!bitrate || !(error instanceof CodecError && error.code === 'invalid-argument')) throw error;
      // Quality 3 takes about 1.3 bits for a sample, and twice as many give 3.6 more.
      const quality = 3 + 3.6 * Math.log2(bitrate / (1.3 * Math.min(sampleRate, 48000) * numberOfChannels));
      return vorbisEncoding.create(formatOf(config), {
        quality: Math.min(Math.max(Math.round(quality), -1), 10),
      });
    }
  };
}

export const ENCODER_MAKERS: Readonly<Record<string, () => Promise<EncoderMaker>>> = {
  opus: loadOpus,
  vorbis: loadVorbis,
};
