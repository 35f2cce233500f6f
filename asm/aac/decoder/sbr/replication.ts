// Runs the stages that turn a channel of the core into the subband samples of the whole spectrum
// (ISO/IEC 14496-3, 4.6.18.5).

import { adjustHighBand } from './adjuster';
import { PREDICTION_ORDER } from './channel';
import { generateHighBand } from './generator';
import { CORE_BANDS, clearAbove, matrix, SLOTS_AHEAD } from './matrix';
import { forgetLevels } from './payload';
import { analyze } from './qmf-analysis';
import { Sbr } from './state';

const PAST_ROWS = PREDICTION_ORDER + SLOTS_AHEAD;

/** Fills `matrix` from the input of channel `index`. Without the parameters of a frame, the high band stays empty. */
export function replicate(sbr: Sbr, index: i32): void {
  const channel = sbr.channel(index);
  const start = channel.hasFrame ? sbr.bands.start : CORE_BANDS;
  const end = channel.hasFrame ? sbr.bands.end : CORE_BANDS;
  const first = matrix.later(-PREDICTION_ORDER);
  first.copyRows(channel.pastRows, PAST_ROWS);
  analyze(index, sbr.slots, start, matrix.later(SLOTS_AHEAD));

  if (channel.hasFrame) {
    // New bands see only the low band of the past rows. The slots that the last envelope has taken are then put back.
    const hasMoved = start !== channel.pastStart || end !== channel.pastEnd;
    if (hasMoved) clearAbove(first, PAST_ROWS, min(start, channel.pastStart));
    generateHighBand(channel, sbr.bands, sbr.slots);
    adjustHighBand(sbr, index);
    if (hasMoved) matrix.copyRows(channel.pastRows.later(PREDICTION_ORDER), channel.overhang);
    channel.overhang = channel.grid.end - sbr.slots;
  } else {
    channel.overhang = 0;
    channel.continues = false;
    channel.startsWithTransient = false;
  }
  if (!channel.hasPayload) forgetLevels(channel);
  channel.hasPayload = false;
  channel.hasFrame = false;
  channel.pastStart = start;
  channel.pastEnd = end;
  channel.pastRows.copyRows(first.later(sbr.slots), PAST_ROWS);
}
