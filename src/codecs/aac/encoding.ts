// AAC as the file functions encode it.

import type { EncoderFactory } from '../../core/codec.js';
import { withSmoothEdges } from '../smooth-edges.js';
import type { AacEncoderSettings } from './encoder-settings.js';
import { aacEncoding } from './packet-encoder.js';

/** The delay stays this one packet, which is what players leave out where a format does not state the delay. */
const PACKET_FRAMES = 1024;

export const gaplessAacEncoding: EncoderFactory<AacEncoderSettings> = /* @__PURE__ */ withSmoothEdges(
  aacEncoding,
  PACKET_FRAMES,
);
