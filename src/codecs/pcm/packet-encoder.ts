// Turns audio into packets of little-endian PCM.

import { checkBoolean, checkChoice } from '../../../bindings/checks.js';
import type { EncoderFactory, PacketEncoder } from '../../core/codec.js';
import { toReplayGain } from '../../metadata/gain-tags.js';
import { SAMPLE_BITS, type SampleBits, SampleEncoder } from '../../pcm/sample-encoder.js';
import { usualMask } from '../../pcm/speakers.js';

/** `encoding` names what `samples` makes. */
export function pcmPacketEncoder(
  input: PacketEncoder['input'],
  encoding: string,
  samples: Pick<SampleEncoder, 'encode'>,
): PacketEncoder {
  let position = 0;
  return {
    config: { codec: 'pcm', ...input, encoding },
    input,
    encode(planes) {
      const duration = planes[0].length;
      position += duration;
      return [{ data: samples.encode(planes), position: position - duration, duration }];
    },
    end: () => [],
    dispose() {},
  };
}

export const pcmEncoding: EncoderFactory<{ readonly bits?: SampleBits | number; readonly dither?: boolean }> =
  {
    options: ['bits', 'dither'],
    inherit: toReplayGain,
    create(source, options) {
      const { sampleRate = source.sampleRate, channels = source.channels } = options;
      const bits = checkChoice('bits', options.bits ?? 16, SAMPLE_BITS);
      const channelMask = channels === source.channels ? source.channelMask : usualMask(channels);
      return pcmPacketEncoder(
        { sampleRate, channels, channelMask },
        bits === 'f32' ? 'f32le' : `s${bits}le`,
        new SampleEncoder(bits, checkBoolean('dither', options.dither ?? false)),
      );
    },
  };
