// The MP3 encoder, on extreme signals with any settings. Its frames must keep the standard's rules, and decode.

import { Mp3Decoder, Mp3Encoder } from 'timbrel/mp3';
import { EXTREME_SIGNALS } from '../../support/extreme-signals.js';
import { faultOf } from '../../support/mp3-frames.js';
import { kilobitsOf } from '../../support/mp3-stream.js';
import { RATES } from '../../support/mp3-tables.js';
import { range, synthesize } from '../../support/signals.js';
import { insist, insistFinite, withObject } from '../expectations.js';

const SIGNALS = [
  ...Object.values(EXTREME_SIGNALS),
  (random, length) => synthesize(length, 1, random.int(1, 99)),
];

function randomSettings(random, bitrates) {
  const lowpassHz = random() < 0.3 ? random.int(1000, 25000) : undefined;
  return random.pick([
    { lowpassHz, bitrate: random.pick(bitrates) },
    { lowpassHz, bitrate: random.pick([bitrates[0], bitrates.at(-1)]) },
    { lowpassHz, bitrate: random.int(bitrates[0], bitrates.at(-1)), vbr: true },
    { lowpassHz, quality: random.pick([0, 10, 10 * random()]) },
  ]);
}

function insistPlayable(format, frames) {
  insist(faultOf(frames) === undefined, faultOf(frames));
  withObject(
    () => new Mp3Decoder(format),
    (decoder) => {
      for (const frame of frames) {
        insistFinite(decoder.decode(frame));
        insist(!decoder.concealed, 'The decoder takes a frame for damaged.');
      }
    },
  );
}

export const mp3Encoder = {
  material: () => RATES.flatMap((sampleRate) => [1, 2].map((channels) => ({ sampleRate, channels }))),
  run(random, format) {
    const bitrates = kilobitsOf(3, format.sampleRate).map((kilobits) => 1000 * kilobits);
    withObject(
      () => new Mp3Encoder({ ...format, ...randomSettings(random, bitrates) }),
      (encoder) => {
        const frames = range(random.int(1, 4), () => {
          const length = random.int(1, 5000);
          const planes = range(format.channels, () => random.pick(SIGNALS)(random, length));
          if (random() < 0.2) encoder.bitrate = random.pick(bitrates);
          return encoder.push(random() < 0.3 ? planes.map(() => planes[0]) : planes);
        });
        insistPlayable(format, [...frames.flat(), ...encoder.flush()]);
      },
    );
  },
};
