// A lost frame gets the last sound spectrum with random signs, which is weaker at each further loss.

import { flipSigns, mul, splat } from '../../dsp/simd';
import { gainOf } from '../quantizer';
import { Sequence } from '../syntax';
import { Channel } from './channel';
import { nextRandom, seedRandom } from './noise';

/** So many lost frames in a row have sound, each 3 dB less than the one before. */
const AUDIBLE_LOSSES = 8;

/** Keeps the spectrum that has just been transformed. */
export function keepSpectrum(channel: Channel): void {
  const spectrum = channel.spectrum;
  channel.spectrum = channel.lastSpectrum;
  channel.lastSpectrum = spectrum;
  channel.lastIsShort = channel.isShort;
  channel.losses = 0;
}

export function concealSpectrum(channel: Channel, frameLength: i32): void {
  const losses = min(channel.losses + 1, AUDIBLE_LOSSES + 1);
  const gain = splat(losses > AUDIBLE_LOSSES ? 0 : gainOf(2 - 2 * losses));
  // Short windows hold an attack, which must not come twice. So only the last of them is repeated.
  const size = channel.lastIsShort ? frameLength >> 3 : frameLength;
  const source = channel.lastSpectrum.from(frameLength - size);
  let state = seedRandom(losses);
  for (let at = 0; at < frameLength; at += size) {
    for (let n = 0; n < size; n += 4) {
      state = nextRandom(state);
      channel.spectrum.setVec(at + n, flipSigns(mul(source.vec(n), gain), state));
    }
  }
  channel.losses = losses;
  channel.sequence = channel.lastIsShort ? Sequence.EightShort : Sequence.Long;
  channel.shape = channel.endShape;
}
