import { describe, expect, test } from 'vitest';
import { openHost } from '../../bench/hosts/index.mjs';
import { fingerprint, opusFingerprint } from '../support/fingerprint.js';
import { missing } from '../support/peers.js';

const CASES = [
  [48000, { format: 'lc3' }],
  [16000, { format: 'lc3', frameDurationMs: 7.5 }],
  [8000, { format: 'lc3', frameDurationMs: 2.5 }],
  [22050, { format: 'lc3', frameDurationMs: 5, bitrate: 99_000 }],
  [96000, { format: 'lc3' }],
  [24000, { format: 'lc3plus', frameDurationMs: 1.25 }],
  [96000, { format: 'lc3plus', frameDurationMs: 7.5, protectionMode: 3 }],
  [16000, { format: 'qcp', reducedRateMode: 3 }],
  [44100, { format: 'opus', serial: 1 }],
  [44100, { format: 'vorbis', serial: 1 }],
  [22050, { format: 'vorbis', serial: 1, bitrate: 48_000, managed: true }],
  [44100, { format: 'wav', sampleRate: 48000, dither: true }],
];

describe.each(['deno', 'chromium', 'firefox'])('%s', (name) => {
  test.skipIf(name !== 'deno' && missing(name.replace('firefox', 'firefox-esr')))(
    'gives the same bytes and samples as Node',
    async () => {
      const host = await openHost(name);
      try {
        for (const args of CASES) {
          expect(
            await host.call('test/support/fingerprint.js', 'fingerprint', ...args),
            JSON.stringify(args),
          ).toEqual(await fingerprint(...args));
        }
        for (const options of [
          { sampleRate: 48000, channels: 2 },
          { sampleRate: 16000, application: 'voip' },
          { sampleRate: 48000, channels: 6 },
        ]) {
          expect(await host.call('test/support/fingerprint.js', 'opusFingerprint', options)).toEqual(
            await opusFingerprint(options),
          );
        }
      } finally {
        await host.close();
      }
    },
  );
});
