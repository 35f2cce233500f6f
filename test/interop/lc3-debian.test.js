// Both directions against Debian's elc3 and dlc3, on real audio.

import { describe, expect, test } from 'vitest';
import { scratchFolder, timbrel } from '../support/cli.js';
import { missing, shared, soxSamples, tool } from '../support/peers.js';
import { errorDb, peakError, snrDb } from '../support/signals.js';

const path = scratchFolder();

const CASES = [
  ['speech-male', 8000, 1, 10, 24000],
  ['speech-female', 16000, 1, 7.5, 32000],
  ['speech-female', 16000, 1, 10, 32000],
  ['guitar-acoustic', 24000, 1, 10, 48000],
  ['transient-tabla', 32000, 2, 7.5, 128000],
  ['music-48k', 48000, 2, 10, 192000],
  ['music-48k', 48000, 1, 7.5, 96000],
  ['transient-tabla', 48000, 1, 10, 320000],
];

describe.skipIf(missing('elc3', 'dlc3', 'sox', 'corpus/audio'))("Debian's liblc3", () => {
  test.each(CASES)('%s at %i Hz, %i channels, %f ms, %i bit/s', (name, rate, channels, duration, bitrate) => {
    tool('sox', [
      '-D',
      shared('corpus/audio', `${name}.flac`),
      '-r',
      rate,
      '-c',
      channels,
      path('in.wav'),
      'trim',
      0,
      8,
      'gain',
      -2,
    ]);
    const flags = ['-m', duration, '-b', bitrate, path('in.wav')];
    timbrel(['elc3', ...flags, path('ours.lc3')]);
    tool('elc3', [...flags, path('theirs.lc3')]);
    const [ours, theirs] = ['ours.lc3', 'theirs.lc3'].map((file) => {
      tool('dlc3', [path(file), path('by-them.wav')]);
      timbrel(['convert', path(file), path('by-us.wav')]);
      const [byThem, byUs] = ['by-them.wav', 'by-us.wav'].map((wav) => soxSamples(path(wav)));
      expect(errorDb(byUs, byThem)).toBeLessThan(-89.1);
      expect(peakError(byUs, byThem)).toBeLessThan(0.00148);
      return snrDb(byThem, soxSamples(path('in.wav')));
    });
    expect(ours - theirs).toBeGreaterThan(-0.5);
  });
});
