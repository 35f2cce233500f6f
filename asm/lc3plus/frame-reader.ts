// From a payload to `frame`, its scale factors and its lines, as far as they can be trusted.

import { reverseBytes } from '../entropy/bits';
import { decoder, reader, reversedFrame } from '../lc3/bitstream';
import { restoreLines } from '../lc3/dequantizer';
import { frame } from '../lc3/frame';
import { Mode } from '../lc3/mode';
import { isSilent } from '../lc3/noise';
import { readSideInfo } from '../lc3/side-info';
import { decodeEnvelope } from '../lc3/sns-codebook';
import { decodeSpectrum } from '../lc3/spectrum-decoder';
import { decodeTnsFilters } from '../lc3/tns-coding';
import { Floats } from '../memory/views';
import { fragileBlock } from './fragile-block';
import { Payload } from './payload';
import { LagReceiver } from './short/lag-code';
import { readShortSideInfo } from './short/side-info';

/** Returns the lines that are sound: all of the mode's, fewer if the rest are to be concealed, or 0 for a loss. */
export function readFrame(
  mode: Mode,
  payload: Payload,
  lags: LagReceiver,
  scaleFactors: Floats,
  lines: Floats,
): i32 {
  const bytes = payload.bytes;
  frame.bytes = bytes;
  reverseBytes(payload.data, bytes, reversedFrame);
  reader.start(reversedFrame);
  const described =
    bytes !== 0 &&
    (mode.isShort
      ? readShortSideInfo(mode, frame, lags, reader, scaleFactors)
      : readSideInfo(mode, frame, reader));
  if (!described) lags.lose();
  // A short frame has too few lines to be concealed in part.
  if (!described || (mode.isShort && (payload.isDamaged || payload.isRedundant))) return 0;
  if (!mode.isShort) decodeEnvelope(frame.sns, scaleFactors);

  const reordered = payload.fragileBytes > 0;
  decoder.start(reordered ? fragileBlock.open(payload, reader.position) : reversedFrame.from(bytes));
  if (!decodeTnsFilters(mode, frame, decoder)) return 0;
  const valid = reordered
    ? decodeSpectrum(mode, frame, decoder, reader, fragileBlock)
    : decodeSpectrum<i32>(mode, frame, decoder, reader, 0);
  if (!valid) return 0;

  let spareBits = 8 * bytes - decoder.length - reader.position;
  let sound = mode.lines;
  if (reordered) {
    if (fragileBlock.soundLines < 0) spareBits = fragileBlock.close(decoder.next, reader.position, spareBits);
    if (fragileBlock.soundLines >= 0) {
      sound = frame.lines = fragileBlock.soundLines;
      spareBits = 0;
    }
  }
  if (spareBits < 0 || sound === 0) return 0;
  restoreLines(mode, frame, spareBits, reader, lines);
  return payload.isRedundant && !isSilent(frame) ? max(frame.lines, mode.linesOf(frame.bandwidth)) : sound;
}
