import { columnAt, prepareColumns } from '../../asm/aac/decoder/ps/columns';
import { hybridLeft } from '../../asm/aac/decoder/ps/hybrid';
import {
  addEnergies,
  clearEnergies,
  findTransients,
  transientGains,
} from '../../asm/aac/decoder/ps/transients';
import { copyFiltered } from '../../asm/aac/decoder/sbr/generator';
import { matrix, Subbands } from '../../asm/aac/decoder/sbr/matrix';
import { prepareAnalysis } from '../../asm/aac/decoder/sbr/qmf-analysis';
import { prepareSynthesis } from '../../asm/aac/decoder/sbr/qmf-synthesis';
import { Floats } from '../../asm/memory/views';

export { columnAt as stereoColumn } from '../../asm/aac/decoder/ps/columns';
export { decorrelate } from '../../asm/aac/decoder/ps/decorrelator';
export { joinLowBands, splitLowBands } from '../../asm/aac/decoder/ps/hybrid';
export { mix as mixStereo } from '../../asm/aac/decoder/ps/mixer';
export { makeBands as makeSbrBands } from '../../asm/aac/decoder/sbr/bands';
export { predict as predictSubbands } from '../../asm/aac/decoder/sbr/prediction';
export { analyze as analyzeQmf, takeInput as takeQmfInput } from '../../asm/aac/decoder/sbr/qmf-analysis';
export { synthesize as synthesizeQmf } from '../../asm/aac/decoder/sbr/qmf-synthesis';
export { windowAt as qmfWindowAt } from '../../asm/aac/decoder/sbr/tables/window';

/** Makes the tables, and returns the matrix that the stages work in. */
export function prepareSbr(): Subbands {
  prepareAnalysis();
  prepareSynthesis();
  prepareColumns();
  return matrix;
}

export function hybridRows(): Subbands {
  return hybridLeft;
}

export function copyPatch(
  source: Subbands,
  target: Subbands,
  slots: i32,
  filter: Subbands,
  chirps: Floats,
  width: i32,
): void {
  copyFiltered(source, target, slots, filter, chirps.vec(0), width);
}

/** The gains for a signal in one column of the 20 stereo bands. */
export function transientGainsOf(column: i32, x: Subbands, slots: i32, past: Floats): Floats {
  clearEnergies();
  addEnergies(x, slots, columnAt(false, column).bands);
  findTransients(past, slots, 20);
  return transientGains;
}
