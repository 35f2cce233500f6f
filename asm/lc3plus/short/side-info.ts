// The fixed fields of a short frame. It has no bandwidth and no TNS.

import { BitReader, BitWriter, peekBits } from '../../entropy/bits';
import { Frame } from '../../lc3/frame';
import { Mode } from '../../lc3/mode';
import { readFirstFields, writeFirstFields } from '../../lc3/side-info';
import { Floats } from '../../memory/views';
import { Field, LagReceiver } from './lag-code';
import { decodeShortEnvelope } from './sns-codebook';

export function writeShortSideInfo(
  mode: Mode,
  frame: Frame,
  lag: Field,
  envelope: Field,
  writer: BitWriter,
): void {
  writeFirstFields(mode, frame, writer);
  writer.write(lag.value, lag.bits);
  writer.write(envelope.value, envelope.bits);
  writer.write(frame.noiseLevel, 3);
}

/** Returns false for a damaged frame. */
export function readShortSideInfo(
  mode: Mode,
  frame: Frame,
  lags: LagReceiver,
  reader: BitReader,
  scaleFactors: Floats,
): bool {
  if (!readFirstFields(mode, frame, reader) || !lags.read(reader, frame.pitch)) return false;
  const bits = decodeShortEnvelope(i32(peekBits(reader.bytes, reader.position)), lags.voicing, scaleFactors);
  reader.position += bits;
  frame.noiseLevel = reader.read(3);
  return bits !== 0;
}
