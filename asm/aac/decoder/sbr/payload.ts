// Reads an SBR payload into a state (ISO/IEC 14496-3, 4.4.2.8).

import { readStereo } from '../ps/parameters';
import { Bands, makeBands } from './bands';
import { payload, readBits, readExtensionEnd, readFlag } from './bits';
import { Channel } from './channel';
import { readEnvelopes, readNoiseFloors } from './envelopes';
import { Grid, readGrid } from './grid';
import { changesSpectrum, NO_HEADER, readHeader } from './header';
import { Sbr, SbrElement } from './state';

/** The bs_extension_id of parametric stereo. */
export const STEREO_EXTENSION = 2;

/** Reads `count` fields of `width` bits, and packs them with the first lowest. */
function readFields(count: i32, width: i32): i32 {
  let fields = 0;
  for (let i = 0; i < count; i++) fields |= readBits(width) << (i * width);
  return fields;
}

/** A sinusoid lies in the middle of its band. */
function readSines(bands: Bands): u64 {
  if (!readFlag()) return 0;
  const borders = bands.envelope(true);
  let sines: u64 = 0;
  for (let i = 0; i < borders.count; i++)
    sines |= u64(readBits(1)) << u64((borders[i] + borders[i + 1]) >> 1);
  return sines;
}

/** Drops what was read of the next frame, and what later frames would be coded as differences from. */
export function forgetLevels(channel: Channel): void {
  channel.hasFrame = false;
  channel.knowsLevels = false;
  channel.knowsNoise = false;
}

/** Reads all that precedes the extension. Returns false if it is damaged. */
export function readChannels(sbr: Sbr): bool {
  const count = sbr.channels;
  const bands = sbr.bands;
  const first = sbr.channel(0);
  if (readFlag()) payload.position += 4 * count;
  const isCoupled = count === 2 && readFlag();
  sbr.isCoupled = isCoupled;

  for (let i = 0; i < count; i++) {
    const grid = sbr.channel(i).grid;
    if (isCoupled && i === 1)
      memory.copy(changetype<usize>(grid), changetype<usize>(first.grid), offsetof<Grid>());
    else if (!readGrid(grid, sbr.header, sbr.slots)) return false;
  }
  for (let i = 0; i < count; i++) {
    const channel = sbr.channel(i);
    channel.levelsByTime = readFields(channel.grid.count, 1);
    channel.noiseByTime = readFields(channel.grid.noiseCount, 1);
  }
  for (let i = 0; i < count; i++) {
    sbr.channel(i).filterModes = isCoupled && i === 1 ? first.filterModes : readFields(bands.noise.count, 2);
  }
  // A coupled pair has all of one channel before the other. Otherwise both have their envelopes before their noise.
  for (let part = 0; part < 2 * count; part++) {
    const index = isCoupled ? part >> 1 : part % count;
    const isNoise = isCoupled ? (part & 1) !== 0 : part >= count;
    const channel = sbr.channel(index);
    const isBalance = isCoupled && index === 1;
    if (!(isNoise ? readNoiseFloors(channel, bands, isBalance) : readEnvelopes(channel, bands, isBalance)))
      return false;
  }
  for (let i = 0; i < count; i++) sbr.channel(i).sines = readSines(bands);
  if (isCoupled && first.hasFrame !== sbr.channel(1).hasFrame) {
    first.hasFrame = false;
    sbr.channel(1).hasFrame = false;
  }
  return !payload.overran;
}

/** Reads up to the data of parametric stereo, and makes their end that of `payload`. Returns false if there are none. */
export function findStereo(): bool {
  if (!readFlag()) return false;
  const end = readExtensionEnd();
  if (end > payload.end) {
    payload.position = end;
    return false;
  }
  payload.end = end;
  return payload.position < end && readBits(2) === STEREO_EXTENSION;
}

function readData(sbr: Sbr): bool {
  if (!readChannels(sbr)) return false;
  if (findStereo() && sbr.element === SbrElement.MonoToStereo) return readStereo(sbr.stereo, sbr.slots);
  return !payload.overran;
}

/** The noise starts again with each change of the bands, and the sinusoids only with the stream. */
function setOrigins(sbr: Sbr): void {
  const isFirst = !sbr.hasFreshHeader && (!sbr.isNumbered || sbr.frame === 0);
  for (let i = 0; i < sbr.channels; i++) {
    const channel = sbr.channel(i);
    const slot = sbr.frame * sbr.slots + channel.grid.start;
    if (isFirst) channel.sineOrigin = slot;
    channel.noiseOrigin = sbr.hasFreshHeader ? slot : channel.sineOrigin;
    channel.continues = false;
  }
}

function useHeader(sbr: Sbr, header: i32): bool {
  if (header === sbr.header) return true;
  sbr.header = header;
  return header === NO_HEADER || makeBands(sbr.bands, header, sbr.rate);
}

/** Returns false if the payload is damaged. A header counts only if the data after it can be read with it. */
export function readPayload(sbr: Sbr): bool {
  const before = sbr.header;
  const hasHeader = readFlag();
  const header = hasHeader ? readHeader() : before;
  if (header === NO_HEADER) return true;
  const resets = changesSpectrum(before, header);
  if (resets) for (let i = 0; i < sbr.channels; i++) forgetLevels(sbr.channel(i));

  if (useHeader(sbr, header) && readData(sbr)) {
    if (hasHeader && (resets || !sbr.hasFreshHeader)) setOrigins(sbr);
    if (hasHeader) sbr.hasFreshHeader = true;
    return true;
  }
  useHeader(sbr, before);
  for (let i = 0; i < sbr.channels; i++) forgetLevels(sbr.channel(i));
  // A header from before a seek may not be the one that this payload was written for.
  return !hasHeader && !sbr.hasFreshHeader;
}
