// AAC against ffmpeg and faad: random streams with every tool, files of ffmpeg's encoder, and the corpus.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, openPackets } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { dot, indexOfLargest } from '../plain/dsp.js';
import { bandsIn, decodePackets, toFlv, toPlanes } from '../support/aac.js';
import { randomStream } from '../support/aac-frames.js';
import { COUPLING, LFE, PAIR, RATES, SINGLE, writeAdts } from '../support/aac-writer.js';
import { scratchFolder } from '../support/cli.js';
import { asArray, ffmpegSamples, missing, shared, table, tool } from '../support/peers.js';
import {
  expectRejection,
  interleave,
  join,
  peakError,
  peakOf,
  range,
  rmsDb,
  seeded,
  sine,
} from '../support/signals.js';

const path = scratchFolder();
/** -85 dBFS */
const LIMIT = 10 ** (-85 / 20);

function byFfmpeg(stream, channels) {
  writeFileSync(path('stream.flv'), toFlv(stream));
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

/** faad leaves out the first frame. */
function byFaad(file, channels) {
  tool('faad', ['-q', '-b', 4, '-f', 2, '-o', path('faad.raw'), file]);
  return toPlanes(asArray(Float32Array, readFileSync(path('faad.raw'))), channels);
}

test.skipIf(missing('faad')).each([48000, 44100, 32000])(
  'a random stream at %i Hz decodes as in faad',
  (sampleRate) => {
    // Where all bands are mid/side, faad alone does not turn intensity stereo round.
    const format = { sampleRate, channelConfig: 2, midSides: [0, 1] };
    const { description, packets } = randomStream(seeded(sampleRate), format, 24, { mostBands: 30 });
    writeFileSync(path('stream.aac'), join(packets.map((packet) => writeAdts(format, [packet]))));
    const ours = decodePackets({ description }, packets).map((plane) => plane.subarray(1024));
    expectAgreement(ours, byFaad(path('stream.aac'), 2));
  },
);

const encode = (...args) => tool('ffmpeg', ['-v', 'error', '-y', ...args, path('made.aac')]);

describe.skipIf(missing('ffmpeg'))("files of ffmpeg's encoder", () => {
  test.skipIf(missing('corpus/audio')).each([
    ['music-48k', 48000, 320],
    ['transient-tabla', 44100, 96],
    ['speech-male', 22050, 24],
  ])('%s at %i Hz and %i kbit/s', async (name, rate, kilobits) => {
    const source = shared(`corpus/audio/${name}.flac`);
    encode('-i', source, '-t', 3, '-ar', rate, '-b:a', `${kilobits}k`, '-aac_pns', 0);
    const { channelData } = await decodeAudio(path('made.aac'));
    expectAgreement(channelData, toPlanes(ffmpegSamples(path('made.aac')), channelData.length));
  });

  // Most of these get a program config element. That of 5.1(side) has the pair at the back.
  test.each([
    ['2.1', 0xb],
    ['3.0', 0x7],
    ['3.1', 0xf],
    ['4.0', 0x107],
    ['quad', 0x33],
    ['quad(side)', 0x603],
    ['5.0', 0x37],
    ['5.0(side)', 0x607],
    ['5.1', 0x3f],
    ['5.1(side)', 0x3f],
    ['6.0', 0x707],
    ['6.1', 0x70f],
    ['7.0', 0x637],
    ['7.1', 0x63f],
  ])('in %s have each channel in its place', async (layout, mask) => {
    const tones = range(mask.toString(2).replaceAll('0', '').length, (i) => sine(48000, 40 + 10 * i, 9600));
    writeFileSync(path('tones.raw'), interleave(tones));
    encode(
      '-f',
      'f32le',
      '-ar',
      48000,
      '-ch_layout',
      layout,
      '-i',
      path('tones.raw'),
      '-aac_is',
      0,
      '-aac_pns',
      0,
    );
    const { channelData, channelMask, warnings } = await decodeAudio(path('made.aac'));
    const nearestTone = (plane) => indexOfLargest(tones.map((tone) => dot(tone, plane.subarray(1024))));
    expect([channelMask, warnings, channelData.map(nearestTone)]).toEqual([mask, [], range(tones.length)]);
    expectAgreement(channelData, toPlanes(ffmpegSamples(path('made.aac')), tones.length));
  });

  test.each([
    ['aac_main', /AAC Main/],
    ['aac_ltp', /AAC-LTP/],
  ])('of the profile %s are refused by name', async (profile, name) => {
    encode('-f', 'lavfi', '-i', 'sine=d=0.2', '-strict', -2, '-profile:a', profile);
    await expectRejection(decodeAudio(path('made.aac')), 'unsupported', name);
  });
});

const CORPUS = table('corpus/MANIFEST.tsv')
  .filter((row) => /^aac\/.*(aac|adts)$/.test(row.path) && !/HE-AAC|ID3|cut short/.test(row.special))
  .map((row) => row.path);

test.skipIf(missing('corpus/aac', 'ffmpeg')).each(CORPUS)('%s agrees with ffmpeg', async (name) => {
  const file = shared('corpus', name);
  const { channelData, sampleRate, warnings } = await decodeAudio(file);
  expect(warnings.join()).not.toMatch(/concealed/);
  // ffmpeg's noise runs on from frame to frame. So where two passes over the packets agree, there is none.
  const frames = [];
  for await (const { data } of await openPackets(file))
    frames.push(writeAdts({ sampleRate, channelConfig: channelData.length }, [data]));
  writeFileSync(path('twice.aac'), join([...frames, ...frames]));
  const twice = toPlanes(ffmpegSamples(path('twice.aac'), '-flags2', 'skip_manual'), channelData.length);
  const noisy = [[], []];
  for (const [channel, plane] of channelData.entries()) {
    const [first, second] = [twice[channel], twice[channel].subarray(-plane.length)];
    for (let at = 1024; at < plane.length; at += 1024) {
      const [ours, theirs, again] = [plane, first, second].map((samples) => samples.subarray(at, at + 1024));
      if (peakError(theirs, again) === 0) expect(peakError(ours, theirs), `at ${at}`).toBeLessThan(LIMIT);
      else
        for (const [i, other] of [ours, again].entries()) noisy[i].push(other.map((x, n) => x - theirs[n]));
    }
  }
  // Our noise is to differ from ffmpeg's by as much as that differs from itself.
  if (noisy[0].length > 0) expect(Math.abs(rmsDb(join(noisy[0])) - rmsDb(join(noisy[1])))).toBeLessThan(1);
});
