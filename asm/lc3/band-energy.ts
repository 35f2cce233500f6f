import { firstLanes, mul, mulAdd, sumEach } from '../dsp/simd';
import { sumOf } from '../dsp/vector';
import { Floats } from '../memory/views';
import { MAX_BANDS, Mode } from './mode';

const partialSums = changetype<Floats>(memory.data(MAX_BANDS * 16, 16));

/** The mean square of each band. Entries past the last band, up to a whole vector, are undefined. */
export function bandEnergies(mode: Mode, spectrum: Floats, energies: Floats): void {
  const widths = mode.bandWidths;
  const bands = mode.bands;
  for (let band = 0; band < bands; band++) {
    const width = i32(widths[band]);
    const rest = (width - 1) & ~3;
    const last = v128.and(spectrum.vec(rest), firstLanes(width - rest));
    let sum = mul(last, last);
    for (let i = 0; i < rest; i += 4) sum = mulAdd(sum, spectrum.vec(i), spectrum.vec(i));
    partialSums.setVec(4 * band, sum);
    spectrum = spectrum.from(width);
  }
  for (let band = 0; band < bands; band += 4) {
    const sums = partialSums.from(4 * band);
    const counts = i32x4.extend_low_i16x8_u(v128.load8x8_u(widths.from(band).address));
    const total = sumEach(sums.vec(0), sums.vec(4), sums.vec(8), sums.vec(12));
    energies.setVec(band, f32x4.div(total, f32x4.convert_i32x4_s(counts)));
  }
}

/** Whether the top few bands hold nearly all the energy. TNS and the post-filter do harm to such signals. */
export function isNearNyquist(mode: Mode, energies: Floats): bool {
  const lowBands = mode.bands - (mode.steps === 4 || mode.isShort ? 2 : mode.steps + 1);
  let high: f32 = 0;
  for (let band = lowBands; band < mode.bands; band++) high += energies[band];
  return high > sumOf(energies, lowBands) * 30;
}
