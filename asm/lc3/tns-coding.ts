// Temporal noise shaping: orders and coefficients in the arithmetic code.

import { ArithmeticDecoder } from '../entropy/arithmetic-decoder';
import { COST_SHIFT, costOf } from '../entropy/arithmetic-model';
import { Frame } from './frame';
import { Mode } from './mode';
import { SymbolList, TNS_COEFFICIENT_MODEL, TNS_ORDER_MODEL } from './models';
import { tnsFilterCount, tnsMaxOrder, usesLpcWeighting } from './tns-layout';

function orderModel(mode: Mode, frame: Frame): i32 {
  return TNS_ORDER_MODEL + i32(usesLpcWeighting(mode, frame.bytes));
}

/** Starts `list` with the symbols of the filters, and returns their bits, flags included. */
export function listTnsSymbols(mode: Mode, frame: Frame, list: SymbolList): i32 {
  list.count = 0;
  let bits = 0;
  for (let index = 0; index < tnsFilterCount(mode, frame.bandwidth); index++) {
    const filter = frame.tns(index);
    const first = list.count;
    if (filter.order !== 0) list.append(orderModel(mode, frame), filter.order - 1);
    for (let k = 0; k < filter.order; k++) list.append(TNS_COEFFICIENT_MODEL + k, filter.indices[k] + 8);
    let cost = (1 << COST_SHIFT) - 1;
    for (let i = first; i < list.count; i++) cost += costOf(list.models[i], list.symbols[i]);
    bits += 1 + (cost >> COST_SHIFT);
  }
  return bits;
}

/** With fewer bits than this for the spectrum, TNS has to give way. */
const MIN_SPECTRUM_BITS = 12;

/** Starts `list`, and returns what the filters leave of the `available` bits. */
export function budgetAfterTns(mode: Mode, frame: Frame, available: i32, list: SymbolList): i32 {
  let budget = available - listTnsSymbols(mode, frame, list);
  for (let filter = 1; filter >= 0 && budget < MIN_SPECTRUM_BITS; filter--) {
    frame.tns(filter).order = 0;
    budget = available - listTnsSymbols(mode, frame, list);
  }
  return budget;
}

/** Reads the filters whose flag has set their order to 1. Returns false for a damaged frame. */
export function decodeTnsFilters(mode: Mode, frame: Frame, decoder: ArithmeticDecoder): bool {
  for (let index = 0; index < tnsFilterCount(mode, frame.bandwidth); index++) {
    const filter = frame.tns(index);
    if (filter.order === 0) continue;
    filter.order = decoder.decode(orderModel(mode, frame)) + 1;
    if (filter.order === 0 || filter.order > tnsMaxOrder(mode)) return false;
    for (let k = 0; k < filter.order; k++) {
      const symbol = decoder.decode(TNS_COEFFICIENT_MODEL + k);
      if (symbol < 0) return false;
      filter.indices[k] = symbol - 8;
    }
  }
  return true;
}
