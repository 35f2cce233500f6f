// node examples/speech.mjs < ANY-FILE > speech.pcm
//
// Gives what speech recognisers take: 16 kHz, mono, 16 bits. It streams, so the input may be hours long, or live.

import { pipeline } from 'node:stream/promises';
import { FileDecoderStream } from 'timbrel/streams';

try {
  await pipeline(
    process.stdin,
    // @ts-expect-error The types of Node 20 do not know that `pipeline` takes web streams.
    new FileDecoderStream({ sampleRate: 16000, channels: 1, pcmFormat: 's16' }),
    process.stdout,
  );
} catch (error) {
  console.error(/** @type {Error} */ (error).message);
  process.exitCode = 1;
}
