// MPEG audio in the pipeline: the timing of packets, the pre-roll of seeks, and the frames that fill gaps.

import { createPacketWriter, decodeAudio, openAudio, openPackets } from 'timbrel';
import { expect, test } from 'vitest';
import { mp3Editor } from '#dist/src/codecs/mp3/editor.js';
import { openMp3Stream } from '#dist/src/codecs/mp3/stream.js';
import { kilobitsOf, randomFrames } from '../../support/mp3-stream.js';
import { RATES } from '../../support/mp3-tables.js';
import { expectError, expectSame, peakOf, range, seeded } from '../../support/signals.js';

const random = seeded(4);
const CONFIG = { codec: 'mp3', sampleRate: 48000, channels: 2 };
const packetsOf = (format, count) =>
  randomFrames(random, { layer: 3, kilobits: 128, ...CONFIG, ...format }, count).map(({ data }) => data);

function open(config = CONFIG, firstPackets = undefined) {
  const warnings = [];
  const stream = openMp3Stream(config, { warn: (message) => warnings.push(message), firstPackets });
  const decode = (list) =>
    stream
      .createDecoder()
      .decode(list.map((each) => ({ position: 0, ...(each.data ? each : { data: each }) })));
  return { stream, warnings, decode };
}

test.each(RATES)('at %i Hz the pre-roll refills the reservoir of the smallest frames', (sampleRate) => {
  const { stream, decode, warnings } = open({ ...CONFIG, sampleRate });
  const { preRoll, grid } = stream;
  const count = Math.ceil(preRoll / grid);
  // Frames that stay empty fill the reservoir, and the others then reach back as far as they can.
  const format = { layer: 3, sampleRate, channels: 2, crc: true, kilobits: kilobitsOf(3, sampleRate)[0] };
  const frames = randomFrames(
    random,
    { ...format, fill: [...range(count, () => 0), 1, 1] },
    Math.min(8 * count + 60, 900),
  );
  const list = frames.map(({ data }) => data);
  const [whole] = decode(list);
  const loud = range(list.length - 2).filter(
    (i) => i > count && frames[i].blocks.some(({ lines }) => lines.some(Boolean)),
  );
  expect(Math.max(...loud.map((i) => frames[i].back))).toBe(sampleRate < 32000 ? 255 : 511);
  for (const target of loud.flatMap((i) => [0, 600, 1080, 1600].map((offset) => i * grid + offset))) {
    const first = Math.floor((target - preRoll) / grid);
    const [part] = decode(list.slice(first, Math.floor(target / grid) + 1));
    expectSame(part.subarray(target - first * grid), whole.subarray(target, first * grid + part.length));
  }
  expect(warnings).toEqual([]);
});

test.each([1, 2, 3])('seeks in a file of layer %i give the same bits as reading on', async (layer) => {
  const file = Buffer.concat(packetsOf({ layer, fill: [0.2, 0.6, 1] }, 60));
  const { channelData, warnings } = await decodeAudio(file);
  const reader = await openAudio(file);
  for (const position of range(20, () => random.int(0, channelData[0].length - 500))) {
    await reader.seek(position);
    expectSame((await reader.read(500)).channelData[1], channelData[1].subarray(position, position + 500));
  }
  expect([...warnings, ...reader.warnings]).toEqual([]);
});

test('a packet may hold several frames', () => {
  const { stream, decode } = open();
  const list = packetsOf({}, 6);
  const joined = [Buffer.concat(list.slice(0, 4)), new Uint8Array(0), Buffer.concat(list.slice(4))];
  expect(joined.map(stream.createTimer())).toEqual([4608, 0, 2304]);
  expectSame(decode(joined)[1], decode(list)[1]);
});

test.each([
  ['no frame', new Uint8Array(384)],
  ['a frame of another rate', packetsOf({ sampleRate: 22050 }, 1)[0]],
])('a packet that is %s keeps its time, with a warning', (_name, data) => {
  const { stream, decode, warnings } = open();
  expect(stream.createTimer()(data)).toBe(1152);
  expect(decode([...packetsOf({}, 2), { data, position: 100_000 }])[0]).toHaveLength(3456);
  expect(warnings).toEqual(['Damaged or lost frames were concealed, between 2 and 3 s.']);
});

test('frames that are left out give a warning, unless the demuxer has told of the loss', () => {
  const list = packetsOf({ fill: [0.2] }, 6);
  const afterFull = (next) => {
    const { decode, warnings } = open();
    decode([...packetsOf({ fill: [1], types: [0], kilobits: 32 }, 16), next]);
    return warnings.length;
  };
  expect([afterFull(list[5]), afterFull({ data: list[5], afterLoss: true })]).toEqual([1, 0]);
});

test('the first packet corrects the layer, and an impossible config is refused', () => {
  const { stream } = open(CONFIG, packetsOf({ layer: 1 }, 1));
  expect([stream.config.codec, stream.grid]).toEqual(['mp1', 384]);
  expectError(() => open({ ...CONFIG, sampleRate: 96000 }), 'invalid-data', /96000 Hz/);
  expectError(() => open({ ...CONFIG, channels: 6 }), 'invalid-data', /1 or 2 channels/);
});

test('a silent frame is sound in every format', () => {
  for (const codec of ['mp1', 'mp2', 'mp3']) {
    for (const [sampleRate, channels] of RATES.flatMap((rate) => [1, 2].map((count) => [rate, count]))) {
      const { stream, decode, warnings } = open({ codec, sampleRate, channels });
      const editor = mp3Editor(stream);
      const planes = decode(range(3, () => editor.filler(stream.grid, 0)));
      expect([planes[0].length, peakOf(planes[0]), warnings]).toEqual([3 * stream.grid, 0, []]);
      expect(editor.filler(stream.grid - 1, 0)).toBeUndefined();
    }
  }
});

test('copying fills a gap with silent frames, and refuses what is no frame', async () => {
  const list = packetsOf({}, 4);
  const writer = await createPacketWriter(CONFIG, { format: 'mka' });
  for (const [i, data] of [...list, ...list].entries())
    await writer.write({ data, position: 1152 * (i < 4 ? i : i + 10), duration: 1152 });
  await expect(
    writer.write({ data: new Uint8Array(99), position: 1152 * 18, duration: 1152 }),
  ).rejects.toThrow(/no frame of MPEG audio/);
  const file = await writer.end();
  let count = 0;
  for await (const _ of await openPackets(file)) count++;
  const { channelData, warnings } = await decodeAudio(file);
  expect([count, warnings]).toEqual([18, []]);
  expectSame(channelData[0].subarray(14 * 1152), channelData[0].subarray(0, 4 * 1152));
});
