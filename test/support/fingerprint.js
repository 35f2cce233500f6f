// Runs in every host: codes generated audio, and gives a hash of each result.

import { decodeAudio, encodeAudio } from 'timbrel';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { synthesize } from '../../examples/synthesize.mjs';

async function hash(array) {
  const digest = await crypto.subtle.digest('SHA-256', array);
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export async function fingerprint(inputRate, options) {
  const channelData = [1, 2].map((seed) => synthesize(inputRate, 2, seed));
  const file = await encodeAudio({ sampleRate: inputRate, channelData }, options);
  const decoded = await decodeAudio(new Blob([file]));
  return Promise.all([file, ...decoded.channelData].map(hash));
}

export function opusFingerprint(options) {
  const encoder = new OpusEncoder(options);
  const decoder = new OpusDecoder(encoder.config);
  const packets = encoder.push(synthesize(options.sampleRate * encoder.channels, 1));
  const decoded = packets.map((packet, i) => decoder.decode(i % 9 === 8 ? null : packet));
  return Promise.all([...packets, ...decoded].map(hash));
}
