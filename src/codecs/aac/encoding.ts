// AAC as the file functions encode it.

import { encoderHeap } from '../../../bindings/aac/encoder.js';
import type { EncoderFactory } from '../../core/codec.js';
import { withSmoothEdges } from '../smooth-edges.js';
import type { AacEncoderSettings } from './encoder-settings.js';
import { aacEncoding } from './packet-encoder.js';

/** Leaving out a first packet keeps the encoder's delay, which Apple's players assume where a format states none. */
const PACKET_FRAMES = 1024;

export const gaplessAacEncoding: EncoderFactory<AacEncoderSettings> = /* @__PURE__ */ withSmoothEdges(
  aacEncoding,
  encoderHeap,
  PACKET_FRAMES,
);
