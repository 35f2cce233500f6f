// Runs the stages of an element in order.

import { Book } from '../codebooks';
import { ElementType } from '../syntax';
import { Transforms } from '../transforms';
import { writeElement } from './bitstream';
import { measureBand } from './demand';
import { Element } from './element';
import { chooseWindows, transform } from './filter-bank';
import { groupWindows } from './groups';
import { Mode } from './mode';
import { rateNoise, substituteNoise } from './noise';
import { choosePath, tryFactors } from './scale-factors';
import { chooseSections } from './sections';
import { chooseStereo } from './stereo';
import { shapeNoise } from './tns';
import { findWeights } from './weights';

/** The standard gives an LFE 12 lines. At low sample rates they would not reach this frequency, so it gets more there. */
const LFE_LINES = 12;
const LFE_HZ: f32 = 200;

function countLines(element: Element, lowpassHz: f32): i32 {
  const mode = element.mode;
  if (element.type === ElementType.LowFrequency) return max(mode.linesBelow(LFE_HZ), LFE_LINES);
  return max(mode.linesBelow(lowpassHz), 1);
}

/** The stages that do not depend on the exact noise level. `scale` multiplies the weights for the likely one. */
export function analyzeElement(
  element: Element,
  long: Mode,
  short: Mode,
  transforms: Transforms,
  lowpassHz: f32,
  scale: f32,
): void {
  chooseWindows(element);
  element.mode = element.isShort ? short : long;
  element.lineCount = countLines(element, lowpassHz);
  element.bandCount = element.mode.bandsBelow(element.lineCount);
  for (let c = 0; c < element.channels; c++) {
    transform(element, element.channel(c), transforms);
    findWeights(element, element.channel(c));
  }
  if (element.type !== ElementType.LowFrequency) shapeNoise(element);
  groupWindows(element);
  for (let c = 0; c < element.channels; c++) {
    for (let index = 0; index < element.codedBands; index++) measureBand(element, element.channel(c), index);
    rateNoise(element, element.channel(c));
  }
  if (element.isPair) chooseStereo(element, scale);
}

function countSentBands(element: Element): i32 {
  let count = 0;
  for (let first = 0; first < element.codedBands; first += element.bandCount) {
    for (let place = count; place < element.bandCount; place++) {
      const books = element.left.bands.at(first + place).book | element.right.bands.at(first + place).book;
      if (books !== Book.Zero) count = place + 1;
    }
  }
  return count;
}

/** Quantizes and writes an element, with its weights multiplied by `scale`. It may be called again with another. */
export function codeElement(element: Element, scale: f32): void {
  for (let c = 0; c < element.channels; c++) tryFactors(element, c, scale);
  substituteNoise(element, scale);
  element.sentBands = countSentBands(element);
  for (let c = 0; c < element.channels; c++) {
    choosePath(element, c);
    for (let first = 0; first < element.codedBands; first += element.bandCount)
      chooseSections(element, element.channel(c), first);
  }
  writeElement(element);
}
