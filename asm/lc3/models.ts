// The numbers of the arithmetic coder's models, and how a pair of lines picks one.

import { costOf, defineModels } from '../entropy/arithmetic-model';
import { Bytes, Words } from '../memory/views';
import { Mode } from './mode';
import {
  CONTEXT_MODELS,
  SPECTRUM_FREQUENCIES,
  TNS_COEFFICIENT_FREQUENCIES,
  TNS_ORDER_FREQUENCIES,
} from './tables/models';

export const TNS_ORDER_MODEL = 64;
export const TNS_COEFFICIENT_MODEL = 66;
export const ESCAPE = 16;
/** Added to the context in the upper half of the spectrum. */
export const UPPER_HALF = 256;

/** Indexed like `CONTEXT_MODELS`: the cost of the 0 to 3 escapes that lead to each entry. */
export const escapeCosts = changetype<Words>(memory.data(4096 * 2, 16));

export function prepareModels(): void {
  defineModels(0, 64, SPECTRUM_FREQUENCIES);
  defineModels(TNS_ORDER_MODEL, 2, TNS_ORDER_FREQUENCIES);
  defineModels(TNS_COEFFICIENT_MODEL, 8, TNS_COEFFICIENT_FREQUENCIES);
  for (let entry = 0; entry < 4096; entry++) {
    if (entry % 4 === 0) continue;
    escapeCosts[entry] = escapeCosts[entry - 1] + u16(costOf(CONTEXT_MODELS[entry - 1], ESCAPE));
  }
}

/** Added to every context of a frame: larger frames have models of their own. */
export function rateContext(mode: Mode, bytes: i32): i32 {
  return mode.rateIndex < 5 && bytes > 20 * (1 + mode.rateIndex) ? 512 : 0;
}

/** The pairs of lines in the lower half of the spectrum. */
export function lowerPairs(mode: Mode): i32 {
  return (mode.lines >> 2) + 1;
}

/** The symbols of a frame and their models, in the order in which they are coded. */
@unmanaged
export class SymbolList {
  count: i32;

  @inline
  get models(): Bytes {
    return changetype<Bytes>(this).from(16);
  }

  @inline
  get symbols(): Bytes {
    return this.models.from(MAX_SYMBOLS);
  }

  @inline
  append(model: i32, symbol: i32): void {
    this.models[this.count] = u8(model);
    this.symbols[this.count++] = u8(symbol);
  }
}

/** An escape takes two raw bits, so a frame has at most 2500 of them, besides 480 pairs and TNS. */
const MAX_SYMBOLS = 3584;
export const symbolList = changetype<SymbolList>(memory.data(16 + 2 * MAX_SYMBOLS, 16));
