// From samples to a spectrum (ISO/IEC 14496-3, 4.6.11), with the choice between long and short windows.

import { foldFrame } from '../../dsp/folding';
import { Floats } from '../../memory/views';
import { findAttacks } from '../../psychoacoustics/attacks';
import { longDct, prepareLongDct } from '../long-dct';
import { ElementType, MAX_LINES, Sequence } from '../syntax';
import { Transforms } from '../transforms';
import { Channel } from './channel';
import { Element } from './element';
import { FULL_SCALE, SHORT_LINES, SHORT_WINDOWS } from './mode';
import { settings } from './tuning';

/** Where the first short window starts within a long one. */
const SHORT_START = (MAX_LINES - SHORT_LINES) / 2;
/** An attack from this sample on is left to the next frame. It is where the last short window of this frame ends. */
const NEXT_FRAME = SHORT_START + MAX_LINES + SHORT_LINES;

const folded = changetype<Floats>(memory.data(MAX_LINES * 4 + 32, 16) + 16);
const otherFolded = changetype<Floats>(memory.data(MAX_LINES * 4, 16));

export function prepareFilterBank(): void {
  prepareLongDct(FULL_SCALE * 2);
}

function hasAttackAhead(channel: Channel): bool {
  const samples = channel.samples.from(NEXT_FRAME);
  return findAttacks(channel.detector, settings, samples, SHORT_WINDOWS, SHORT_LINES) !== 0;
}

/** Moves on to the windows of the next frame. An LFE has only long ones. */
export function chooseWindows(element: Element): void {
  if (element.type === ElementType.LowFrequency) return;
  const hasAttack = element.isAttackAhead;
  let isAhead = hasAttackAhead(element.left);
  if (element.isPair && hasAttackAhead(element.right)) isAhead = true;
  element.isAttackAhead = isAhead;
  // No long window has two short slopes, so a frame between two attacks is short too.
  if (element.sequence === Sequence.Start || element.isShort)
    element.sequence = hasAttack || isAhead ? Sequence.EightShort : Sequence.Stop;
  else element.sequence = isAhead ? Sequence.Start : Sequence.Long;
}

/** Folds a window of twice `size` samples. The slopes are given by their middles. */
function fold(samples: Floats, size: i32, rising: Floats, falling: Floats): void {
  const half = size >> 1;
  foldFrame(samples, size, rising.from(-half), half, folded);
  if (rising === falling) return;
  foldFrame(samples, size, falling.from(-half), half, otherFolded);
  folded.copy(otherFolded, half);
}

/** Fills the channel's spectrum. */
export function transform(element: Element, channel: Channel, transforms: Transforms): void {
  const sequence = element.sequence;
  const rising = transforms.slope(element.shape, sequence >= Sequence.EightShort);
  const falling = transforms.slope(element.shape, sequence === Sequence.Start || element.isShort);
  if (!element.isShort) {
    fold(channel.samples, MAX_LINES, rising, falling);
    longDct(folded, channel.spectrum);
    return;
  }
  for (let at = 0; at < MAX_LINES; at += SHORT_LINES) {
    fold(channel.samples.from(SHORT_START + at), SHORT_LINES, rising, falling);
    transforms.short.transform(folded, channel.spectrum.from(at), -2 * FULL_SCALE);
  }
}
