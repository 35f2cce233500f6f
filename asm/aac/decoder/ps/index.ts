// Parametric stereo, which makes two channels from the subband samples of one (ISO/IEC 14496-3, 8.6.4).

import { Quad } from '../../../dsp/butterflies';
import { zeros } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';
import { BANDS, clearAbove, matrix, SLOTS_BEHIND, Subbands, secondMatrix } from '../sbr/matrix';
import { mapBands } from './band-mapping';
import { columnAt, FIRST_WHOLE_BAND, hybridColumns, prepareColumns } from './columns';
import { clearLane, decorrelate } from './decorrelator';
import { hybridLeft, hybridRight, joinLowBands, splitLowBands } from './hybrid';
import { mix } from './mixer';
import { findMatrices, prepareMatrices } from './mixing-matrices';
import { holdToEnd } from './parameters';
import { BAND_ROOM, bandCount, INDEX_ROW, MANY_BANDS, STEREO_BYTES, Stereo } from './state';
import { addEnergies, clearEnergies, findTransients } from './transients';

const nextMatrices = changetype<Quad>(memory.data(BAND_ROOM * 32, 16));

let isPrepared = false;

export function prepareStereo(): void {
  if (isPrepared) return;
  isPrepared = true;
  prepareColumns();
  prepareMatrices();
}

/**
 * Notes that a frame had no parameters yet, so that both channels were the mono signal. The first envelope will move on
 * from there. Only in a stream's very first frame does it rise from silence, as in the standard.
 */
export function passMono(stereo: Stereo, pastSynthesis: Subbands): void {
  stereo.pastSynthesis.copyRows(pastSynthesis, SLOTS_BEHIND);
  for (let band = 0; band < MANY_BANDS; band++) stereo.matrices.at(band).put(f32x4(1, 1, 0, 0), zeros());
}

/** Forgets all but the header. */
export function restartStereo(stereo: Stereo): void {
  const header = stereo.headerBits;
  memory.fill(changetype<usize>(stereo), 0, STEREO_BYTES);
  stereo.headerBits = header;
}

function changeBands(stereo: Stereo, toMany: bool): void {
  const matrices = changetype<Floats>(stereo.matrices);
  for (let part = 0; part < 8; part += 4) mapBands(matrices.from(part), 8, i32x4.splat(-1), toMany);
  stereo.pastPhases.clear(INDEX_ROW);
  stereo.clearDecorrelator();
  stereo.usedManyBands = toMany;
}

/** Column `index` of a channel, counted from the first that is not hybrid. */
function placeOf(hybrid: Subbands, rows: Subbands, hybridCount: i32, index: i32): Subbands {
  return index < 0 ? hybrid.higher(4 * (hybridCount + index)) : rows.higher(FIRST_WHOLE_BAND + 4 * index);
}

/** Turns the mono signal in `matrix`, which has nothing from band `end` on, into left there and right in `secondMatrix`. */
export function applyStereo(stereo: Stereo, slots: i32, end: i32): void {
  const many = stereo.header.hasManyBands;
  const hybridCount = hybridColumns(many);
  if (many !== stereo.usedManyBands) changeBands(stereo, many);
  // When the spectrum narrows, the echoes above it stop, but the first slots may still be as wide as before.
  for (let lane = max(end - FIRST_WHOLE_BAND, 0); lane < stereo.pastReach - FIRST_WHOLE_BAND; lane++) {
    clearLane(stereo.delays(hybridCount + (lane >> 2)), lane & 3);
  }
  const reach = max(end, stereo.pastEnd);
  const wholeCount = (reach - FIRST_WHOLE_BAND + 3) >> 2;
  stereo.pastEnd = end;
  stereo.pastReach = reach;

  splitLowBands(stereo, slots, many);
  clearEnergies();
  clearAbove(secondMatrix, slots, min(FIRST_WHOLE_BAND + 4 * wholeCount, BANDS));
  for (let i = -hybridCount; i < wholeCount; i++) {
    const column = columnAt(many, hybridCount + i);
    const mono = placeOf(hybridLeft, matrix, hybridCount, i);
    const echo = placeOf(hybridRight, secondMatrix, hybridCount, i);
    addEnergies(mono, slots, column.bands);
    decorrelate(column, FIRST_WHOLE_BAND + 4 * i, mono, slots, stereo.delays(hybridCount + i), echo);
  }
  findTransients(stereo.energies, slots, bandCount(many));

  const count = stereo.count > 0 ? stereo.count : holdToEnd(stereo, 0, slots);
  for (let envelope = 0; envelope < count; envelope++) {
    const start = i32(stereo.borders[envelope]);
    const stop = i32(stereo.borders[envelope + 1]);
    const isComplex = stereo.usedPhases || stereo.header.hasPhases;
    findMatrices(stereo, envelope, nextMatrices);
    for (let i = -hybridCount; i < wholeCount; i++) {
      const left = placeOf(hybridLeft, matrix, hybridCount, i);
      const right = placeOf(hybridRight, secondMatrix, hybridCount, i);
      mix(
        columnAt(many, hybridCount + i),
        left,
        right,
        start,
        stop,
        stereo.matrices,
        nextMatrices,
        isComplex,
      );
    }
    changetype<Floats>(stereo.matrices).copy(changetype<Floats>(nextMatrices), 8 * bandCount(many));
    stereo.usedPhases = stereo.header.hasPhases;
  }
  stereo.indices(-1).copy(stereo.indices(count - 1), INDEX_ROW);
  stereo.count = 0;

  joinLowBands(hybridLeft, slots, many, matrix);
  joinLowBands(hybridRight, slots, many, secondMatrix);
}
