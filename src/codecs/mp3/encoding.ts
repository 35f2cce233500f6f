// MP3 as the file functions encode it.

import { encoderHeap } from '../../../bindings/mp3/encoder.js';
import type { EncoderFactory } from '../../core/codec.js';
import { withSmoothEdges } from '../smooth-edges.js';
import type { Mp3EncoderSettings } from './encoder-settings.js';
import { mp3Encoding } from './packet-encoder.js';

export const gaplessMp3Encoding: EncoderFactory<Mp3EncoderSettings> = /* @__PURE__ */ withSmoothEdges(
  mp3Encoding,
  encoderHeap,
);
