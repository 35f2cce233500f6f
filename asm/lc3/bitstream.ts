// The layout of a frame. The arithmetic code grows from its first byte, the raw bits from its last,
// and the residual fills the gap. Raw bits are handled in a reversed copy, where they run forwards.

import { ArithmeticDecoder } from '../entropy/arithmetic-decoder';
import { ArithmeticEncoder } from '../entropy/arithmetic-encoder';
import { BitReader, BitWriter, reverseBytes } from '../entropy/bits';
import { Bytes, Floats } from '../memory/views';
import { restoreLines, scaleLines } from './dequantizer';
import { Frame } from './frame';
import { Mode } from './mode';
import { SymbolList } from './models';
import { writeLowestBits, writeResidual } from './residual';
import { readSideInfo } from './side-info';
import { decodeSpectrum } from './spectrum-decoder';
import { listSpectrumSymbols, writeRawBits } from './spectrum-encoder';
import { decodeTnsFilters } from './tns-coding';

// The loops do not watch for the end of a frame; one that overruns is refused afterwards. These
// margins hold what 480 pairs of 23 symbols can read: 10 bits of code and 2 raw bits for each.
export const CODE_MARGIN = 14336;
const RAW_MARGIN = 3072;
export const reversedFrame = changetype<Bytes>(memory.data(CODE_MARGIN + RAW_MARGIN, 16)).from(CODE_MARGIN);

const writer = changetype<BitWriter>(memory.data(16, 16));
export const reader = changetype<BitReader>(memory.data(16, 16));
const encoder = changetype<ArithmeticEncoder>(memory.data(16, 16));
export const decoder = changetype<ArithmeticDecoder>(memory.data(16, 16));

/** Returns the writer for the side information, which comes first. */
export function startFrame(frame: Frame): BitWriter {
  reversedFrame.clear(frame.bytes);
  writer.start(reversedFrame);
  return writer;
}

/** `list` holds the TNS symbols, and `spectrum` has just been quantised. */
export function finishFrame(
  mode: Mode,
  frame: Frame,
  list: SymbolList,
  spectrum: Floats,
  inverseGain: f32,
  output: Bytes,
): void {
  const bytes = frame.bytes;
  listSpectrumSymbols(frame, list);
  encoder.start(bytes);
  encoder.encode(list.models, list.symbols, list.count);

  writeRawBits(frame, spectrum, writer);
  const spareBits = 8 * bytes - encoder.length - writer.position;
  if (frame.lsbMode) writeLowestBits(frame, spectrum, spareBits, writer);
  else writeResidual(mode, frame, spectrum, inverseGain, spareBits, writer);

  reverseBytes(reversedFrame, bytes, output);
  encoder.finish(output);
}

/** Fills `frame`, whose size is set, and `spectrum`. Returns false for a damaged frame. */
export function readFrame(mode: Mode, frame: Frame, input: Bytes, spectrum: Floats): bool {
  const bytes = frame.bytes;
  reverseBytes(input, bytes, reversedFrame);
  reader.start(reversedFrame);
  decoder.start(reversedFrame.from(bytes));
  if (!readSideInfo(mode, frame, reader)) return false;
  if (!decodeTnsFilters(mode, frame, decoder)) return false;
  if (!decodeSpectrum<i32>(mode, frame, decoder, reader, 0)) return false;
  const spareBits = 8 * bytes - decoder.length - reader.position;
  if (spareBits < 0) return false;
  restoreLines(mode, frame, spareBits, reader, spectrum);
  scaleLines(mode, frame, spectrum);
  return true;
}
