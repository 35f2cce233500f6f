// Codes generated audio to an LC3 file and back, and prints the size, the SNR and the speed.

import { decodeAudio, encodeAudio } from 'timbrel';
import { synthesize } from './synthesize.mjs';

const sampleRate = 48000;
const seconds = 30;
const channelData = [synthesize(sampleRate, seconds, 1), synthesize(sampleRate, seconds, 2)];

const start = performance.now();
const file = await encodeAudio({ sampleRate, channelData }, { format: 'lc3', bitrate: 192_000 });
const middle = performance.now();
const decoded = await decodeAudio(file);
const end = performance.now();

let signal = 0;
let noise = 0;
channelData.forEach((samples, channel) => {
  samples.forEach((sample, i) => {
    signal += sample ** 2;
    noise += (sample - decoded.channelData[channel][i]) ** 2;
  });
});

/** @param {number} milliseconds */
const speed = (milliseconds) => `${Math.round((1000 * seconds) / milliseconds)}x real time`;
console.log(`LC3, ${seconds} s of generated stereo audio at 48 kHz and 192 kbit/s`);
console.log(`size:  ${file.length} bytes, from ${4 * sampleRate * seconds} as 16-bit PCM`);
console.log(`SNR:   ${(10 * Math.log10(signal / noise)).toFixed(1)} dB`);
console.log(`speed: encoding ${speed(middle - start)}, decoding ${speed(end - middle)}, start-up included`);
