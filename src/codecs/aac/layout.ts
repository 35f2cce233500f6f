// Which element of a frame feeds which speaker: by a channel configuration, or by a program config element.

import type { AacElement } from '../../../bindings/aac/decoder.js';
import {
  BACK_CENTER,
  BACK_LEFT,
  BACK_RIGHT,
  FRONT_CENTER,
  FRONT_LEFT,
  FRONT_RIGHT,
  LOW_FREQUENCY,
  SIDE_LEFT,
  SIDE_RIGHT,
  speakersOf,
  usualMask,
} from '../../pcm/speakers.js';
import type { BitReader } from './bits.js';

/** The types of the elements that have speakers. See asm/aac/syntax.ts. */
export const SINGLE = 0;
export const PAIR = 1;
export const LFE = 3;

export interface AacLayout {
  /** The number of its channel configuration, if it has one. */
  readonly channelConfig?: number;
  readonly channels: number;
  /** 0 if some channel has no speaker among those of WAV. The channels are then in the order of the elements. */
  readonly channelMask: number;
  /** In the order in which a frame has them. */
  readonly elements: readonly AacElement[];
}

/** An element, with the mask of its speakers. That is 0 until they are known. */
interface Seat {
  readonly type: number;
  readonly tag: number;
  speakers: number;
}

const FRONT = FRONT_LEFT | FRONT_RIGHT;
const SIDE = SIDE_LEFT | SIDE_RIGHT;
const BACK = BACK_LEFT | BACK_RIGHT;
const BESIDE_CENTER = 0xc0;
const TOP_FRONT = 0x5000;
const TOP_BACK = 0x28000;

/**
 * The speakers of each element, by channel configuration. The standard's number 7 has two pairs in front, but encoders
 * write the usual 7.1 with it, and decoders read it so.
 */
const CONFIGURATIONS: Readonly<Record<number, readonly number[]>> = {
  1: [FRONT_CENTER],
  2: [FRONT],
  3: [FRONT_CENTER, FRONT],
  4: [FRONT_CENTER, FRONT, BACK_CENTER],
  5: [FRONT_CENTER, FRONT, BACK],
  6: [FRONT_CENTER, FRONT, BACK, LOW_FREQUENCY],
  7: [FRONT_CENTER, FRONT, SIDE, BACK, LOW_FREQUENCY],
  11: [FRONT_CENTER, FRONT, BACK, BACK_CENTER, LOW_FREQUENCY],
  12: [FRONT_CENTER, FRONT, SIDE, BACK, LOW_FREQUENCY],
  14: [FRONT_CENTER, FRONT, BACK, LOW_FREQUENCY, TOP_FRONT],
};
/** Number 13 is 22.2, which has more speakers than WAV. These are the types of its elements. */
const TYPES_OF_22_2 = [0, 1, 1, 1, 1, 0, 3, 3, 0, 1, 1, 0, 1, 0, 0, 1];

const widthOf = (type: number): number => (type === PAIR ? 2 : 1);

function layoutOf(seats: readonly Seat[]): AacLayout {
  const channels = seats.reduce((sum, { type }) => sum + widthOf(type), 0);
  const all = speakersOf(seats.reduce((mask, { speakers }) => mask | speakers, 0));
  const isPlaced = all.length === channels;
  let next = 0;
  return {
    channels,
    channelMask: isPlaced ? all.reduce((mask, speaker) => mask | speaker, 0) : 0,
    elements: seats.map(({ type, tag, speakers }) => ({
      type,
      tag,
      places: isPlaced
        ? speakersOf(speakers).map((speaker) => all.indexOf(speaker))
        : Array.from({ length: widthOf(type) }, () => next++),
    })),
  };
}

/** Returns undefined for 0, which leaves the layout to a program config element, and for the reserved numbers. */
export function configuredLayout(channelConfig: number): AacLayout | undefined {
  if (channelConfig === 13) return { ...unplacedLayout(TYPES_OF_22_2), channelConfig };
  const seats = CONFIGURATIONS[channelConfig]?.map((speakers) => ({
    type: speakers === LOW_FREQUENCY ? LFE : speakersOf(speakers).length - 1,
    tag: -1,
    speakers,
  }));
  return seats && { ...layoutOf(seats), channelConfig };
}

/** Whether a frame with elements of these types fills the layout. An LFE may be coded as a single channel. */
export function fitsLayout({ elements }: AacLayout, types: readonly number[]): boolean {
  const pairs = (list: readonly number[]) => list.filter((type) => type === PAIR).length;
  return types.length === elements.length && pairs(types) === pairs(elements.map(({ type }) => type));
}

function findLayout(matches: (layout: AacLayout) => boolean): AacLayout | undefined {
  return [1, 2, 3, 4, 5, 6, 7, 11, 13, 14].map(configuredLayout).find((layout) => layout && matches(layout));
}

/** The channel configuration that has elements of these types in this order, if there is one. */
export function usualLayoutOfTypes(types: readonly number[]): AacLayout | undefined {
  const key = types.map(widthOf).join();
  return findLayout(({ elements }) => elements.map(({ type }) => widthOf(type)).join() === key);
}

export function usualLayoutOfChannels(count: number): AacLayout | undefined {
  return findLayout(({ channels }) => channels === count);
}

/** For elements whose speakers nothing states. Two single channels still play as left and right. */
export function unplacedLayout(types: readonly number[]): AacLayout {
  const isTwo = types.length === 2 && !types.includes(PAIR);
  return layoutOf(types.map((type, i) => ({ type, tag: -1, speakers: isTwo ? 1 << i : 0 })));
}

/** Gives `lone` to the single channel that has no partner, and the `pairs` to the others from the front on. */
function seatGroup(seats: readonly Seat[], lone: number, pairs: readonly number[]): void {
  const singles = seats.filter(({ type }) => type === SINGLE);
  const odd = singles.length % 2 === 0 ? undefined : singles.at(lone === FRONT_CENTER ? 0 : -1);
  const free = pairs.flatMap(speakersOf);
  for (const seat of seats)
    seat.speakers = seat === odd ? lone : free.splice(0, widthOf(seat.type)).reduce((a, b) => a | b, 0);
}

const countPairs = (seats: readonly Seat[]): number =>
  seats.reduce((sum, { type }) => sum + widthOf(type), 0) >> 1;

/**
 * ffmpeg's encoder gives itself away by naming the centre after the front pair. It codes the channels in WAV order,
 * whatever places it states for them, and states 6.1 with a pair at the back although it mostly has it at the sides.
 */
function inCodedOrder(seats: readonly Seat[], statedMask: number): AacLayout {
  const layout = layoutOf(seats.map((seat) => ({ ...seat, speakers: 0 })));
  const isSixOne = layout.channels === 7 && statedMask & LOW_FREQUENCY;
  return { ...layout, channelMask: isSixOne ? usualMask(7) : statedMask };
}

/** The comment of a program config states the height of each element if it starts with this byte. */
const HEIGHTS = 0xac;

export interface Program {
  readonly layout: AacLayout;
  /** The bit at which its fields end, and the padding before its comment starts. */
  readonly fieldsEnd: number;
}

/** Reads a program_config_element. Returns undefined if it is cut off or has no speakers. */
export function readProgram(bits: BitReader): Program | undefined {
  bits.position += 10;
  const counts = [4, 4, 4, 2, 3, 4].map((width) => bits.read(width));
  for (const width of [4, 4, 3]) if (bits.read(1)) bits.position += width;
  const [front, side, back, lfe] = counts
    .slice(0, 4)
    .map((length, group) =>
      Array.from(
        { length },
        (): Seat => ({ type: group < 3 ? bits.read(1) : LFE, tag: bits.read(4), speakers: 0 }),
      ),
    );
  const fieldsEnd = bits.position + 4 * counts[4] + 5 * counts[5];
  bits.position = 8 * Math.ceil(fieldsEnd / 8);
  const commentBits = 8 * bits.read(8);
  const end = bits.position + commentBits;
  const placed = [...front, ...side, ...back];
  const hasHeights = commentBits >= 16 + 2 * placed.length && bits.read(8) === HEIGHTS;
  const heights = placed.map(() => (hasHeights ? bits.read(2) : 0));
  bits.position = end;
  if (bits.left < 0 || placed.length + lfe.length === 0) return undefined;

  const at = (height: number, group: Seat[]) =>
    group.filter((seat) => heights[placed.indexOf(seat)] === height);
  const [ahead, beside, behind] = [front, side, back].map((group) => at(0, group));
  seatGroup(ahead, FRONT_CENTER, countPairs(ahead) > 1 ? [BESIDE_CENTER, FRONT] : [FRONT]);
  // ffmpeg's encoder writes the LFE as a single channel at the side.
  seatGroup(beside, LOW_FREQUENCY, [SIDE]);
  seatGroup(behind, BACK_CENTER, countPairs(behind) > 1 ? [SIDE, BACK] : [BACK]);
  seatGroup(at(1, front), 0x2000, [TOP_FRONT]);
  seatGroup(at(1, back), 0x10000, [TOP_BACK]);
  if (lfe.length > 0) lfe[0].speakers = LOW_FREQUENCY;
  const layout = layoutOf([...placed, ...lfe]);
  const isOfFfmpeg = front.map(({ type }) => type).join() === `${PAIR},${SINGLE}` && lfe.length === 0;
  return { layout: isOfFfmpeg ? inCodedOrder(placed, layout.channelMask) : layout, fieldsEnd };
}
