// The kernels cost nothing in quality: the encoder with them against the same build without.

import {
  OPUS_APPLICATION_AUDIO,
  OPUS_APPLICATION_VOIP,
  OPUS_SET_BITRATE,
  OPUS_SET_COMPLEXITY,
  OPUS_SET_VBR_CONSTRAINT,
} from 'timbrel/opus';
import { expect, test } from 'vitest';
import { inBoth, plain } from '../support/opus-builds.js';
import { asArray, missing, shared, tool } from '../support/peers.js';
import { join, range, snrDb } from '../support/signals.js';

test.skipIf(missing('sox', 'corpus/audio')).each([
  ['music-48k', 48000, 2, 128000, 20, 10],
  ['music-48k', 48000, 2, 48000, 20, 10],
  ['music-48k', 48000, 2, 320000, 10, 5],
  ['transient-tabla', 48000, 2, 96000, 5, 10],
  ['guitar-acoustic', 48000, 1, 64000, 20, 10],
  ['speech-female', 16000, 1, 20000, 20, 10],
  ['speech-male', 16000, 1, 20000, 20, 10],
  ['speech-male', 8000, 1, 10000, 40, 6],
  ['speech-female', 48000, 1, 32000, 20, 10],
])(
  '%s at %i Hz, %i channels, %i bit/s, %i ms, complexity %i',
  (name, rate, channels, bitrate, ms, complexity) => {
    const pcm = asArray(
      Int16Array,
      tool('sox', [
        '-D',
        shared('corpus/audio', `${name}.flac`),
        '-r',
        rate,
        '-c',
        channels,
        '-t',
        's16',
        '-',
      ]),
    );
    const size = (rate * ms * channels) / 1000;
    const [ours, theirs] = inBoth((build) => {
      const settings = [
        OPUS_SET_BITRATE(bitrate),
        OPUS_SET_COMPLEXITY(complexity),
        OPUS_SET_VBR_CONSTRAINT(0),
      ];
      const encode = build.encoder(
        rate,
        channels,
        name.startsWith('speech') ? OPUS_APPLICATION_VOIP : OPUS_APPLICATION_AUDIO,
        settings,
      );
      const packets = range(Math.floor(pcm.length / size), (i) =>
        encode(pcm.subarray(i * size, (i + 1) * size)),
      );
      const decode = plain.decoder(rate, channels, size / channels);
      const decoded = join(packets.map((packet) => decode(packet))).subarray(0.0065 * rate * channels);
      return {
        bytes: join(packets).length,
        snr: snrDb(
          decoded.map((x) => 32768 * x),
          pcm.subarray(0, decoded.length),
        ),
      };
    });
    expect(Math.abs(ours.bytes / theirs.bytes - 1)).toBeLessThan(0.01);
    expect(Math.abs(ours.snr - theirs.snr)).toBeLessThan(0.1);
  },
);
