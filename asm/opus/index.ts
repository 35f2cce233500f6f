// The kernels that native/opus puts in the place of libopus's functions, and the one that ends a file.

import { preparePulseCounts } from '../dsp/pulses/pulse-index';

export { dot, preciseDot } from '../dsp/correlation';
export { clipPcm, readPcm, writePcm } from '../dsp/pcm';
export { codebookSize } from '../dsp/pulses/pulse-index';
export { decodeShape, quantizeShape } from '../dsp/pulses/shape';
export { peakOf, sumOfMagnitudes } from '../dsp/vector';
export { allocate, release } from '../memory/heap';
export { haar, midAndSideEnergies, nearestCost } from './celt/bands';
export { analysisFft, forwardMdct, inverseMdct } from './celt/mdct';
export { combFilter, crossCorrelate, twoDots } from './celt/pitch';
export { unmasking } from './celt/transient';
export { extrapolate } from './extrapolate';
export { deemphasize, removeDc, splitBands } from './filters';
export { addProduct } from './network';
export { decodeBlock, decodeSigns, decodeSymbol } from './silk/pulse-decoder';
export { finishQuantizer, quantizeSubframe, startQuantizer } from './silk/quantizer';
export { excite, synthesize } from './silk/synthesis';
export { warpedAutocorrelation } from './silk/warped-correlation';

preparePulseCounts();
