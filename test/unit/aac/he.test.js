import { decodeAudio, openAudio } from 'timbrel';
import { AacDecoder } from 'timbrel/aac';
import { describe, expect, test } from 'vitest';
import { decodeHe, noiseElement, randomHeStream, toAdts } from '../../support/he-aac.js';
import { field, headerBits } from '../../support/sbr-writer.js';
import { errorDb, expectSame, interleave, join, peakOf, range, seeded } from '../../support/signals.js';

const fixed = { start: 10, stop: 9, crossover: 0, scale: 2 };
const stereo = () => ({ iidMode: 1, iccMode: 1 });
const KINDS = [
  ['mono', { fixed }],
  ['stereo', { fixed, channels: 2 }],
  ['parametric stereo', { fixed, stereo }],
];

/** The stream with each payload replaced by what `change` makes of it and its number. */
const edited = (stream, change) => ({
  ...stream,
  packets: stream.cores.map((core, i) => stream.write(core, change(stream.payloads[i], i))),
});
const part = (stream, start) => ({ ...stream, packets: stream.packets.slice(start) });

async function expectExactSeeks(file) {
  const { channelData } = await decodeAudio(file);
  const reader = await openAudio(file);
  for (const position of [channelData[0].length - 5000, 35 * 2048 + 17, 3000]) {
    await reader.seek(position);
    const found = await reader.read(5000);
    for (const [i, plane] of channelData.entries())
      expectSame(found.channelData[i], plane.subarray(position, position + 5000));
  }
  await reader.close();
}

describe.each(KINDS)('HE-AAC in %s', (_, options) => {
  const stream = randomHeStream(1, { ...options, frames: 50 });
  const whole = decodeHe(stream);

  test('is only upsampled before its first header, and that is no damage', () => {
    const joined = decodeHe(part(stream, 3));
    const bare = decodeHe(
      part(
        edited(stream, () => undefined),
        3,
      ),
    );
    expect(joined.concealed).toEqual([]);
    expectSame(join(joined.frames.slice(0, 7)), join(bare.frames.slice(0, 7)));
    expect(errorDb(joined.frames[8], bare.frames[8])).toBeGreaterThan(-70);
  });

  test.each([
    ['is cut short', (payload) => payload.slice(0, 20)],
    [
      'has a header with no bands',
      () =>
        `1${headerBits({ ...fixed, coarse: 0, start: 15, stop: 0, crossover: 7, alter: 0, noiseBands: 0, limiterBands: 0, limiterGain: 0, interpolates: 0, unsmoothed: 0 })}`,
    ],
    ['has eight envelopes', () => `${options.channels === 2 ? '000' : '00'}0011${'0'.repeat(400)}`],
  ])('is only upsampled where a payload %s, and then finds its way back', (_, damage) => {
    const damaged = decodeHe(edited(stream, (payload, i) => (i === 13 ? damage(payload) : payload)));
    const without = decodeHe(edited(stream, (payload, i) => (i === 13 ? undefined : payload)));
    expect(damaged.concealed).toEqual([13]);
    expectSame(damaged.samples, without.samples);
    expect(errorDb(damaged.frames[13], whole.frames[13])).toBeGreaterThan(-70);
    expect(errorDb(join(damaged.frames.slice(35)), join(whole.frames.slice(35)))).toBeLessThan(-130);
  });

  test('gives finite samples whatever its payloads are, and however loud its core', () => {
    const random = seeded(2);
    const { format, write } = stream;
    const cores = [0, 150, 200, 240].map((gain) => noiseElement(random, format, gain + 4));
    const flip = (payload, chance) => payload.replace(/./g, (bit) => (random() < chance ? 1 - bit : bit));
    const varied = randomHeStream(3, {
      ...options,
      fixed: {},
      frames: 200,
      period: 2,
      changes: true,
      stereo:
        options.stereo &&
        ((i) => ({ iidMode: i % 6, iccMode: (i >> 1) % 6, hasPhase: i % 6 < 2 ? () => true : undefined })),
    });
    const packets = varied.payloads.map((payload) =>
      write(random.pick(cores), flip(payload + field(0, 32), random.pick([0, 0, 0.002, 0.02, 0.5]))),
    );
    const { samples, concealed } = decodeHe({ ...stream, packets });
    expect(samples.every(Number.isFinite)).toBe(true);
    expect(peakOf(samples)).toBeGreaterThan(1);
    expect(concealed.length).toBeGreaterThan(10);
  });

  test('gives the same samples after a seek, if the file was cut out of a stream', async () => {
    // The first header is in the fifth frame here, and with several seeds its envelope starts late in some of them.
    for (const seed of range(3))
      await expectExactSeeks(toAdts(part(randomHeStream(seed, { ...options, frames: 50 }), 6)));
  });

  test('gives the same samples after a seek, if only the first frame has a header', async () => {
    await expectExactSeeks(toAdts(randomHeStream(1, { ...options, frames: 50, period: 1000 })));
  });
});

test('parametric stereo is found in packets without a header, and mono stays mono', () => {
  for (const seed of range(10)) {
    const channelsOf = (options) => {
      const stream = randomHeStream(seed, { ...options, frames: 9 });
      const firstPackets = stream.packets.slice(1).map((packet) => toAdts({ ...stream, packets: [packet] }));
      return new AacDecoder({ firstPackets }).channels;
    };
    expect([channelsOf({}), channelsOf({ stereo })]).toEqual([1, 2]);
  }
});

test('parametric stereo that begins midway moves on from the mono signal, without a dip', () => {
  // With neither IID nor ICC, both channels are the mono signal.
  const neutral = randomHeStream(1, { fixed, stereo: () => ({}) });
  const late = edited(neutral, (payload, i) => (i < 10 ? undefined : payload));
  const decoder = new AacDecoder({ description: randomHeStream(1, { frames: 0 }).description });
  const mono = join(late.packets.map((packet) => decoder.decode(packet)));
  expect(errorDb(decodeHe(late).samples, interleave([mono, mono]))).toBeLessThan(-130);
});
