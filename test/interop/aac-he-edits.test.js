// The noise of HE-AAC depends on a frame's number, which pauses and edits in an MP4 file must not upset.

import { decodeAudio, openAudio } from 'timbrel';
import { describe, test } from 'vitest';
import { expectExactSeeks } from '../support/audio.js';
import { mp4File, mpeg4Entry } from '../support/mp4.js';
import { readPackets } from '../support/packets.js';
import { missing, shared } from '../support/peers.js';
import { range, seeded } from '../support/signals.js';

describe.skipIf(missing('corpus/aac'))('a seek in HE-AAC is exact', () => {
  test.each([
    [
      'after a late start that is trimmed',
      {
        edits: [
          [100, -1],
          [3000, 2112],
        ],
      },
    ],
    [
      'in later edits',
      {
        edits: [
          [500, 2112],
          [100, -1],
          [1000, 100_000],
          [1000, 30_000],
        ],
      },
    ],
    ['after a pause', { durations: range(89, (i) => (i === 20 ? 30_000 : 2048)) }],
  ])('%s', async (_, timing) => {
    const { config, packets } = await readPackets(shared('corpus/aac/fdk-he-44k-64k.aac'));
    const entry = mpeg4Entry(0x40, config.description, { sampleRate: 44100, channels: 2 });
    const samples = packets.map(({ data }) => data);
    const file = mp4File([{ entry, timescale: 44100, samples, durations: 2048, ...timing }]);
    const reader = await openAudio(file);
    await expectExactSeeks(reader, (await decodeAudio(file)).channelData, seeded(1), 0, 8);
    await reader.close();
  });
});
