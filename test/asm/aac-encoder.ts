import { Book } from '../../asm/aac/codebooks';
import { Channel } from '../../asm/aac/encoder/channel';
import { prepareCodes } from '../../asm/aac/encoder/codes';
import { measureBand } from '../../asm/aac/encoder/demand';
import { Element } from '../../asm/aac/encoder/element';
import { prepareFilterBank, transform } from '../../asm/aac/encoder/filter-bank';
import { MULTIPLIERS, prepareMultipliers, trial, tryBand } from '../../asm/aac/encoder/quantize';
import { prepareDifferences } from '../../asm/aac/encoder/scale-factors';
import { chooseSections } from '../../asm/aac/encoder/sections';
import { ROUNDING } from '../../asm/aac/encoder/tuning';
import { ElementType, MAX_LINES, Sequence } from '../../asm/aac/syntax';
import { Transforms } from '../../asm/aac/transforms';
import { arena } from '../../asm/memory/arena';
import { allocate } from '../../asm/memory/heap';
import { Floats, Ints, Shorts, Words } from '../../asm/memory/views';

export { codesOf as aacCodesOf } from '../../asm/aac/encoder/codes';
export { estimateBits as estimateAacBits } from '../../asm/aac/encoder/demand';
export { extendPaths as extendAacPaths } from '../../asm/aac/encoder/scale-factors';
export { filterLines as filterAacLines } from '../../asm/aac/encoder/tns';

export function aacRounding(): f32 {
  return ROUNDING;
}

/** Makes the tables, and returns a single channel. */
export function createAacElement(): Element {
  prepareFilterBank();
  prepareCodes();
  prepareDifferences();
  prepareMultipliers();
  const bytes = Element.bytes() + Channel.bytes();
  const address = allocate(bytes);
  memory.fill(address, 0, bytes);
  arena.start(address, bytes);
  return Element.create(ElementType.Single);
}

export function transformAac(element: Element, samples: Floats, sequence: Sequence): Floats {
  element.sequence = sequence;
  element.left.samples.copy(samples, 2 * MAX_LINES);
  transform(element, element.left, changetype<Transforms>(Transforms.of(MAX_LINES)));
  return element.left.spectrum;
}

/** Gives the element a long window with `count` bands of `width` lines. */
function setBands(element: Element, lines: Floats, count: i32, width: i32): void {
  element.sequence = Sequence.Long;
  element.sentBands = count;
  element.left.lines.copy(lines, count * width);
  for (let index = 0; index < count; index++) {
    element.starts[index + 1] = (index + 1) * width;
    measureBand(element, element.left, index);
  }
}

/** Writes the bits in each book to `costs`, and the error and the energy to `sums`. */
export function tryAacBand(
  element: Element,
  lines: Floats,
  width: i32,
  factor: i32,
  costs: Words,
  sums: Floats,
): void {
  const channel = element.left;
  setBands(element, lines, 1, width);
  tryBand(channel.powers, channel.roots, width, MULTIPLIERS[factor], channel.bands.at(0).peak);
  trial.listCosts(costs);
  sums[0] = trial.error;
  sums[1] = trial.energy;
}

/** Quantizes all bands with one scale factor, writes their books, and returns the values. */
export function chooseAacSections(
  element: Element,
  lines: Floats,
  count: i32,
  width: i32,
  factor: i32,
  books: Ints,
): Shorts {
  const bands = element.left.bands;
  setBands(element, lines, count, width);
  for (let index = 0; index < count; index++) {
    bands.at(index).book = Book.Escape;
    bands.at(index).factor = factor;
  }
  chooseSections(element, element.left, 0);
  for (let index = 0; index < count; index++) books[index] = bands.at(index).book;
  return element.left.quantized;
}
