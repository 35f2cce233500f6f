// What the AAC encoder writes, as ffmpeg and faad decode it, and its quality against that of ffmpeg's encoder.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { decodePackets, toPlanes } from '../support/aac.js';
import { EXTREME_SIGNALS, encodePlanes, extremePlanes } from '../support/aac-encoding.js';
import { RATES, writeAdts } from '../support/aac-writer.js';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { noiseToMaskDb } from '../support/noise-to-mask.js';
import { asArray, missing, shared, tool } from '../support/peers.js';
import { interleave, join, range, rmsDb, seeded, sine, snrDb } from '../support/signals.js';

const path = scratchFolder();

/** Writes an ADTS file, and returns the stream. */
function writeStream(planes, options) {
  const stream = encodePlanes(planes, options);
  const format = { sampleRate: options.sampleRate, channelConfig: planes.length };
  writeFileSync(path('ours.aac'), join(stream.packets.map((packet) => writeAdts(format, [packet]))));
  return stream;
}

/** Runs a decoder that has to succeed, and returns what it has written to the standard error. */
function complaintsOf(program, args) {
  const { status, stderr } = spawnSync(program, args, { encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  return stderr;
}

const readFloats = (channels) => toPlanes(asArray(Float32Array, readFileSync(path('out.raw'))), channels);

/** Each decodes an ADTS file, and drops `delay` samples. */
const DECODERS = {
  ffmpeg(file, channels, delay) {
    const flags = '-v warning -y -err_detect +explode+bitstream+buffer -f aac -i'.split(' ');
    const complaints = complaintsOf('ffmpeg', [...flags, file, '-f', 'f32le', path('out.raw')]);
    // ADTS has no index, and ffmpeg says so of every such file.
    expect(complaints.replace(/.*Estimating duration.*\n/, '')).toBe('');
    return readFloats(channels).map((plane) => plane.subarray(delay));
  },
  faad(file, channels, delay) {
    const report = complaintsOf('faad', ['-b', '4', '-f', '2', '-o', path('out.raw'), file]);
    expect(report.replace('WARNING: channels are reordered', '')).not.toMatch(/error|warning/i);
    // faad plays mono on two channels, and leaves out the first frame.
    return readFloats(Math.max(channels, 2))
      .slice(0, channels)
      .map((plane) => plane.subarray(delay - 1024));
  },
};

/** For each channel that faad gives, its place in WAV order. Only 5.1 is brought into that order. */
const FAAD_PLACES = { 3: [2, 0, 1], 4: [2, 0, 1, 3], 5: [2, 0, 1, 3, 4] };

describe.each(Object.keys(DECODERS))('%s', (name) => {
  const decode = (channels, { delay }) => DECODERS[name](path('ours.aac'), channels, delay);
  const testIfThere = test.skipIf(missing(name));

  // faad doubles the rates up to 24 kHz, in case SBR follows.
  testIfThere.each(RATES.filter((rate) => name !== 'faad' || rate > 24000))(
    'decodes music at %i Hz',
    (sampleRate) => {
      const { channelData } = music(sampleRate, 2, 0.35);
      const decoded = decode(2, writeStream(channelData, { sampleRate, bitrate: 5 * sampleRate }));
      for (const [i, plane] of channelData.entries())
        expect(snrDb(decoded[i].subarray(0, plane.length), plane)).toBeGreaterThan(20);
    },
  );

  testIfThere.each([1, 2, 3, 4, 5, 6])('finds each of %i channels in its place', (channels) => {
    const tones = range(channels, (i) => sine(48000, 40 + 20 * i, 12_000));
    const decoded = decode(channels, writeStream(tones, { sampleRate: 48000 }));
    const places = (name === 'faad' && FAAD_PLACES[channels]) || range(channels);
    for (const [i, place] of places.entries())
      expect(snrDb(decoded[i].subarray(0, 12_000), tones[place]), `channel ${i}`).toBeGreaterThan(20);
  });

  testIfThere.each([{ bitrate: 12_000 }, { bitrate: 96_000 }, { bitrate: 576_000 }, { quality: 10 }])(
    'decodes extreme signals at %j to the levels that Timbrel does',
    (options) => {
      const parts = Object.values(EXTREME_SIGNALS).map((signal) => extremePlanes(seeded(1), signal, 2, 8192));
      const stream = writeStream(
        range(2, (i) => join(parts.map((planes) => planes[i]))),
        { sampleRate: 48000, ...options },
      );
      const [theirs] = decode(2, stream);
      const ours = decodePackets({ description: stream.description }, stream.packets)[0].subarray(
        stream.delay,
      );
      expect(theirs.length).toBe(ours.length);
      for (const i of range(parts.length)) {
        const [a, b] = [theirs, ours].map((plane) =>
          Math.max(rmsDb(plane.subarray(8192 * i, 8192 * (i + 1))), -90),
        );
        expect(Math.abs(a - b), Object.keys(EXTREME_SIGNALS)[i]).toBeLessThan(1);
      }
    },
  );
});

// faad does not know the rate of 7350 Hz.
test.skipIf(missing('faad')).each(RATES.filter((rate) => rate <= 24000 && rate > 7350))(
  'faad upsamples music at %i Hz',
  (sampleRate) => {
    const { channelData } = music(sampleRate, 2, 1);
    const { packets } = writeStream(channelData, { sampleRate });
    const [left] = DECODERS.faad(path('ours.aac'), 2, 1024);
    expect(left.length).toBe(2048 * (packets.length - 1));
    expect(rmsDb(left) + 10 * Math.log10(left.length / (2 * sampleRate))).toBeCloseTo(
      rmsDb(channelData[0]),
      0,
    );
  },
);

describe.skipIf(missing('ffmpeg', 'corpus/audio'))('the noise over the mask, at the size of ffmpeg', () => {
  // The last column is what the encoder reaches, with half a decibel to spare. Windows of 256 samples show pre-echo.
  test.each([
    ['music-48k', 64, 1024, 3.5],
    ['music-48k', 128, 1024, -5.3],
    ['guitar-acoustic', 64, 1024, -1.1],
    ['speech-female', 64, 1024, -3.7],
    ['transient-tabla', 96, 256, -9.6],
  ])('%s at %i kbit/s, in windows of %i', async (name, kilobits, size, limitDb) => {
    const { sampleRate, channelData } = await decodeAudio(shared(`corpus/audio/${name}.flac`), {
      startSeconds: 4,
      endSeconds: 7,
    });
    const channels = channelData.length;
    const flags = `-v error -y -f f32le -ar ${sampleRate} -ac ${channels} -i - -b:a ${kilobits}k`;
    tool('ffmpeg', [...flags.split(' '), path('theirs.aac')], { input: interleave(channelData) });
    const { delay } = writeStream(channelData, { sampleRate, bitrate: 970 * kilobits });
    const [ourBytes, theirBytes] = ['ours.aac', 'theirs.aac'].map((file) => readFileSync(path(file)).length);
    expect(ourBytes).toBeLessThanOrEqual(1.01 * theirBytes);

    const noiseOf = (file, skip) =>
      noiseToMaskDb(DECODERS.ffmpeg(path(file), channels, skip), channelData, sampleRate, size);
    const ours = noiseOf('ours.aac', delay);
    expect(ours).toBeLessThan(noiseOf('theirs.aac', 1024));
    expect(ours).toBeLessThan(limitDb);
  });
});
