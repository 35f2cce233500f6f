// The plain twin of the AAC-LC decoder: the standard's formulas, line by line and in double precision. It takes
// frames as test/support/aac-frames.js makes them, and leaves bands of noise silent.

import {
  bandsOf,
  COUPLING,
  forEachBand,
  IN_PHASE,
  NOISE,
  PAIR,
  SHORT,
  START,
  STOP,
} from '../support/aac-writer.js';
import { range, sum } from '../support/signals.js';
import { besselI0 } from './dsp.js';

function dequantize(format, channel) {
  const values = [...channel.values];
  let line = bandsOf(format, channel.sequence).starts[channel.pulses?.band];
  for (const [step, amplitude] of channel.pulses?.list ?? []) {
    line += step;
    values[line] += values[line] > 0 ? amplitude : -amplitude;
  }
  const spectrum = values.map(() => 0);
  forEachBand(format, channel, ({ book, factor }, lines) => {
    for (const n of book > 0 && book < NOISE ? lines.flat() : [])
      spectrum[n] = Math.sign(values[n]) * Math.abs(values[n]) ** (4 / 3) * 2 ** ((factor - 100) / 4);
  });
  return spectrum;
}

function applyStereo(format, { channels, flags }, [left, right]) {
  forEachBand(format, channels[1], ({ book, factor }, lines, group, index) => {
    const flag = flags[group][index];
    for (const n of lines.flat()) {
      if (book > NOISE)
        right[n] = (book === IN_PHASE ? 1 : -1) * (1 - 2 * flag) * 0.5 ** (factor / 4) * left[n];
      else if (flag && book < NOISE && channels[0].bands[group][index].book < NOISE)
        [left[n], right[n]] = [left[n] + right[n], left[n] - right[n]];
    }
  });
}

function applyTns(format, { sequence, bandCount, tns = [] }, spectrum) {
  const { size, starts, tnsBands } = bandsOf(format, sequence);
  const lineOf = (band) => starts[Math.min(band, tnsBands, bandCount)];
  for (const [window, { resolution, filters }] of tns.entries()) {
    let top = starts.length - 1;
    for (const { length, downward, indices } of filters) {
      const bottom = Math.max(top - length, 0);
      const lines = range(lineOf(top) - lineOf(bottom), (n) => window * size + lineOf(bottom) + n);
      top = bottom;
      let a = [1];
      for (const index of indices) {
        const reflection = Math.sin(
          (index * Math.PI) / 2 / (2 ** (resolution - 1) + (index < 0 ? 0.5 : -0.5)),
        );
        a = [...a, 0].map((tap, i, before) => tap + reflection * before[before.length - 1 - i]);
      }
      if (downward) lines.reverse();
      for (const [n, line] of lines.entries())
        spectrum[line] -= sum(Math.min(n, indices.length), (i) => a[i + 1] * spectrum[lines[n - 1 - i]]);
    }
  }
}

const made = new Map();
function once(key, make) {
  if (!made.has(key)) made.set(key, make());
  return made.get(key);
}

function slopeOf(length, shape) {
  return once(`slope ${length} ${shape}`, () => {
    if (shape === 0) return range(length, (n) => Math.sin((Math.PI * (n + 0.5)) / (2 * length)));
    const alpha = length > 128 ? 4 : 6;
    const kaiser = range(length + 1, (n) =>
      besselI0(Math.PI * alpha * Math.sqrt(1 - ((2 * n) / length - 1) ** 2)),
    );
    const whole = sum(length + 1, (i) => kaiser[i]);
    return range(length, (n) => Math.sqrt(sum(n + 1, (i) => kaiser[i]) / whole));
  });
}

/** Each of a frame's windows, as its first sample and its weights. `before` is the shape of the frame before. */
function windowsOf(length, { sequence, shape }, before) {
  const [size, flat] = [length / 8, (7 * length) / 16];
  const falling = (slope) => [...slope].reverse();
  if (sequence === SHORT)
    return range(8, (i) => [
      flat + i * size,
      [...slopeOf(size, i ? shape : before), ...falling(slopeOf(size, shape))],
    ]);
  const half = (isShort, of) =>
    isShort ? [...range(flat, () => 0), ...slopeOf(size, of), ...range(flat, () => 1)] : slopeOf(length, of);
  return [[0, [...half(sequence === STOP, before), ...falling(half(sequence === START, shape))]]];
}

/** Calls `visit` with each sample of a frame that a line reaches, and the weight with which it does. */
function forEachWeight(length, channel, before, visit) {
  for (const [window, [start, weights]] of windowsOf(length, channel, before).entries()) {
    const size = weights.length / 2;
    const cos = once(`cos ${size}`, () =>
      Float64Array.from(range(8 * size), (i) => Math.cos((Math.PI * i) / (4 * size))),
    );
    for (let k = 0; k < size; k++)
      for (let n = 0, turn = ((size + 1) * (2 * k + 1)) % (8 * size); n < 2 * size; n++) {
        visit(start + n, window * size + k, weights[n] * cos[turn], size);
        turn += 4 * k + 2;
        if (turn >= 8 * size) turn -= 8 * size;
      }
  }
}

/** The spectrum that gives the two frames of `samples` from `at` on, for a channel with these windows. */
export function analyze(length, channel, before, samples, at) {
  const spectrum = new Float64Array(length);
  forEachWeight(length, channel, before, (n, line, weight) => {
    spectrum[line] += 2 * 32768 * weight * samples[at + n];
  });
  return spectrum;
}

/** Calls `add` with a function for the gain of each band, for each time that a coupling channel names a target. */
function forEachCoupling({ targets, lists, hasSigns, scale, channels: [channel] }, element, side, add) {
  let list = 0;
  for (const { type, tag, sides } of targets) {
    const isTarget = type === element.type && tag === element.tag && sides !== (side === 0 ? 1 : 2);
    const { common, differences } = lists[list + (sides === 3 ? side : 0)];
    list += sides === 3 ? 2 : 1;
    const coded = channel.bands.flat().filter(({ book }) => book > 0);
    const gainOf = (band) => {
      const steps = common ?? sum(coded.indexOf(band) + 1, (i) => differences[i]);
      const isSigned = hasSigns && common === undefined;
      return (isSigned && steps & 1 ? -1 : 1) * 2 ** (-(isSigned ? steps >> 1 : steps) * 2 ** (scale - 3));
    };
    if (isTarget) add(gainOf);
  }
}

/** Returns the samples of each channel, in the order of the elements. */
export function decode(format, frames) {
  const length = format.frameLength ?? 1024;
  const tracks = new Map();
  function synthesize(key, frame, channel, spectrum) {
    const { samples, shape } = tracks.get(key) ?? {
      samples: new Float64Array((frames.length + 1) * length),
      shape: 0,
    };
    const lines = Float64Array.from(spectrum);
    forEachWeight(length, channel, shape, (n, line, weight, size) => {
      samples[frame * length + n] += (weight * lines[line]) / (32768 * size);
    });
    tracks.set(key, { samples, shape: channel.shape });
    return samples.subarray(frame * length, (frame + 1) * length);
  }

  const planes = [];
  for (const [frame, all] of frames.entries()) {
    const couplings = all.filter(({ type }) => type === COUPLING);
    const sources = couplings.map(({ point, tag, channels: [channel] }) => {
      const spectrum = dequantize(format, channel);
      applyTns(format, channel, spectrum);
      return point < 2 ? spectrum : synthesize(`coupling ${tag}`, frame, channel, spectrum);
    });
    function couple(point, element, side, values) {
      for (const [i, coupling] of couplings.entries()) {
        if (coupling.point !== point) continue;
        forEachCoupling(coupling, element, side, (gainOf) => {
          const add = (band, lines) => {
            const gain = band?.book === 0 ? 0 : gainOf(band);
            for (const n of lines.flat()) values[n] += gain * sources[i][n];
          };
          if (point < 2) forEachBand(format, coupling.channels[0], add);
          else add(undefined, range(length));
        });
      }
    }

    let plane = 0;
    for (const element of all.filter(({ type, channels }) => channels && type !== COUPLING)) {
      const spectra = element.channels.map((channel) => dequantize(format, channel));
      if (element.type === PAIR && element.sharesWindows) applyStereo(format, element, spectra);
      for (const [side, channel] of element.channels.entries()) {
        couple(0, element, side, spectra[side]);
        applyTns(format, channel, spectra[side]);
        couple(1, element, side, spectra[side]);
        const samples = synthesize(plane, frame, channel, spectra[side]).slice();
        couple(2, element, side, samples);
        planes[plane] ??= new Float64Array(frames.length * length);
        planes[plane++].set(samples, frame * length);
      }
    }
  }
  return planes;
}
