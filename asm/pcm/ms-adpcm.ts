// Microsoft ADPCM, which predicts each sample from the two before it. It gives interleaved 16-bit samples.

import { Bytes, Shorts } from '../memory/views';

/** How the step changes after a code of each size, in 1/256. */
const ADAPTATION = changetype<Shorts>(memory.data<i16>([230, 230, 230, 230, 307, 409, 512, 614, 768]));
/** The number of predictors, and for each the weights of the last sample and of the one before it, in 1/256. */
const USUAL_PREDICTORS = changetype<Shorts>(
  memory.data<i16>([7, 256, 0, 512, -256, 0, 0, 192, 64, 240, 0, 460, -208, 392, -232]),
);
const LEAST_STEP = 16;
/** A damaged block must not make the step overflow. */
const GREATEST_STEP = 1 << 21;

/**
 * A block starts with four lists that have an entry for each channel: a predictor, a step, the second sample and the
 * first. Codes of four bits follow, the high one of a byte first, for the channels in turn. `predictors` are the
 * file's own, unless their number is 0.
 */
export function decodeMsAdpcm(
  block: Bytes,
  channels: i32,
  frames: i32,
  predictors: Shorts,
  target: Shorts,
): void {
  if (predictors[0] === 0) predictors = USUAL_PREDICTORS;
  const start = changetype<Shorts>(block.from(channels));
  const codes = block.from(7 * channels);
  for (let channel = 0; channel < channels; channel++) {
    const weights = predictors.from(1 + 2 * min(i32(block[channel]), i32(predictors[0]) - 1));
    let step = i32(start[channel]);
    target[channel] = start[2 * channels + channel];
    target[channels + channel] = start[channels + channel];
    for (let at = channel; at < (frames - 2) * channels; at += channels) {
      const code = (i32(codes[at >> 1]) << (24 + 4 * (at & 1))) >> 28;
      const predicted = (i32(target[at + channels]) * weights[0] + i32(target[at]) * weights[1]) / 256;
      target[at + 2 * channels] = i16(min(max(predicted + code * step, -32768), 32767));
      step = min(max((step * ADAPTATION[abs(code)]) >> 8, LEAST_STEP), GREATEST_STEP);
    }
  }
}
