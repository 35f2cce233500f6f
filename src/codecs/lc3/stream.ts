// LC3 as the pipeline sees it.

import type { CodecStream, StreamContext } from '../../core/codec.js';
import type { CodecConfig } from '../../core/packet.js';
import { frameStream } from '../frame-stream.js';
import { Lc3Config } from './config.js';
import { Lc3Decoder } from './decoder.js';
import { PRE_ROLL_SECONDS } from './sizes.js';

/** Where a higher rate of its own family is wanted, the codec itself gives that, as liblc3's decoder does. */
export function openLc3Stream(config: CodecConfig, { options, warn }: StreamContext): CodecStream {
  const { sampleRate, channels, frameDurationMs = 10, highResolution = false } = config;
  const coded = { sampleRate, channels, frameDurationMs, highResolution };
  const wanted = options.sampleRate ?? 0;
  const pcmSampleRate = new Lc3Config(coded).pcmSampleRates.includes(wanted) ? wanted : sampleRate;
  const { frameSize, delay } = new Lc3Config({ ...coded, pcmSampleRate });
  const frames = {
    sampleRate: pcmSampleRate,
    frameSize,
    preRoll: PRE_ROLL_SECONDS * pcmSampleRate,
    details: { frameDurationMs, highResolution },
    createDecoder: () => new Lc3Decoder({ ...coded, pcmSampleRate }),
  };
  return frameStream({ codec: 'lc3', ...coded, delay }, frames, warn);
}
