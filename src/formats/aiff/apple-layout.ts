// Apple's channel layout, which the CHAN chunk of an AIFF file holds: a tag, a mask, and a list of labels.

import { readUint } from '../../core/bytes.js';

/** The speakers in the order of their bits in a WAV mask. Apple's labels 1 to 11 are the same. */
const LETTERS = 'LRCElrxySab';

/**
 * The layouts from tag 100 on, with a letter for each channel: L, R and C in front, E for the LFE, l and r at the
 * back, x and y beside the centre, S behind, and a and b at the sides. "-" is a layout of no speakers.
 */
const TAGS = (
  'C LR LR LR - - LR - LRlr LRlrC LRlrCS - - LRC CLR LRCS CLRS LRClr LRlrC LCRlr CLRlr LRCElr LRlrCE LCRlrE ' +
  'CLRlrE LRCEabS LRCElrxy CxyLRlrE LRCEablr LRlrCExy - LRS LRab LRE LRES LRElr LRCE LRCES LRlrE LRabCS LRabClr ' +
  'CLRabS CLRabSE CLRablr CLRablrS - - - LRabCxy CE LCR LCRS LCRE LRSE LCRSE'
).split(' ');

const USES_LABELS = 0;
export const USES_MASK = 0x10000;
const LABEL_BYTES = 20;
const [REAR_LEFT, REAR_RIGHT] = [33, 34];

/** The bit number of each channel's speaker, or -1. */
function bitsOf(body: Uint8Array, channels: number): number[] {
  const field = (at: number) => readUint(body, at, 4, false);
  const tag = field(0);
  if (tag === USES_MASK)
    return Array.from({ length: 18 }, (_, bit) => bit).filter((bit) => field(4) & (1 << bit));
  if (tag !== USES_LABELS)
    return Array.from(TAGS[(tag >>> 16) - 100] ?? '', (letter) => LETTERS.indexOf(letter));
  const labels = Array.from({ length: Math.min(field(8), channels) }, (_, i) => field(12 + LABEL_BYTES * i));
  // Where there is a rear pair, the surround pair lies at the sides.
  const moved: Record<number, number> = labels.includes(REAR_LEFT)
    ? { 5: 10, 6: 11, [REAR_LEFT]: 5, [REAR_RIGHT]: 6 }
    : {};
  return labels.map((label) => moved[label] ?? label).map((label) => (label <= 18 ? label - 1 : -1));
}

/** `places` has, for each channel in WAV order, its place in the file. A mask of 0 stands for no positions. */
export function readAppleLayout(
  body: Uint8Array,
  channels: number,
): { channelMask: number; places?: number[] } {
  const bits = bitsOf(body, channels);
  if (new Set(bits).size !== channels || bits.length !== channels || bits.includes(-1))
    return { channelMask: 0 };
  return {
    channelMask: bits.reduce((mask, bit) => mask | (1 << bit), 0),
    places: bits.map((_, place) => place).sort((a, b) => bits[a] - bits[b]),
  };
}
