import { writeFileSync } from 'node:fs';
import { encodeWav } from 'timbrel/wav';
import { synthesize } from './signals.js';

export const TUNE = synthesize(48000, 20, 7);

/** The flags with which Chromium's microphone plays the tune, from a WAV file that is written to `path`. */
export function fakeMicrophone(path) {
  writeFileSync(path, encodeWav({ sampleRate: 48000, channelData: [TUNE] }));
  return [
    '--use-fake-ui-for-media-stream',
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-audio-capture=${path}`,
  ];
}
