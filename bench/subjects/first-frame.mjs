// A process of its own, which prints the milliseconds from a codec's import to its first frame.

import { readFileSync } from 'node:fs';

const { name, direction, settings, pcm = [], pixels, packets, headers } = JSON.parse(readFileSync(0, 'utf8'));
const toBytes = (/** @type {number[][]} */ lists) => lists.map((list) => Uint8Array.from(list));
const [samples, inputs] = [Int16Array.from(pcm), toBytes(packets)];
const picture = pixels && Uint8Array.from(pixels);
const options = headers && direction === 'decode' ? { headers: toBytes(headers) } : settings;

const start = performance.now();
const classes = await import(`timbrel/${name.toLowerCase()}`);
if (direction === 'decode') {
  const decoder = new classes[`${name}Decoder`](options);
  inputs.find((packet) => decoder.decode(packet).length !== 0);
} else if (picture) {
  new classes[`${name}Encoder`](options).encode(classes.createFrame(options, picture));
} else {
  const encoder = new classes[`${name}Encoder`](options);
  const step = (encoder.frameSize ?? 1024) * encoder.channels;
  for (let at = 0; at < samples.length && encoder.push(samples.subarray(at, at + step)).length === 0; )
    at += step;
}
const milliseconds = performance.now() - start;
console.log(milliseconds);
