// node examples/ble.mjs OUT.wav < FRAMES
//
// A wearable sends LC3 frames in notifications, whose size the link decides. In a page, the pieces are the DataViews
// of a characteristic's 'characteristicvaluechanged' events.
//
// After a lost notification the frames would be cut in the wrong places, which sounds as loud noise. This stream has
// no counters, so the loss is found from the frames themselves: about a third of those that are cut wrongly fail the
// decoder's checks. That holds the audio back by 360 ms. It misses three losses in a row, which leave the frames in
// step, and a loss in a test tone whose frames repeat, until other sound comes. So if the firmware is yours, send whole
// frames after a counter, and call decoder.decode(null, { frames }) for each gap.

import { createAudioWriter } from 'timbrel';
import { fromLeAudioPreset, Lc3Decoder } from 'timbrel/lc3';

/** 16 kHz, with frames of 7.5 ms and 30 bytes. */
const OPTIONS = fromLeAudioPreset('16_1');
const FRAME_BYTES = OPTIONS.packetBytes;
/** What fits in a notification when the MTU is the smallest. */
const NOTIFICATION_BYTES = 20;
/** So many frames in a row hardly ever pass the checks by chance. */
const PROOF_FRAMES = 48;

async function* notifications() {
  for await (const bytes of process.stdin) {
    for (let at = 0; at < bytes.length; at += NOTIFICATION_BYTES)
      yield bytes.subarray(at, at + NOTIFICATION_BYTES);
  }
}

/** Cuts pieces into frames, and gives null for each frame that a loss may have touched. */
class FrameFinder {
  /** Only tries frames, so that wrong ones leave no trace in the decoder that is heard. */
  #probe = new Lc3Decoder(OPTIONS);
  #bytes = new Uint8Array(0);
  /** The frames at the start of the bytes that have passed the checks. */
  #passed = 0;

  /** @param {Uint8Array} [piece] Without one, the stream ends. */
  *push(piece) {
    this.#bytes = Uint8Array.of(...this.#bytes, ...(piece ?? []));
    while (this.#bytes.length >= (this.#passed + 1) * FRAME_BYTES) {
      if (this.#isFrame(this.#passed * FRAME_BYTES)) this.#passed++;
      else if (piece && this.#bytes.length < (this.#passed + 2 + PROOF_FRAMES) * FRAME_BYTES) return;
      else yield* this.#skipLoss();
      yield* this.#release(this.#passed - PROOF_FRAMES);
    }
    if (piece) return;
    yield* this.#release(this.#passed);
    if (this.#bytes.length > 0) console.warn(`The stream ended ${this.#bytes.length} bytes into a frame.`);
  }

  /** @param {number} at */
  #isFrame(at) {
    if (at < 0 || at + FRAME_BYTES > this.#bytes.length) return false;
    this.#probe.decode(this.#bytes.subarray(at, at + FRAME_BYTES));
    return !this.#probe.concealed;
  }

  /**
   * How many frames in a row pass the checks, forwards or backwards from a byte.
   * @param {number} at
   * @param {1 | -1} direction
   */
  #runFrom(at, direction) {
    let count = 0;
    while (count < PROOF_FRAMES && this.#isFrame(at + direction * count * FRAME_BYTES)) count++;
    return count;
  }

  /** @param {number} count */
  *#release(count) {
    for (let i = 0; i < count; i++, this.#passed--) {
      yield this.#bytes.subarray(0, FRAME_BYTES);
      this.#bytes = this.#bytes.subarray(FRAME_BYTES);
    }
  }

  *#skipLoss() {
    const failedEnd = (this.#passed + 1) * FRAME_BYTES;
    // Each number of lost notifications puts the next frame in another place. The longest run shows which is true.
    const [{ lostBytes, next }] = [1, 2, 0]
      .map((count) => {
        const lostBytes = count * NOTIFICATION_BYTES;
        const next = Math.ceil((failedEnd + lostBytes) / FRAME_BYTES) * FRAME_BYTES - lostBytes;
        return { lostBytes, next, run: this.#runFrom(next, 1) };
      })
      .sort((a, b) => b.run - a.run);
    // The loss lies after the start of the last frame that fails when the bytes are cut in the new places.
    const earliest = next - FRAME_BYTES * (this.#runFrom(next - FRAME_BYTES, -1) + 1);
    const sound = Math.min(Math.max(Math.floor(earliest / FRAME_BYTES), 0), this.#passed);
    const rest = this.#bytes.subarray(next);
    const concealed = (next + lostBytes) / FRAME_BYTES - sound;
    console.warn(`Bytes were lost or damaged, so ${concealed} frames are concealed.`);
    yield* this.#release(sound);
    yield* Array(concealed).fill(null);
    [this.#bytes, this.#passed] = [rest, 0];
  }
}

const finder = new FrameFinder();
const decoder = new Lc3Decoder(OPTIONS);
const writer = await createAudioWriter(
  { sampleRate: decoder.sampleRate, channels: 1 },
  { format: 'wav', target: process.argv[2] },
);
for await (const piece of notifications()) {
  for (const frame of finder.push(piece)) await writer.write(decoder.decode(frame));
}
for (const frame of finder.push()) await writer.write(decoder.decode(frame));
await writer.end();
decoder.dispose();
