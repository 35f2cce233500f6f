// Drives Debian's libopus through test/interop/native/opus-peer.c.

import { scratchFolder } from './cli.js';
import { asArray, missing, nativePeer, tool } from './peers.js';
import { join } from './signals.js';

export const noLibopus = missing('cc', '/usr/include/opus/opus.h');
const folder = scratchFolder();

/** Each record has `bytes`, and may have `frames` and `fec`. */
export function libopus(args, records) {
  const parts = records.flatMap(({ bytes, frames = 5760, fec = 0 }) => [
    Int32Array.of(bytes?.byteLength ?? 0, frames, fec),
    bytes ?? new Uint8Array(0),
  ]);
  const output = tool(nativePeer(folder, 'opus-peer', 'opus'), args, {
    input: Buffer.concat(parts.map((part) => Buffer.from(part.buffer, part.byteOffset, part.byteLength))),
  });
  const answers = [];
  for (let at = 0; at < output.length; ) {
    const start = at + 8 + 4 * output.readInt32LE(at);
    const end = start + output.readInt32LE(at + 4);
    answers.push({
      numbers: [...asArray(Int32Array, output.subarray(at + 8, start))],
      bytes: new Uint8Array(output.subarray(start, end)),
    });
    at = end;
  }
  return answers;
}

/** The samples and the final ranges, for the `config` of an encoder. */
export function libopusDecode(
  { sampleRate, channels, mappingFamily = 0, streams, coupledStreams, mapping, demixingMatrix },
  records,
) {
  const answers =
    mappingFamily === 0
      ? libopus(['decode', sampleRate, channels], records)
      : libopus(
          ['decode', sampleRate, channels, streams, coupledStreams],
          [{ bytes: demixingMatrix ?? mapping }, ...records],
        );
  return {
    pcm: asArray(Int16Array, join(answers.map(({ bytes }) => bytes))),
    ranges: answers.map(({ numbers }) => numbers[1] >>> 0),
  };
}
