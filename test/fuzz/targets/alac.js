// The packets of the lossless codecs, ALAC and FLAC, with random settings.

import { decodeAudio } from 'timbrel';
import { AlacDecoder } from 'timbrel/alac';
import { FlacDecoder } from 'timbrel/flac';
import { alacCookie } from '../../plain/alac.js';
import { alacFile, randomAlac, randomFlac } from '../../support/lossless.js';
import { range } from '../../support/signals.js';
import { attempt, insistFinite } from '../expectations.js';
import { mutate, mutateList } from '../mutate.js';
import { play } from './packets.js';

export const alac = {
  material: (random) =>
    range(60, (i) => {
      const [bits, channels] = [random.pick([16, 20, 24, 32]), random.pick([1, 2, 2, random.int(3, 8)])];
      const format = { sampleRate: 44100, channels, bits, frameSize: 300 };
      const sizes = range(8, () => random.pick([300, 300, random.int(1, 300)]));
      return i % 3 === 0
        ? randomFlac(random, format, sizes)
        : { ...randomAlac(random, format, sizes), description: alacCookie(format) };
    }),
  async run(random, stream, other) {
    const description = random() < 0.2 ? mutate(random, stream.description) : stream.description;
    play(random, stream.format ? AlacDecoder : FlacDecoder, { description }, other.packets);
    if (!stream.format) return;
    // Only in a file do the packets of ALAC share the decoder's lanes.
    const packets = mutateList(random, stream.packets);
    const file = alacFile({ ...stream, packets, sizes: packets.map(() => 300) });
    for (const plane of (await attempt(() => decodeAudio(file)))?.channelData ?? []) insistFinite(plane);
  },
};
