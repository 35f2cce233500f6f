import { checkBoolean, checkChoice } from '../../../bindings/checks.js';
import { resampledLength } from '../../codecs/pcm/rate-converter.js';
import { SAMPLE_BITS, SampleEncoder } from '../../codecs/pcm/sample-encoder.js';
import { toReplayGain } from '../../containers/gain-tags.js';
import { usualMask } from '../../containers/speakers.js';
import type { Task } from '../../containers/task.js';
import { readWav } from '../../containers/wav/read.js';
import { wavHeader } from '../../containers/wav/write.js';
import type { Reading, WritableFormat } from '../format.js';
import type { Track } from '../track.js';
import { PcmTrack } from './pcm-track.js';

export function* openWav({ reader, warn, ignoresLength }: Reading): Task<Track> {
  return new PcmTrack('wav', reader, yield* readWav(reader, warn, ignoresLength), warn);
}

export const wav: WritableFormat = {
  options: ['tags', 'bits', 'dither'],
  inherit: toReplayGain,
  create(source, options, { tags }) {
    const { sampleRate = source.sampleRate, channels = source.channels } = options;
    const bits = checkChoice('bits', options.bits ?? 16, SAMPLE_BITS);
    const encoder = new SampleEncoder(bits, checkBoolean('dither', options.dither ?? false));
    const channelMask = channels === source.channels ? source.channelMask : usualMask(channels);
    const format = {
      sampleRate,
      channels,
      channelMask,
      bits: bits === 'f32' ? 32 : bits,
      float: bits === 'f32',
    };
    const header = wavHeader(
      format,
      tags,
      resampledLength(source.length ?? 0, source.sampleRate, sampleRate),
    );
    let odd = 0;
    return {
      input: { sampleRate, channels, channelMask },
      needsLength: false,
      header,
      write(planes) {
        const bytes = encoder.encode(planes);
        odd ^= bytes.length & 1;
        return [bytes];
      },
      end: () => [new Uint8Array(odd)],
      dispose() {},
    };
  },
};
