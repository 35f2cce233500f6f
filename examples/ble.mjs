// node examples/ble.mjs OUT.wav < FRAMES
//
// A wearable sends LC3 frames in notifications, whose size the link decides. The decoder puts the frames together
// again. In a page, the pieces come from a characteristic's 'characteristicvaluechanged' events.

import { createAudioWriter } from 'timbrel';
import { fromLeAudioPreset, Lc3Decoder } from 'timbrel/lc3';

/** What fits in a notification when the MTU is the smallest. */
const NOTIFICATION_BYTES = 20;

async function* notifications() {
  for await (const bytes of process.stdin) {
    for (let at = 0; at < bytes.length; at += NOTIFICATION_BYTES)
      yield bytes.subarray(at, at + NOTIFICATION_BYTES);
  }
}

// 16 kHz, with frames of 7.5 ms and 30 bytes.
const decoder = new Lc3Decoder(fromLeAudioPreset('16_1'));
const writer = await createAudioWriter(
  { sampleRate: decoder.sampleRate, channels: 1 },
  { format: 'wav', target: process.argv[2] },
);
for await (const piece of notifications()) {
  for (const samples of decoder.push(piece)) await writer.write(samples);
}
await writer.end();
if (decoder.pendingBytes > 0) console.warn(`The stream ended ${decoder.pendingBytes} bytes into a frame.`);
decoder.dispose();
