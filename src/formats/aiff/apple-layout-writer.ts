// Writes Apple's channel layout, for AIFF and CAF files.

import { type Bytes, packBigEndian } from '../../core/bytes.js';
import type { CodecConfig } from '../../core/packet.js';
import { usualMask } from '../../pcm/speakers.js';
import { USES_MASK } from './apple-layout.js';

/** The layout of channels that are for no speakers. */
const DISCRETE = 147;

/** A layout by its number, such as 101 for stereo. */
export function taggedLayout(tag: number, channels: number): Bytes {
  return packBigEndian([2, tag], [2, channels], [8, 0]);
}

/** The layout of PCM in the order of WAV, whose mask Apple shares. Plain mono and stereo need none. */
export function pcmLayout({ channels, channelMask = usualMask(channels) }: CodecConfig): Bytes | undefined {
  if (channels <= 2 && (channelMask || usualMask(channels)) === usualMask(channels)) return undefined;
  return channelMask
    ? packBigEndian([4, USES_MASK], [4, channelMask], [4, 0])
    : taggedLayout(DISCRETE, channels);
}
