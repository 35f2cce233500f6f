// Debian's programs for Ogg Opus.

import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { asArray, missing, tool } from './peers.js';

export const noOpusTools = missing('opusenc', 'opusdec', 'opusinfo', 'oggz-validate', 'ffmpeg', 'sox');

/** Interleaved floats in WAV order, at 48 kHz unless `flags` replace that. */
export function opusdec(path, flags = ['--rate', 48000]) {
  const wav = tool('opusdec', ['--quiet', '--float', '--force-wav', ...flags, path, '-']);
  return asArray(Float32Array, wav.subarray(wav.indexOf('data') + 8));
}

/** Returns what opusinfo says, in which it has found no fault, as oggz-validate has not. */
export function expectValid(path) {
  const validation = spawnSync('oggz-validate', [path], { encoding: 'utf8' });
  expect([validation.status, validation.stderr]).toEqual([0, '']);
  const { status, stdout, stderr } = spawnSync('opusinfo', [path], { encoding: 'utf8', maxBuffer: 2 ** 28 });
  expect(stdout + stderr).not.toMatch(/warning|error/i);
  expect(status).toBe(0);
  return stdout;
}
