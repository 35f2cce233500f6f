// The kernels that native/vorbis puts in the place of libvorbis's functions.

import { prepareGains } from '../gains';
import { prepareBands } from './attacks';

export { clipPcm, readPcm, writePcm } from '../../dsp/pcm';
export { allocate, release } from '../../memory/heap';
export { detectAttack } from './attacks';
export { drawHeights, lineError, sumForFit } from './floor-fit';
export { mixMasks } from './mix';
export { evenWindows, limitWindows, noiseMask } from './noise-mask';
export { couple, quantize, quantizeSilence } from './quantizer';
export { writeVectors } from './residue';
export { initScale, scaleBytes, toneMask } from './tone-mask';
export { applyWindow, blockOf, forwardMdct, initRealFft, realFft, realFftBytes } from './transforms';

prepareGains();
prepareBands();
