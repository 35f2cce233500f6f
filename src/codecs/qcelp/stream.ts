// QCELP as the pipeline sees it.

import type { CodecStream, StreamContext } from '../../core/codec.js';
import type { CodecConfig } from '../../core/packet.js';
import { frameStream } from '../frame-stream.js';
import { QcelpDecoder, type QcelpDecoderOptions } from './decoder.js';
import { FRAME_SIZE, QCELP_CONFIG, SAMPLE_RATE } from './packets.js';

/** The decoder's gains depend on all that went before, so a seek decodes from the start, which is quick. */
export function openQcelpStream(
  _: CodecConfig,
  { warn }: StreamContext,
  options?: QcelpDecoderOptions,
): CodecStream {
  const frames = {
    sampleRate: SAMPLE_RATE,
    frameSize: FRAME_SIZE,
    preRoll: Number.POSITIVE_INFINITY,
    createDecoder: () => new QcelpDecoder(options),
  };
  return frameStream(QCELP_CONFIG, frames, warn);
}
