// Plain twins of the kernels in asm/alac, one sample at a time. They run in the encoder's direction, so a packet of any
// settings can be made from any samples, and the decoder has to give those samples back.

import { bigEndian, MsbWriter } from '../support/msb-writer.js';

const wrap = (x, bits) => (x << (32 - bits)) >> (32 - bits);
const differences = (x, bits) => x.map((sample, i) => (i === 0 ? sample : wrap(sample - x[i - 1], bits)));

/** The first coefficient is that of the newest sample. */
function predictionErrors(x, bits, { coefficients, shift }) {
  const order = coefficients.length;
  const weights = Int16Array.from(coefficients);
  if (order === 0) return x;
  return differences(x, bits).map((difference, i) => {
    if (i <= order || order === 31) return difference;
    const distances = coefficients.map((_, k) => (x[i - 1 - k] - x[i - 1 - order]) | 0);
    const sum = distances.reduce((total, d, k) => (total + Math.imul(weights[k], d)) | 0, (1 << shift) >> 1);
    const error = wrap(x[i] - x[i - 1 - order] - (sum >> shift), bits);
    for (let k = order - 1, left = error; k >= 0 && left * error > 0; k--) {
      const step = Math.sign(error) * Math.sign(distances[k]);
      weights[k] += step;
      left = (left - Math.imul(order - k, (step * distances[k]) >> shift)) | 0;
    }
    return error;
  });
}

function putCode(writer, value, k, escapeBits) {
  const divisor = 2 ** k - 1;
  const [quotient, remainder] = [Math.floor(value / divisor), value % divisor];
  writer.repeat(1, Math.min(quotient, 9));
  if (quotient >= 9) writer.put(value, escapeBits);
  else writer.put(remainder && remainder + 1, remainder ? k + 1 : k);
}

function putResidual(writer, errors, bits, rate) {
  for (let i = 0, mean = 10, afterRun = 0; i < errors.length; ) {
    const value = errors[i] < 0 ? -2 * errors[i++] - 1 : 2 * errors[i++];
    putCode(writer, value - afterRun, Math.min(31 - Math.clz32((mean >>> 9) + 3), 14), bits);
    mean = value - afterRun > 0xffff ? 0xffff : (mean + rate * value - (Math.imul(rate, mean) >>> 9)) >>> 0;
    afterRun = 0;
    if (mean >= 128 || i === errors.length) continue;
    const start = i;
    while (errors[i] === 0) i++;
    putCode(writer, i - start, Math.clz32(mean) - 24 + ((mean + 16) >> 6), 16);
    [mean, afterRun] = [0, 1];
  }
}

/** Apple's first predictor. */
const USUAL = { coefficients: [1216, -928, -64, 0], shift: 9 };

function putElement(writer, planes, { bits, frameSize }, settings) {
  const {
    lowBytes = Math.floor(bits / 8) - 2,
    verbatim,
    mixShift = 2,
    mixWeight = 0,
    predictors = [],
  } = settings;
  const size = planes[0].length;
  const putInterleaved = (count) => {
    for (let i = 0; i < size; i++) for (const plane of planes) writer.put(plane[i], count);
  };
  // ffmpeg refuses a pair of 32 bits that states no low bytes, even if it is verbatim.
  const unusedLowBytes = bits === 32 && planes.length === 2 ? 2 : 0;
  writer.put(planes.length - 1, 3);
  writer.put(0, 16);
  writer.put((size === frameSize ? 0 : 8) + (verbatim ? 1 + unusedLowBytes : 2 * lowBytes), 4);
  if (size !== frameSize) writer.put(size, 32);
  if (verbatim) return putInterleaved(bits);

  let high = planes.map((plane) => plane.map((x) => x >> (8 * lowBytes)));
  if (planes.length === 2 && mixWeight !== 0) {
    const side = high[0].map((left, i) => left - high[1][i]);
    high = [high[1].map((right, i) => right + ((mixWeight * side[i]) >> mixShift)), side];
  }
  writer.put(planes.length === 2 ? 256 * mixShift + mixWeight : 0, 16);
  const own = planes.map((_, channel) => ({ ...USUAL, rateFactor: 4, ...predictors[channel] }));
  for (const { twice, shift, rateFactor, coefficients } of own) {
    writer.put((twice ? 15 << 12 : 0) | (shift << 8) | (rateFactor << 5) | coefficients.length, 16);
    for (const coefficient of coefficients) writer.put(coefficient, 16);
  }
  putInterleaved(8 * lowBytes);
  const width = bits - 8 * lowBytes + planes.length - 1;
  own.forEach((predictor, channel) => {
    const errors = predictionErrors(high[channel], width, predictor);
    putResidual(
      writer,
      predictor.twice ? differences(errors, width) : errors,
      width,
      10 * predictor.rateFactor,
    );
  });
}

/** For each number of channels, those of each element, by their places in WAV order. */
const ELEMENTS = ['0', '01', '2 01', '2 01 3', '2 01 34', '2 01 45 3', '2 01 45 6 3', '2 67 01 45 3'];

/** `planes` are arrays of integers in WAV order. `settings` is called for each element, with the writer. */
export function alacPacket(planes, format, settings = () => ({})) {
  const writer = new MsbWriter();
  for (const places of ELEMENTS[planes.length - 1].split(' '))
    putElement(
      writer,
      Array.from(places, (place) => planes[place]),
      format,
      settings(writer),
    );
  writer.put(7, 3);
  return writer.bytes;
}

export function alacCookie({ frameSize, bits, channels, sampleRate }) {
  const tuning = Uint8Array.of(40, 10, 14);
  return bigEndian([4, frameSize], [2, bits], tuning, [1, channels], [2, 255], [8, 0], [4, sampleRate]);
}
