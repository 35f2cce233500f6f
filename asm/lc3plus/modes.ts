// LC3's modes, and those that only LC3plus has: 1.25 ms, and 7.5 ms in high resolution.

import { sinTurns } from '../dsp/math';
import { Mode } from '../lc3/mode';
import { Bytes, Floats } from '../memory/views';
import {
  WIDTHS_1P25MS_16K,
  WIDTHS_1P25MS_24K,
  WIDTHS_1P25MS_32K,
  WIDTHS_1P25MS_48K,
  WIDTHS_7P5MS_48K_HR,
  WIDTHS_7P5MS_96K_HR,
  WINDOW_7P5MS_48K_HR,
  WINDOW_7P5MS_96K_HR,
} from './tables/modes';

const sineWindow = changetype<Floats>(memory.data(120 * 4, 16));

function shortWidths(rateHz: i32): Bytes {
  if (rateHz === 16000) return WIDTHS_1P25MS_16K;
  if (rateHz === 24000) return WIDTHS_1P25MS_24K;
  return rateHz === 32000 ? WIDTHS_1P25MS_32K : WIDTHS_1P25MS_48K;
}

/** The caller has checked that the combination exists. Null means that memory ran out. */
export function modeOf(steps: i32, rateHz: i32, highResolution: bool): Mode | null {
  if (steps === 0) {
    const length = rateHz / 400;
    for (let n = 0; n < length; n++) sineWindow[n] = f32(sinTurns(f64(2 * n + 1) / f64(4 * length)));
    return Mode.withTables(steps, rateHz, false, shortWidths(rateHz), sineWindow);
  }
  if (steps !== 3 || !highResolution) return Mode.of(steps, rateHz, highResolution);
  if (rateHz === 48000) return Mode.withTables(steps, rateHz, true, WIDTHS_7P5MS_48K_HR, WINDOW_7P5MS_48K_HR);
  return Mode.withTables(steps, rateHz, true, WIDTHS_7P5MS_96K_HR, WINDOW_7P5MS_96K_HR);
}

/** The longest pitch lag, 228 samples at 12.8 kHz, rounded up. */
export function longestLag(mode: Mode): i32 {
  return (57 * mode.rateHz + 3199) / 3200;
}
