// AAC in the pipeline: seeks, damage, and copying.

import { decodeAudio, openAudio, openPackets } from 'timbrel';
import { expect, test } from 'vitest';
import { aacEditor } from '../../../dist/src/codecs/aac/editor.js';
import { openAacStream } from '../../../dist/src/codecs/aac/stream.js';
import { decodePackets } from '../../support/aac.js';
import { randomFrames, toneFrames } from '../../support/aac-frames.js';
import {
  FILL,
  LFE,
  PAIR,
  PROGRAM,
  writeAdts,
  writeBlock,
  writeDescription,
} from '../../support/aac-writer.js';
import { expectSame, join, peakOf, range, seeded } from '../../support/signals.js';

const STEREO = { sampleRate: 44100, channelConfig: 2 };
const blocks = randomFrames(seeded(1), STEREO, 24, { noise: true, mostBands: 20 }).map((frame) =>
  writeBlock(STEREO, frame),
);
const expected = decodePackets({ description: writeDescription(STEREO) }, blocks);
const toFile = (format, list, count = 1) =>
  join(range(list.length / count, (i) => writeAdts(format, list.slice(count * i, count * (i + 1)))));
const openStream = (config) => openAacStream({ codec: 'aac', ...config }, { warn: expect.unreachable });

test.each([1, 3])(
  'with %i blocks in a frame, a seek gives the samples of a straight decode',
  async (count) => {
    const file = toFile(STEREO, blocks, count);
    const { channelData, warnings } = await decodeAudio(file);
    expect(warnings).toEqual([]);
    for (const [channel, plane] of channelData.entries()) expectSame(plane, expected[channel]);
    const reader = await openAudio(file);
    for (const position of [20000, 1024, 5119, 5120, 0, 12345]) {
      await reader.seek(position);
      const [, right] = (await reader.read(3000)).channelData;
      expectSame(right, expected[1].subarray(position, position + 3000));
    }
    await reader.close();
  },
);

test('a damaged frame is concealed with a warning, and keeps its time', async () => {
  const damaged = blocks.with(10, blocks[10].subarray(0, -9));
  const { channelData, warnings } = await decodeAudio(toFile(STEREO, damaged));
  expect(warnings).toEqual([expect.stringMatching(/concealed, between 0 and 1 s/)]);
  expectSame(channelData[0].subarray(12 * 1024), expected[0].subarray(12 * 1024));
});

test('SBR that starts after the first packets gives a warning', async () => {
  const sbr = { type: FILL, bytes: [0xd0, 0, 0, 0] };
  const list = toneFrames(STEREO, 12).map((frame, i) => writeBlock(STEREO, i < 10 ? frame : [...frame, sbr]));
  const { sampleRate, warnings } = await decodeAudio(toFile(STEREO, list));
  expect([sampleRate, warnings]).toEqual([44100, [expect.stringMatching(/becomes HE-AAC/)]]);
});

test('the pieces of a concealed gap join up', () => {
  const stream = openStream({ description: writeDescription(STEREO) });
  const [whole, pieces] = [[3000], [700, 100, 2200]].map((lengths) => {
    const decoder = stream.createDecoder();
    decoder.decode([{ data: blocks[0], position: 0, duration: 1024 }]);
    return join(lengths.map((frames) => decoder.conceal(frames)[0]));
  });
  expect(peakOf(whole)).toBeGreaterThan(0);
  expectSame(pieces, whole);
});

const program = { front: [[PAIR, 3]], lfe: [[LFE, 1]] };
const PROGRAMMED = { sampleRate: 48000, program, elements: [...program.front, ...program.lfe] };

test.each([
  ['a program config', PROGRAMMED, [{ type: PROGRAM, ...program }]],
  ['their elements alone', { sampleRate: 48000, channelConfig: 6 }, []],
])('channels that the packets state by %s go into the description', async (_, format, first) => {
  const list = toneFrames(format, 4).map((frame, i) =>
    writeBlock(format, i === 0 ? [...first, ...frame] : frame),
  );
  const { config } = await openPackets(toFile({ sampleRate: 48000 }, list));
  expect(config.description).toEqual(writeDescription(format));
});

test.each([STEREO, PROGRAMMED, { sampleRate: 8000, channelConfig: 7 }])(
  'a gap is filled with silent frames: %j',
  (format) => {
    const description = writeDescription(format);
    const { filler } = aacEditor(openStream({ description }));
    expect(filler(1023, 0)).toBeUndefined();
    expect(peakOf(join(decodePackets({ description }, [filler(1024, 0)])))).toBe(0);
  },
);
