// From a spectrum to samples (ISO/IEC 14496-3, 4.6.11).
//
// The DCT of a window is its samples backwards, from the middle of its falling slope to the middle of its rising one,
// with what lies beyond folded in. Where two windows cross, a rotation of the values on both sides unfolds them. The
// seven crossings between short windows are undone first, and then the frame is like one of a long window.

import { mul, mulAdd, mulSub, reversed } from '../../dsp/simd';
import { Floats } from '../../memory/views';
import { longDct, prepareLongDct } from '../long-dct';
import { peakBits } from '../peak';
import { MAX_LINES, Sequence } from '../syntax';
import { Transforms } from '../transforms';
import { Channel } from './channel';

/** A full-scale sample in the units of the spectrum. */
const FULL_SCALE: f32 = 32768;

/** Encoders are not given audio that is 18 dB above full scale, so a frame that loud is damaged. */
export const LOUDEST: f32 = 8;

const folded = changetype<Floats>(memory.data(MAX_LINES * 4, 16));

export function prepareFilterBank(): void {
  prepareLongDct(1 / (FULL_SCALE * f32(MAX_LINES)));
}

/** Unfolds `half` values on each side of a crossing in place. They run backwards in time. */
function unfoldInPlace(crossing: Floats, slope: Floats, half: i32): void {
  for (let i = 0; i < half; i += 4) {
    const earlier = crossing.vec(i);
    const later = reversed(crossing.vec(-4 - i));
    const high = slope.vec(i);
    const low = reversed(slope.vec(-4 - i));
    crossing.setVec(i, mulSub(mul(earlier, high), later, low));
    crossing.setVec(-4 - i, reversed(mulAdd(mul(earlier, low), later, high)));
  }
}

/** Returns the peak of the folded samples, as `peakBits` does. */
function fold(channel: Channel, transforms: Transforms): i32 {
  const length = transforms.frameLength;
  if (length === MAX_LINES && !channel.isShort) return longDct(channel.spectrum, folded);
  const dct = channel.isShort ? transforms.short : transforms.long;
  const size = dct.size;
  for (let at = 0; at < length; at += size) {
    const end = folded.from(length - at);
    dct.transform(channel.spectrum.from(at), end.from(-size), -1 / (FULL_SCALE * f32(size)));
    if (at > 0) unfoldInPlace(end, transforms.slope(channel.shape, true), size >> 1);
  }
  return peakBits(folded, length);
}

/** Transforms the channel's spectrum. Returns false if it is too loud to be sound, or is not finite. */
export function transform(channel: Channel, transforms: Transforms): bool {
  return fold(channel, transforms) <= reinterpret<i32>(LOUDEST);
}

/** Joins what `transform` has left to the frame before, and writes a frame of samples. */
export function overlap(channel: Channel, transforms: Transforms, output: Floats): void {
  const half = transforms.frameLength >> 1;
  // Where two windows disagree on the slope between them, the short one is taken.
  const slope = transforms.slope(
    channel.endShape,
    channel.endsShort || channel.sequence >= Sequence.EightShort,
  );
  const kept = channel.overlap;
  const crossing = output.from(half);
  const top = folded.from(2 * half - 4);
  for (let i = 0; i < half; i += 4) {
    const earlier = kept.vec(i);
    const later = reversed(top.vec(-i));
    const high = slope.vec(i);
    const low = reversed(slope.vec(-4 - i));
    crossing.setVec(-4 - i, reversed(mulSub(mul(earlier, high), later, low)));
    crossing.setVec(i, mulAdd(mul(earlier, low), later, high));
    kept.setVec(i, folded.vec(i));
  }
  channel.endsShort = channel.sequence === Sequence.Start || channel.isShort;
  channel.endShape = channel.shape;
}
