// Runs in a browser: reads a URL as a page would.

import { openAudio } from 'timbrel';

/** Gives what the reader saw, with the sum of the samples to stand for them, or the code of its error. */
export async function readUrl(address) {
  try {
    const reader = await openAudio(new URL(address));
    let [length, sum] = [0, 0];
    for await (const { channelData } of reader) {
      length += channelData[0].length;
      for (const sample of channelData[0]) sum += sample;
    }
    await reader.close();
    return { length, sum, seekable: reader.seekable, warnings: reader.warnings };
  } catch ({ code, message }) {
    return { code, message };
  }
}
