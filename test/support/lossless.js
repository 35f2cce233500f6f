// Integer samples for the lossless codecs, and streams of ALAC and FLAC with random settings.

import { alacCookie, alacPacket } from '../plain/alac.js';
import { flacFrame, flacHead } from '../plain/flac.js';
import { caf, chunk, data, desc, pakt } from './caf.js';
import { range, sum } from './signals.js';

/** Stretches of tones, noise, near silence, silence and full-scale squares, so that every kind of code occurs. */
export function integers(random, bits, length) {
  const top = 2 ** (bits - 1);
  const samples = [];
  while (samples.length < length) {
    const [peak, speed] = [top * 2 ** -random.int(0, 10), 0.3 * random()];
    const at = random.pick([
      (i) => peak * (0.9 * Math.sin(speed * i) + 0.01 * random()),
      (i) => peak * (0.9 * Math.sin(speed * i) + 0.01 * random()),
      () => peak * (2 * random() - 1),
      () => (random() < 0.1 ? random.int(-1, 1) : 0),
      () => 0,
      (i) => (i & 8 ? top - 1 : -top),
    ]);
    samples.push(...range(random.int(1, 400), (i) => Math.floor(at(i)) + 0));
  }
  return samples.slice(0, length);
}

export const toFloats = (samples, bits) => Float32Array.from(samples, (x) => x / 2 ** (bits - 1));

/** Most of these fit the decoder's lanes, and the rest take its plain path. */
function randomPredictor(random) {
  const shift = random.pick([9, 9, 9, random.int(1, 9), random.int(1, 15)]);
  const order = random.pick([4, 8, random.int(0, 8), random.int(0, 31)]);
  const peak = random() < 0.05 ? 32767 : Math.min(2 ** shift, 32767);
  return {
    coefficients: range(order, () => random.int(-peak, peak)),
    shift,
    rateFactor: random.pick([4, 4, random.int(1, 7)]),
    twice: random() < 0.1,
  };
}

/** Returns the samples in WAV order, and the packets of `sizes` that hold them. */
export function randomAlac(random, format, sizes) {
  const { bits, channels } = format;
  const parts = sizes.map((size) => range(channels, () => integers(random, bits, size)));
  const settings = () => ({
    lowBytes: random.int(bits === 32 ? 1 : 0, Math.min(Math.floor(bits / 8) - 1, 2)),
    verbatim: random() < 0.1,
    mixWeight: random.int(0, 4),
    predictors: range(2, () => randomPredictor(random)),
  });
  return {
    format,
    planes: range(channels, (channel) =>
      toFloats(
        parts.flatMap((part) => part[channel]),
        bits,
      ),
    ),
    packets: parts.map((part) => alacPacket(part, format, settings)),
    sizes,
  };
}

/** A file whose table has the duration of each packet. */
export function alacFile({ format, packets, sizes }) {
  const entries = packets.map(({ length }, i) => [length, sizes[i]]);
  return caf(
    desc('alac', { ...format, frameSize: 0, bits: 0 }),
    chunk('kuki', alacCookie(format)),
    pakt(entries, { valid: sum(sizes.length, (i) => sizes[i]) }),
    data(packets),
  );
}

function randomSubframe(random) {
  const shift = random.pick([15, random.int(0, 15)]);
  const peak = random.pick([16383, Math.min(2 ** shift, 16383)]);
  const coefficients = range(random.pick([8, 12, 13, 14, random.int(1, 32)]), () => random.int(-peak, peak));
  return {
    ...random.pick([{}, { fixedOrder: random.int(0, 4) }, ...range(4, () => ({ coefficients, shift }))]),
    splits: random.int(0, 4),
    bias: () => random.pick(['plain', -3, -2, 0, 0, 2]),
  };
}

/** Returns the samples, the description, and the frames of `sizes` that hold the samples. */
export function randomFlac(random, format, sizes) {
  const { bits, channels } = format;
  const plane = (size) => {
    const step = 2 ** random.pick([0, 0, 0, random.int(1, bits)]);
    return integers(random, bits, size).map((x) => step * Math.trunc(x / step) + 0);
  };
  const parts = sizes.map((size) => range(channels, () => plane(size)));
  const whole = range(channels, (channel) => parts.flatMap((part) => part[channel]));
  const packets = parts.map((part, i) =>
    flacFrame(
      part,
      format,
      sum(i, (before) => sizes[before]),
      {
        assignment: channels === 2 ? random.pick([1, 8, 9, 10, 10]) : channels - 1,
        settings: () => randomSubframe(random),
      },
    ),
  );
  return { description: flacHead(whole, format), planes: whole.map((x) => toFloats(x, bits)), packets };
}
