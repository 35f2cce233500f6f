// AAC against ffmpeg and faad: random streams with every tool, files of ffmpeg's encoder, and the corpus.

import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bandsIn, decodePackets, toPlanes } from '../support/aac.js';
import { randomStream } from '../support/aac-frames.js';
import { Bits, COUPLING, LFE, PAIR, RATES, SINGLE, writeAdts } from '../support/aac-writer.js';
import { scratchFolder } from '../support/cli.js';
import { asArray, ffmpegSamples, missing, tool } from '../support/peers.js';
import { join, peakError, peakOf, seeded } from '../support/signals.js';

const path = scratchFolder();
/** -85 dBFS */
const LIMIT = 10 ** (-85 / 20);

/** FLV is the simplest container that gives ffmpeg a description. */
function byFfmpeg({ description, packets }, channels) {
  const bits = new Bits().putBytes(Buffer.from('FLV\x01\x04\0\0\0\x09\0\0\0\0'));
  const tags = [description, ...packets].flatMap((data, i) => [
    new Bits().put(8, 8, 24, data.length + 2, 24, 20 * i, 32, 0, 8, 0xaf, 8, Math.sign(i)).bytes,
    data,
    new Bits().put(32, data.length + 13).bytes,
  ]);
  writeFileSync(path('stream.flv'), join([bits.bytes, ...tags]));
  return toPlanes(ffmpegSamples(path('stream.flv'), '-xerror'), channels);
}

function expectAgreement(ours, theirs) {
  expect(ours.length).toBe(theirs.length);
  for (const [channel, plane] of ours.entries()) {
    expect(peakOf(plane)).toBeGreaterThan(0.01);
    expect(peakError(plane, theirs[channel]), `channel ${channel}`).toBeLessThan(LIMIT);
  }
}

function expectAsFfmpeg(seed, format, count, tools) {
  const stream = randomStream(seeded(seed), format, count, tools);
  const ours = decodePackets({ description: stream.description }, stream.packets);
  expectAgreement(ours, byFfmpeg(stream, ours.length));
}

describe.skipIf(missing('ffmpeg'))('random streams decode as in ffmpeg', () => {
  test.each(RATES)('at %i Hz', (sampleRate) => {
    expectAsFfmpeg(sampleRate, { sampleRate, channelConfig: 2 }, 24);
  });

  test.each([96000, 64000, 48000, 32000, 24000, 16000, 8000])('with frames of 960 at %i Hz', (sampleRate) => {
    expectAsFfmpeg(sampleRate, { sampleRate, channelConfig: 2, frameLength: 960 }, 16);
  });

  test.each([1, 3, 4, 5, 6, 7, 11, 12])('with channel configuration %i', (channelConfig) => {
    expectAsFfmpeg(channelConfig, { sampleRate: 48000, channelConfig }, 6);
  });

  test.each([[[0]], [[1]], [[2]], [[0, 1, 2]]])('with coupling channels at the points %j', (couplings) => {
    // ffmpeg finds the targets only if the tags count up in the order of the program config.
    const program = {
      front: [
        [SINGLE, 0],
        [PAIR, 0],
      ],
      back: [[PAIR, 1]],
      lfe: [[LFE, 0]],
      couplings: couplings.map((point) => [COUPLING, point]),
    };
    const elements = [...program.back, ...program.lfe, ...program.front];
    expectAsFfmpeg(4, { sampleRate: 44100, program, elements }, 12, { couplings });
  });

  test('with noise, whose bands have the same energy', () => {
    const format = { sampleRate: 44100, channelConfig: 1 };
    const stream = randomStream(seeded(3), format, 12, { noise: true, tns: false });
    const channels = stream.frames.map((frame) => frame.find(({ type }) => type === SINGLE).channels[0]);
    const [ours, theirs] = [
      decodePackets({ description: stream.description }, stream.packets),
      byFfmpeg(stream, 1),
    ].map(([samples]) => bandsIn(format, channels, samples));
    expect(ours.filter(({ isNoise }) => isNoise).length).toBeGreaterThan(30);
    for (const [i, { isNoise, norm, lines }] of ours.entries()) {
      if (isNoise) expect(norm / theirs[i].norm).toBeCloseTo(1, 3);
      else expect(peakError(lines, theirs[i].lines)).toBeLessThan(1);
    }
  });
});
