// Plain twins of the stages in asm/mp3/decoder: the formulas of ISO/IEC 11172-3 and 13818-3, in double precision.

import { bandsOf, PREEMPHASIS, WINDOW } from '../support/mp3-tables.js';
import { range, sum } from '../support/signals.js';

const { cos, sin, PI } = Math;
const MATRIX = range(64, (i) => range(32, (k) => cos(((16 + i) * (2 * k + 1) * PI) / 64)));

/** The polyphase filter bank. Each slot has a sample for each subband. */
export function synthesize(slots) {
  const vectors = slots.map((slot) => MATRIX.map((row) => sum(32, (k) => row[k] * slot[k])));
  return slots.flatMap((_, t) =>
    range(32, (j) =>
      sum(Math.min(t + 1, 16), (age) => WINDOW[32 * age + j] * vectors[t - age][32 * (age % 2) + j]),
    ),
  );
}

/** The slots of one channel in a frame of layer I or II. */
export function subbandSlots({ subbands }, layer, channel) {
  const slots = range(layer === 1 ? 12 : 36, () => range(32, () => 0));
  for (const { subband, levels, codes, scalefactors } of subbands.filter((each) => each.channel === channel))
    for (const [t, code] of codes.entries())
      slots[t][subband] =
        ((2 * code + 1 - levels) / levels) * 2 ** (1 - scalefactors[Math.floor(t / 12)] / 3);
  return slots;
}

export function requantize(block, sampleRate) {
  return bandsOf(sampleRate, block).flatMap(({ start, width, window }, band) => {
    const isLong = window === undefined;
    const factor = (block.scalefactors[band] ?? 0) + (isLong ? block.preemphasis * PREEMPHASIS[band] : 0);
    const steps = block.gain - 210 - (isLong ? 0 : 8 * block.subblockGains[window]);
    const gain = 2 ** (steps / 4 - (factor * (1 + block.scale)) / 2);
    return block.lines.slice(start, start + width).map((x) => Math.sign(x) * Math.abs(x) ** (4 / 3) * gain);
  });
}

/** The gains of left and right in a band of the right channel's block, if that is in intensity stereo. */
function intensityGains(block, sampleRate, bands, band) {
  const hasLines = ({ start, width }) => block.lines.slice(start, start + width).some(Boolean);
  const { window } = bands[band];
  if (bands.slice(band).some((each) => (window === undefined || each.window === window) && hasLines(each)))
    return undefined;
  const source = band < block.scalefactors.length ? band : band - (window === undefined ? 1 : 3);
  const position = block.scalefactors[source];
  if (sampleRate >= 32000) {
    const [left, right] = [sin((position * PI) / 12), cos((position * PI) / 12)];
    return position < 7 ? [left / (left + right), right / (left + right)] : undefined;
  }
  if (hasLines(bands[source])) return [1, 1];
  if (position > 0 && position === 2 ** block.scalefactorBits[source] - 1) return undefined;
  const gain = (block.compress & 1 ? Math.SQRT1_2 : 2 ** -0.25) ** Math.ceil(position / 2);
  return position % 2 ? [gain, 1] : [1, gain];
}

export function jointStereo([first, second], block, sampleRate, extension) {
  const bands = bandsOf(sampleRate, block);
  const pairs = bands.flatMap(({ start, width }, band) => {
    const gains = extension & 1 && intensityGains(block, sampleRate, bands, band);
    return range(width, (i) => {
      const [a, b] = [first[start + i], second[start + i]];
      if (gains) return gains.map((gain) => gain * a);
      return extension & 2 ? [(a + b) / Math.SQRT2, (a - b) / Math.SQRT2] : [a, b];
    });
  });
  return range(2, (channel) => pairs.map((pair) => pair[channel]));
}

/** The encoder turns in `direction` -1. */
export function reduceAliases(lines, subbands, direction = 1) {
  const result = [...lines];
  for (let border = 18; border < 18 * subbands; border += 18) {
    for (const [i, c] of [-0.6, -0.535, -0.33, -0.185, -0.095, -0.041, -0.0142, -0.0037].entries()) {
      const [below, above] = [lines[border - 1 - i], lines[border + i]];
      result[border - 1 - i] = (below - direction * c * above) / Math.hypot(1, c);
      result[border + i] = (above + direction * c * below) / Math.hypot(1, c);
    }
  }
  return result;
}

function imdct(lines) {
  const n = 2 * lines.length;
  return range(n, (i) =>
    sum(n / 2, (k) => lines[k] * cos((PI / (2 * n)) * (2 * i + 1 + n / 2) * (2 * k + 1))),
  );
}

const longSine = (i) => sin((PI / 36) * (i + 0.5));
export const shortSine = (i) => sin((PI / 12) * (i + 0.5));
const startWindow = (i) => (i < 18 ? longSine(i) : i < 24 ? 1 : i < 30 ? shortSine(i - 18) : 0);
export const longWindow = (i, type) => [longSine(i), startWindow(i), 0, startWindow(35 - i)][type];

/** The 36 windowed samples of one subband. */
export function transformBlock(lines, type) {
  if (type !== 2) return imdct(lines).map((x, i) => x * longWindow(i, type));
  const parts = range(3, (window) =>
    imdct(range(6, (k) => lines[3 * k + window])).map((x, i) => x * shortSine(i)),
  );
  return range(36, (i) => sum(3, (window) => parts[window][i - 6 - 6 * window] ?? 0));
}

/** The 36 samples of each subband, before they overlap. */
export function hybrid(spectrum, block, sampleRate) {
  const lines = [...spectrum];
  for (const { start, width, window } of bandsOf(sampleRate, block))
    for (let i = 0; window !== undefined && i < width; i++)
      lines[start - window * width + 3 * i + window] = spectrum[start + i];
  const mixed = block.mixed ? (sampleRate === 8000 ? 4 : 2) : 0;
  const reduced = reduceAliases(lines, block.type === 2 ? mixed : 32);
  return range(32, (subband) =>
    transformBlock(reduced.slice(18 * subband, 18 * subband + 18), subband < mixed ? 0 : block.type),
  );
}

/** For each granule of a frame, what `hybrid` gives for each channel. */
function granulesOf({ blocks, extension }, { sampleRate, channels }) {
  return range(blocks.length / channels, (granule) => {
    const own = blocks.slice(granule * channels, (granule + 1) * channels);
    const spectra = own.map((block) => requantize(block, sampleRate));
    const apart = extension ? jointStereo(spectra, own[1], sampleRate, extension) : spectra;
    return apart.map((spectrum, channel) => hybrid(spectrum, own[channel], sampleRate));
  });
}

/** The samples of each channel, from the fields of the frames that test/support/mp3-stream.js makes. */
export function decode(frames, format) {
  const { layer, channels } = format;
  if (layer < 3)
    return range(channels, (channel) =>
      synthesize(frames.flatMap((frame) => subbandSlots(frame, layer, channel))),
    );
  const granules = frames.flatMap((frame) => granulesOf(frame, format));
  const sampleOf = (granule, channel, t, subband) =>
    (t & subband & 1 ? -1 : 1) *
    (granules[granule][channel][subband][t] + (granules[granule - 1]?.[channel][subband][t + 18] ?? 0));
  return range(channels, (channel) =>
    synthesize(
      granules.flatMap((_, i) => range(18, (t) => range(32, (subband) => sampleOf(i, channel, t, subband)))),
    ),
  );
}
