// Reads the levels of the envelopes and of the noise floors (ISO/IEC 14496-3, 4.6.18.3.4). Each value is stored for
// all the QMF bands that it covers, so that a change of the frequency resolution needs no mapping.

import { Bytes } from '../../../memory/views';
import { Bands } from './bands';
import { payload, readBits, readDifference } from './bits';
import { Borders } from './borders';
import { Channel, LEVEL_ROW } from './channel';
import { Codebook } from './tables/codebooks';

const MAX_LEVEL = 127;
const MAX_NOISE_FLOOR = 30;

/**
 * Reads a row of values, as differences from the row before it if `firstBits` is 0, and else along frequency from a
 * first value of so many bits. Values are kept between 0 and `most`, and false is returned if one lay outside.
 */
function readRow(row: Bytes, borders: Borders, book: i32, firstBits: i32, step: i32, most: i32): bool {
  let fits = true;
  for (let i = 0, value = 0; i < borders.count; i++) {
    const start = borders[i];
    if (firstBits === 0) value = i32(row[start - LEVEL_ROW]);
    value += step * (i === 0 && firstBits !== 0 ? readBits(firstBits) : readDifference(book));
    if (u32(value) > u32(most)) {
      fits = false;
      value = value < 0 ? 0 : most;
    }
    for (let k = start; k < borders[i + 1]; k += 16) row.setVec(k, i8x16.splat(i8(value)));
  }
  return fits;
}

/** Returns false if a level is out of range. `isBalance` is for the second channel of a coupled pair. */
export function readEnvelopes(channel: Channel, bands: Bands, isBalance: bool): bool {
  const grid = channel.grid;
  const coarse = i32(grid.hasCoarseSteps);
  const book = (isBalance ? Codebook.BalanceByFrequency : Codebook.EnvelopeByFrequency) + 2 * coarse;
  channel.hasPayload = true;
  channel.hasFrame = true;
  for (let envelope = 0; envelope < grid.count; envelope++) {
    const byTime = (channel.levelsByTime >> envelope) & 1;
    const firstBits = byTime ? 0 : 7 - coarse - i32(isBalance);
    const borders = bands.envelope(grid.isFine(envelope));
    const fits = readRow(
      channel.levels(envelope),
      borders,
      book + byTime,
      firstBits,
      1 + i32(isBalance),
      MAX_LEVEL,
    );
    if (!byTime) channel.knowsLevels = true;
    if (!channel.knowsLevels) channel.hasFrame = false;
    else if (!fits) return false;
  }
  channel.levels(-1).copy(channel.levels(grid.count - 1), LEVEL_ROW);
  return true;
}

/** A noise floor that follows a lost one is only a guess. It is still used, as it changes no band's energy. */
export function readNoiseFloors(channel: Channel, bands: Bands, isBalance: bool): bool {
  const count = channel.grid.noiseCount;
  const timeBook = isBalance ? Codebook.NoiseBalanceByTime : Codebook.NoiseByTime;
  const frequencyBook = isBalance ? Codebook.CoarseBalanceByFrequency : Codebook.CoarseEnvelopeByFrequency;
  for (let i = 0; i < count; i++) {
    const byTime = ((channel.noiseByTime >> i) & 1) !== 0;
    const book = byTime ? timeBook : frequencyBook;
    const fits = readRow(
      channel.noiseFloor(i),
      bands.noise,
      book,
      byTime ? 0 : 5,
      1 + i32(isBalance),
      MAX_NOISE_FLOOR,
    );
    if (!byTime) channel.knowsNoise = true;
    if (channel.knowsNoise && !fits) return false;
  }
  if (payload.overran) return false;
  channel.noiseFloor(-1).copy(channel.noiseFloor(count - 1), LEVEL_ROW);
  return true;
}
