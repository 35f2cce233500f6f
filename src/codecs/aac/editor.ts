// Makes silent frames of AAC, to fill the gaps in a stream that is copied.

import type { CodecStream, PacketEditor } from '../../core/codec.js';
import { type BitField, packBits } from './bits.js';
import { readAacConfig } from './config.js';
import { type AacLayout, PAIR } from './layout.js';
import { setUpAac } from './setup.js';

const END: BitField = [3, 7];
/** A global gain, and then zeros: a long window with no bands, no pulses, no TNS and no gain control. */
const SILENT_CHANNEL: readonly BitField[] = [
  [8, 100],
  [14, 0],
];

/** A decoder of HE-AAC only upsamples a frame that has no SBR, so the same frame serves there. */
function silentBlock({ elements }: AacLayout): Uint8Array {
  const fields = elements.flatMap(({ type, tag }, index): BitField[] => [
    [3, type],
    [4, tag >= 0 ? tag : elements.slice(0, index).filter((other) => other.type === type).length],
    // The channels of a pair do not share their window.
    ...(type === PAIR ? [[1, 0] as const, ...SILENT_CHANNEL] : []),
    ...SILENT_CHANNEL,
  ]);
  return packBits([...fields, END]);
}

export function aacEditor({ config, grid }: CodecStream): PacketEditor {
  const silence = silentBlock(setUpAac(readAacConfig(config.description as Uint8Array), [], config).layout);
  return { filler: (frames) => (frames >= grid ? silence : undefined) };
}
