import type { OpusLayout } from '../../../bindings/opus/layout.js';
import type { CodecOptions } from '../codec.js';

export interface OpusOptions extends OpusLayout, CodecOptions {
  /** 2.5, 5, 10, 20 (the default), 40, 60, 80, 100 or 120. */
  readonly frameDurationMs?: number;
}

export const CONFIG_OPTIONS = [
  'sampleRate',
  'channels',
  'frameDurationMs',
  'mappingFamily',
  'streams',
  'coupledStreams',
  'mapping',
  'pcmFormat',
];
export const FRAME_DURATIONS: readonly number[] = [2.5, 5, 10, 20, 40, 60, 80, 100, 120];
