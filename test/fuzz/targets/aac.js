// The AAC decoder, with SBR and parametric stereo: as a class, and in ADTS files.

import { decodeAudio, openPackets } from 'timbrel';
import { AacDecoder } from 'timbrel/aac';
import { CONFIGURATIONS, randomFrames } from '../../support/aac-frames.js';
import { Bits, FILL, RATES, writeAdts, writeBlock, writeDescription } from '../../support/aac-writer.js';
import { StereoWriter } from '../../support/ps-writer.js';
import { randomHeader, SbrWriter } from '../../support/sbr-writer.js';
import { join, range } from '../../support/signals.js';
import { attempt, insist, insistFinite, withObject } from '../expectations.js';
import { corpus } from '../material.js';
import { mutate, mutateList } from '../mutate.js';

const PACKETS = 10;
/** A frame is taken for damaged at a level of 8. The overlap, SBR and coupling may add to that. */
const LOUDEST = 100;

// Frames with more channels than the decoder are reported there.
console.warn = () => {};

/** Puts a random payload of SBR after the one element of each frame, in mono with parametric stereo. */
function withSbr(random, { sampleRate, channelConfig, frameLength }, frames) {
  const writer = new SbrWriter(random, { rate: 2 * sampleRate, channels: channelConfig, frameLength });
  const stereoWriter = channelConfig === 1 ? new StereoWriter(random, frameLength / 32) : undefined;
  return frames.map((frame, i) => {
    const header = i % 4 === 0 ? randomHeader(random, 2 * sampleRate) : undefined;
    const hasPhase = random.pick([undefined, () => true]);
    const stereo = stereoWriter?.write(
      header && { iidMode: random.int(0, 5), iccMode: random.int(0, 5), hasPhase },
    );
    const bits = new Bits().put(4, 13, ...[...writer.write({ header, stereo })].flatMap((bit) => [1, bit]));
    return [...frame.filter(({ channels }) => channels), { type: FILL, bytes: bits.bytes.subarray(0, 269) }];
  });
}

function randomMaterial(random) {
  const hasSbr = random() < 0.3;
  const format = {
    sampleRate: random.pick(hasSbr ? [16000, 22050, 24000] : RATES),
    channelConfig:
      hasSbr || random() < 0.6 ? random.int(1, 2) : Number(random.pick(Object.keys(CONFIGURATIONS))),
    frameLength: random.pick([1024, 1024, 960]),
  };
  const couplings = range(hasSbr || format.channelConfig > 7 ? 0 : 3).filter(() => random() < 0.2);
  const frames = randomFrames(random, format, PACKETS, {
    noise: true,
    couplings,
    mostBands: random.pick([8, 20, 64]),
  });
  const packets = (hasSbr ? withSbr(random, format, frames) : frames).map((frame) =>
    writeBlock(format, frame),
  );
  return { description: writeDescription(format), packets };
}

async function corpusMaterial(file) {
  const reader = await attempt(() => openPackets(file));
  const packets = [];
  for await (const { data } of reader ?? []) if (packets.length < 3 * PACKETS) packets.push(data);
  await reader?.close();
  return packets.length > 0 ? [{ description: reader.config.description, packets }] : [];
}

/** Single flipped bits get deepest into a frame, as most other damage is noticed at once. */
function damagePacket(random, packet) {
  if (random() < 0.3 || packet.length === 0) return mutate(random, packet);
  const bytes = Uint8Array.from(packet);
  for (let left = random.int(1, 3); left > 0; left--)
    bytes[Math.floor(bytes.length * random() ** random.pick([0.3, 1, 3]))] ^= 1 << random.int(0, 7);
  return bytes;
}

function insistSound(samples = []) {
  insistFinite(samples);
  insist(
    samples.every((sample) => Math.abs(sample) < LOUDEST),
    'A sample is far above full scale.',
  );
}

export const aac = {
  async material(random) {
    const real = await Promise.all(corpus('aac').map(corpusMaterial));
    return [...range(40, () => randomMaterial(random)), ...real.flat(), ...real.flat()];
  },

  async run(random, item, other) {
    const description = random() < 0.1 ? mutate(random, item.description) : item.description;
    const packets = mutateList(random, [...item.packets, ...other.packets.slice(0, 4)], damagePacket);
    const firstPackets = random.pick([packets, item.packets, []]).slice(0, 8);
    withObject(
      () => new AacDecoder({ description, firstPackets, channels: random() < 0.1 ? 2 : undefined }),
      (decoder) => {
        for (const packet of packets) {
          while (random() < 0.1) insistSound(decoder.decode(null));
          insistSound(attempt(() => decoder.decode(packet)));
        }
      },
    );
    if (random() < 0.8) return;
    const format = {
      sampleRate: RATES[((item.description[0] & 7) << 1) | (item.description[1] >> 7)],
      channelConfig: random.int(0, 2),
    };
    const file = join(packets.map((packet) => writeAdts(format, [packet.subarray(0, 8000)])));
    const audio = await attempt(() => decodeAudio(file, { startSeconds: random.pick([0, 0.1]) }));
    for (const plane of audio?.channelData ?? []) insistSound(plane);
  },
};
