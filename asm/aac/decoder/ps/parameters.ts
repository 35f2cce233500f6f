// Reads the parameters of parametric stereo (ISO/IEC 14496-3, 8.4.1 and 8.5.2).

import { payload, readBits, readDifference, readExtensionEnd, readFlag } from '../sbr/bits';
import { Codebook } from '../sbr/tables/codebooks';
import { BAND_ROOM, INDEX_ROW, Indices, OFF, Parameter, Stereo, StereoHeader } from './state';

const LAST_MODE = 5;
const PHASE_EXTENSION = 0;
export const MAX_ICC = 7;

export function hasManyBands(mode: i32): bool {
  return mode % 3 === 2;
}

/** The largest index of IID, to either side. */
export function maxIid(mode: i32): i32 {
  return mode >= 3 ? 15 : 7;
}

function readMode(): i8 {
  return i8(readFlag() ? readBits(3) : OFF);
}

function readHeader(header: StereoHeader): bool {
  const iidMode = readMode();
  const iccMode = readMode();
  header.iidMode = iidMode;
  header.iccMode = iccMode;
  header.hasExtension = readFlag();
  header.isKnown = true;
  if (!header.hasExtension) header.hasPhases = false;
  if (iidMode !== OFF) header.phaseMode = iidMode;
  if (iccMode !== OFF) header.mixesByRotation = iccMode >= 3;
  if (iidMode !== OFF || iccMode !== OFF)
    header.hasManyBands = hasManyBands(iidMode) || hasManyBands(iccMode);
  return iidMode <= LAST_MODE && iccMode <= LAST_MODE;
}

/** Returns the number of envelopes, or -1 if their borders go backwards. */
function readBorders(stereo: Stereo, slots: i32): i32 {
  const varies = readFlag();
  const index = readBits(2);
  const count = varies ? index + 1 : (1 << index) >> 1;
  for (let i = 1; i <= count; i++) {
    stereo.borders[i] = u8(varies ? min(readBits(5) + 1, slots) : (i * slots) / count);
    if (stereo.borders[i] < stereo.borders[i - 1]) return -1;
  }
  return count;
}

/**
 * Reads one parameter of an envelope. Phases wrap round. The others are kept in their range, which differences may
 * leave when the frame that they refer to was lost.
 */
function readRow(row: Indices, parameter: Parameter, mode: i32, frequencyBook: i32): void {
  const isPhase = parameter >= Parameter.Ipd;
  const resolution = mode % 3;
  const count = isPhase ? 5 + 6 * resolution : resolution === 2 ? 34 : 10 + 10 * resolution;
  const repeats = resolution === 0 ? 2 : 1;
  const most = parameter === Parameter.Iid ? maxIid(mode) : MAX_ICC;
  const least = parameter === Parameter.Iid ? -most : 0;
  const byTime = readBits(1);
  let at = i32(parameter);
  for (let band = 0, value = 0; band < count; band++) {
    if (byTime) value = row[at - INDEX_ROW];
    value += readDifference(frequencyBook + byTime);
    value = isPhase ? value & 7 : min(max(value, least), most);
    for (let i = 0; i < repeats; i++, at += 4) row[at] = i8(value);
  }
  for (; at < INDEX_ROW; at += 4) row[at] = 0;
}

function clearParameter(stereo: Stereo, count: i32, parameter: Parameter): void {
  const rows = stereo.indices(0);
  for (let i = 0; i < count * BAND_ROOM; i++) rows[4 * i + parameter] = 0;
}

function readExtension(stereo: Stereo, count: i32): bool {
  const header = stereo.header;
  const end = readExtensionEnd();
  if (payload.position < end && readBits(2) === PHASE_EXTENSION) {
    header.hasPhases = readFlag();
    for (let envelope = 0; header.hasPhases && envelope < count; envelope++) {
      readRow(stereo.indices(envelope), Parameter.Ipd, header.phaseMode, Codebook.IpdByFrequency);
      readRow(stereo.indices(envelope), Parameter.Opd, header.phaseMode, Codebook.OpdByFrequency);
    }
  }
  return payload.position <= end && end <= payload.end;
}

function readEnvelopes(stereo: Stereo, slots: i32): bool {
  const header = stereo.header;
  let count = readBorders(stereo, slots);
  if (count < 0) return false;
  // What a frame does not send stays as it was.
  for (let i = 0; i < count; i++) stereo.indices(i).copy(stereo.indices(-1), INDEX_ROW);
  const iidBook = header.iidMode >= 3 ? Codebook.FineIidByFrequency : Codebook.IidByFrequency;
  for (let i = 0; header.iidMode !== OFF && i < count; i++) {
    readRow(stereo.indices(i), Parameter.Iid, header.iidMode, iidBook);
  }
  for (let i = 0; header.iccMode !== OFF && i < count; i++) {
    readRow(stereo.indices(i), Parameter.Icc, header.iccMode, Codebook.IccByFrequency);
  }
  if ((header.hasExtension && !readExtension(stereo, count)) || payload.overran) return false;

  if (i32(stereo.borders[count]) < slots) count = holdToEnd(stereo, count, slots);
  if (header.iidMode === OFF) clearParameter(stereo, count, Parameter.Iid);
  if (header.iccMode === OFF) clearParameter(stereo, count, Parameter.Icc);
  if (!header.hasPhases) {
    clearParameter(stereo, count, Parameter.Ipd);
    clearParameter(stereo, count, Parameter.Opd);
  }
  stereo.count = count;
  stereo.isActive = true;
  return true;
}

/** Adds an envelope after the first `count`, in which the last parameters hold. Returns the new count. */
export function holdToEnd(stereo: Stereo, count: i32, slots: i32): i32 {
  stereo.indices(count).copy(stereo.indices(count - 1), INDEX_ROW);
  stereo.borders[count + 1] = u8(slots);
  return count + 1;
}

/** Reads the rest of `payload`. Returns false if it is damaged, and the last header and parameters then hold. */
export function readStereo(stereo: Stereo, slots: i32): bool {
  const before = stereo.headerBits;
  const hasHeader = readFlag();
  stereo.count = 0;
  if (!hasHeader && !stereo.header.isKnown) return true;
  if ((!hasHeader || readHeader(stereo.header)) && readEnvelopes(stereo, slots)) return true;
  stereo.headerBits = before;
  return false;
}
