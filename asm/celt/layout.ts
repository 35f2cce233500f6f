// How a mode cuts its spectrum into bands, and shares bits among them. Edges count the lines of a short block.

import { Bytes, Ints } from '../memory/views';
import { BARK_BANDS, BARK_EDGES, QUALITIES, USUAL_ALLOCATIONS, USUAL_BANDS, USUAL_EDGES } from './tables';

/** Room for a number for each band, or for each edge and then the block's end, in whole vectors. */
export const BAND_SLOTS = 28;

/** A line for each band at first, and then the critical bands. Returns their number. */
function criticalBands(rate: i32, lines: i32, lineHz: i32, edges: Ints): i32 {
  let top = 1;
  while (top < BARK_BANDS && 2 * i32(BARK_EDGES[top + 1]) < rate) top++;
  let first = 0;
  while (first < top && i32(BARK_EDGES[first + 1]) - BARK_EDGES[first] < lineHz) first++;
  const singles = (BARK_EDGES[first] + lineHz / 2) / lineHz;
  const bands = singles + top - first;
  // Half of each edge's rounding error is passed on to the next.
  let error = singles > 0 ? (singles - 1) * lineHz - BARK_EDGES[first - 1] : 0;
  for (let band = 0; band < bands; band++) {
    edges[band] = band;
    if (band < singles) continue;
    const hz = i32(BARK_EDGES[first + band - singles]);
    const edge = (hz + (error + lineHz) / 2) / lineHz;
    error = edge * lineHz - hz;
    edges[band] = max(edge, band);
  }
  edges[bands] = min((BARK_EDGES[top] + lineHz / 2) / lineHz, lines);
  for (let band = 1; band < bands - 1; band++) {
    const shrinking = 2 * edges[band] - edges[band - 1] - edges[band + 1];
    if (shrinking > 0) edges[band] -= shrinking / 2;
  }
  return bands;
}

/** Pours a quality's bits from the usual bands into those of the mode. The format counts in 32 bits, which may wrap. */
function pour(usual: Bytes, edges: Ints, bands: i32, lineHz: i32, row: Bytes): void {
  let band = 0;
  let held = 0;
  for (let source = 0; source < USUAL_BANDS && band < bands; source++) {
    let low = 200 * i32(USUAL_EDGES[source]);
    const high = 200 * i32(USUAL_EDGES[source + 1]);
    let left = 16 * i32(usual[source]) * (edges[band + 1] - edges[band]);
    for (; band < bands && edges[band + 1] * lineHz <= high; band++) {
      const width = edges[band + 1] - edges[band];
      const edge = edges[band + 1] * lineHz;
      const share = (2 * left * (edge - low) + high - low) / max(2 * (high - low), 1);
      row[band] = u8((2 * (held + share) + 16 * width) / (32 * width));
      low = edge;
      left -= share;
      held = 0;
    }
    held += left;
  }
  if (band < bands) {
    const width = edges[band + 1] - edges[band];
    row[band] = u8((2 * held + 16 * width) / (32 * width));
  }
}

/** Fills `edges`, and a row of `BAND_SLOTS` for each quality, which starts as zeros. Returns the number of bands. */
export function layOut(rate: i32, lines: i32, edges: Ints, allocations: Bytes): i32 {
  const isUsual = rate === 400 * lines && rate >= 40000;
  const lineHz = (rate + lines) / (2 * lines);
  if (isUsual) for (let band = 0; band <= USUAL_BANDS; band++) edges[band] = USUAL_EDGES[band];
  const bands = isUsual ? USUAL_BANDS : criticalBands(rate, lines, lineHz, edges);
  for (let quality = 0; quality < QUALITIES; quality++) {
    const usual = USUAL_ALLOCATIONS.from(quality * USUAL_BANDS);
    const row = allocations.from(quality * BAND_SLOTS);
    if (isUsual) row.copy(usual, bands);
    else pour(usual, edges, bands, lineHz, row);
  }
  return bands;
}
