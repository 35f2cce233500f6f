// The middle of a frame, where its two ends meet, holds the highest lines. In a slot with a fragile
// part, those bytes move to the front, where that part lies, so that damage to it costs only treble.
//
// No field says where they came from. They are the bytes that a decoder has not yet touched at the
// moment when as many are left as the fragile part has.

import { intervalOf, PRECISION, renormalisation } from '../entropy/arithmetic-model';
import { Frame } from '../lc3/frame';
import { magnitudes } from '../lc3/lines';
import { ESCAPE, SymbolList, TNS_ORDER_MODEL } from '../lc3/models';
import { Bytes } from '../memory/views';

/** Goes through the symbols that were just coded as a decoder would, until it has touched `outer` bytes. */
function blockStart(frame: Frame, list: SymbolList, sideBits: i32, outer: i32): i32 {
  let range: u32 = 0xffffff;
  let codeBytes = 3;
  let rawBits = sideBits + 7;
  let line = 0;
  let escaped = 0;
  const lsbMode = i32(frame.lsbMode);
  for (let i = 0; i < list.count; i++) {
    const model = i32(list.models[i]);
    const symbol = i32(list.symbols[i]);
    range = (range >>> PRECISION) * intervalOf(model, symbol).width;
    const shift = renormalisation(range);
    range <<= shift;
    codeBytes += shift >>> 3;
    if (codeBytes + (rawBits >> 3) >= outer) return outer - (rawBits >> 3);
    if (model >= TNS_ORDER_MODEL) continue;

    const escapes = i32(symbol === ESCAPE);
    const deferred = lsbMode & escaped;
    const signs = i32(magnitudes[line] >> deferred !== 0) + i32(magnitudes[line + 1] >> deferred !== 0);
    rawBits += select(2 - 2 * (lsbMode & ~escaped), signs, escapes);
    line += 2 - 2 * escapes;
    escaped = escapes;
  }
  return codeBytes;
}

/** `input` is the frame that was just coded from `list`. */
export function moveMiddleFirst(
  frame: Frame,
  list: SymbolList,
  sideBits: i32,
  count: i32,
  input: Bytes,
  output: Bytes,
): void {
  const start = blockStart(frame, list, sideBits, frame.bytes - count);
  output.copy(input.from(start), count);
  output.from(count).copy(input, start);
  output.from(start + count).copy(input.from(start + count), frame.bytes - start - count);
}
