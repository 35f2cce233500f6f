// The speakers of a PCM track, from QuickTime's chan box or from ISO's chnl box (ISO/IEC 14496-12, section 12.2.4).

import { viewOf } from '../../core/bytes.js';
import type { CodecConfig } from '../../core/packet.js';
import { maskFor } from '../../pcm/speakers.js';
import { readAppleLayout } from '../aiff/apple-layout.js';
import { FULL_BOX_BYTES } from './boxes.js';

/** Apple's labels for the speaker positions of ISO/IEC 23091-3, from 0 on. A position that WAV lacks has 0. */
const LABELS = [1, 2, 3, 4, 5, 6, 7, 8, 33, 34, 9, 0, 0, 10, 11, 0, 0, 13, 15, 14, 16, 18, 17, 0, 0, 12];
/** The positions in the layouts of that standard, by their numbers. */
const LAYOUTS: Readonly<Record<number, readonly number[]>> = {
  1: [2],
  2: [0, 1],
  3: [2, 0, 1],
  4: [2, 0, 1, 10],
  5: [2, 0, 1, 4, 5],
  6: [2, 0, 1, 4, 5, 3],
  7: [2, 6, 7, 0, 1, 4, 5, 3],
  9: [0, 1, 10],
  10: [0, 1, 4, 5],
  11: [2, 0, 1, 4, 5, 10, 3],
  12: [2, 0, 1, 4, 5, 8, 9, 3],
  14: [2, 0, 1, 4, 5, 3, 17, 18],
};
const HAS_CHANNELS = 1;

/** Only version 0 is in use. Any other has channels without positions. */
function isoLabels(chnl: Uint8Array, channels: number): number[] {
  const [structure, layout] = chnl.subarray(FULL_BOX_BYTES);
  if (chnl[0] !== 0 || !(structure & HAS_CHANNELS)) return [];
  const listed = chnl.subarray(FULL_BOX_BYTES + 2, FULL_BOX_BYTES + 2 + channels);
  return Array.from(layout === 0 ? listed : (LAYOUTS[layout] ?? []), (position) => LABELS[position] ?? 0);
}

/** Returns Apple's layout that lists these labels: the tag 0, no mask, a count, and 20 bytes for each channel. */
function appleLayoutOf(labels: readonly number[]): Uint8Array {
  const layout = new Uint8Array(12 + 20 * labels.length);
  viewOf(layout).setUint32(8, labels.length);
  for (const [i, label] of labels.entries()) viewOf(layout).setUint32(12 + 20 * i, label);
  return layout;
}

/** Without either box, the channels are taken as in WAV. */
export function speakersOf(
  chan: Uint8Array | undefined,
  chnl: Uint8Array | undefined,
  channels: number,
): Pick<CodecConfig, 'channelMask' | 'places'> {
  const stated = chan?.subarray(FULL_BOX_BYTES) ?? (chnl && appleLayoutOf(isoLabels(chnl, channels)));
  const layout = stated && readAppleLayout(stated, channels);
  return {
    channelMask: maskFor(channels, layout?.channelMask),
    ...(layout?.places && { places: layout.places }),
  };
}
