// Where the audio of an MP4 file lies in time: its tables, its edits and its fragments.

import { decodeAudio, encodeAudio, openAudio, remuxAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { counted, music } from '../../support/audio.js';
import {
  aacTrack,
  box,
  countingTrack,
  fragmentedFile,
  fragmentedParts,
  freeItem,
  itunesTags,
  mp4File,
  opusTrack,
} from '../../support/mp4.js';
import { lengthOf, readPackets } from '../../support/packets.js';
import { expectConsistent } from '../../support/reading.js';
import { expectSame, join, peakError, peakOf, range, seeded } from '../../support/signals.js';

const random = seeded(4);
const STEP = 2 ** -15;

async function opusOf(seconds, options) {
  const file = await encodeAudio(music(48000, 1, seconds), { format: 'opus', complexity: 0, ...options });
  return { ...(await readPackets(file)), samples: (await decodeAudio(file)).channelData[0] };
}
const opus = await opusOf(3.005);
const track = opusTrack(opus);

/** The samples of a file that reads consistently and without a warning. */
async function samplesOf(file) {
  const { channelData, warnings } = await expectConsistent(file, random);
  expect(warnings).toEqual([]);
  return channelData[0];
}

const counting = (from, to) => Float32Array.from(range(to - from), (i) => (from + i + 1) * STEP);
const silence = (length) => new Float32Array(length);

describe('edits', () => {
  test.each([
    ['none', undefined, [counting(0, 8000)]],
    ['a part', [[250, 1001]], [counting(1001, 3001)]],
    [
      'a late start',
      [
        [125, -1],
        [0, 50],
      ],
      [silence(1000), counting(50, 8000)],
    ],
    ['only a late start', [[125, -1]], [silence(1000), counting(0, 8000)]],
    ['longer than the track', [[5000, 4000]], [counting(4000, 8000)]],
    [
      'a silence at the end',
      [
        [100, 0],
        [50, -1],
      ],
      [counting(0, 800), silence(400)],
    ],
    [
      'parts out of order, with a pause',
      [
        [100, 7000],
        [10, -1],
        [100, 33],
        [100, 33],
      ],
      [counting(7000, 7800), silence(80), counting(33, 833), counting(33, 833)],
    ],
  ])('%s', async (_, edits, parts) => {
    for (const layout of [{}, { moovLast: true, wide: true }])
      expectSame(await samplesOf(mp4File([{ ...countingTrack(8000), edits }], layout)), join(parts));
  });

  test('the pre-roll of a later edit is decoded and not heard', async () => {
    const edits = [
      [100, -1],
      [500, 412],
      [200, -1],
      [300, 96_500],
      [300, 48_000],
    ];
    const samples = await samplesOf(mp4File([{ ...track, edits }]));
    const part = (from, length) => opus.samples.subarray(from - 312, from - 312 + length);
    const expected = [
      silence(4800),
      part(412, 24_000),
      silence(9600),
      part(96_500, 14_400),
      part(48_000, 14_400),
    ];
    expect(peakError(samples, join(expected))).toBeLessThanOrEqual(STEP);
    expect(peakOf(samples.subarray(0, 4800))).toBe(0);
  });

  test.each([3004, 3005, 3006])(
    'an end that was rounded to %i ms is the end of the last packet',
    async (duration) => {
      expectSame(await samplesOf(mp4File([{ ...track, edits: [[duration, 312]] }])), opus.samples);
    },
  );

  test('Opus skips its pre-skip where no edit says so', async () => {
    for (const edits of [undefined, [[0, 0]]])
      expectSame(await samplesOf(mp4File([{ ...track, edits }])), opus.samples);
  });

  test('another speed is played at the normal one, with a warning', async () => {
    const { channelData, warnings } = await decodeAudio(
      mp4File([
        {
          ...countingTrack(8000),
          edits: [
            [100, 0, 2],
            [100, 4000],
          ],
        },
      ]),
    );
    expectSame(channelData[0], join([counting(0, 1600), counting(4000, 4800)]));
    expect(warnings).toEqual([expect.stringMatching(/2 times the speed/)]);
  });

  test.each(['opus', 'mka'])('a late start and a trimmed end are kept in a copy to %s', async (format) => {
    const file = mp4File([
      {
        ...track,
        edits: [
          [100, -1],
          [1001, 312],
        ],
      },
    ]);
    const { bytes, warnings } = await remuxAudio(file, { format });
    expect([await lengthOf(bytes), warnings]).toEqual([4800 + 48_048, []]);
  });

  test.each([
    ['opus', 'opus', track, 0],
    ['opus', 'webm', track, 0],
    ['aac', 'mka', aacTrack(12), 0],
    ['aac', 'mka', aacTrack(12), 2112],
  ])(
    'a start of %s that is late by part of a packet keeps its length in %s',
    async (_, format, late, from) => {
      const file = mp4File([
        {
          ...late,
          edits: [
            [151, -1],
            [1000, from],
          ],
        },
      ]);
      const { bytes, warnings } = await remuxAudio(file, { format });
      expect([await lengthOf(bytes), warnings]).toEqual([(1151 * late.timescale) / 1000, []]);
    },
  );

  test.each([
    ['fits', 2112, 128, 8000, undefined, 8000],
    ['is of longer audio', 2112, 128, 800_000, undefined, 8128],
    ['is of shorter audio', 2112, 128, 1000, undefined, 8128],
    ['gives way to an edit', 2112, 128, 8000, [[1000, 1024]], 8000],
  ])('an iTunSMPB tag that %s', async (_, delay, padding, length, edits, expected) => {
    const text = [0, delay, padding, length]
      .map((value) => ` ${value.toString(16).padStart(8, '0')}`)
      .join('');
    const file = mp4File([{ ...aacTrack(10), edits }], { boxes: itunesTags(freeItem('iTunSMPB', text)) });
    const { channelData, tags } = await decodeAudio(file);
    expect([channelData[0].length, tags, (await readPackets(file)).config.delay]).toEqual([
      expected,
      {},
      edits ? 1024 : delay,
    ]);
  });
});

describe.each([
  ['tables', (changed) => mp4File([changed])],
  ['fragments', (changed) => fragmentedFile(changed)],
])('times in %s', (_, fileOf) => {
  const withDurations = (change) => fileOf({ ...track, durations: track.durations.map(change) });

  test('exact ones trim the end', async () => expectSame(await samplesOf(fileOf(track)), opus.samples));

  test('those of a clock make no gaps', async () => {
    const samples = await samplesOf(
      withDurations(() => 960 + random.pick([-720, -240, -1, 0, 7, 120, 480, 1500])),
    );
    const length = opus.samples.length - 960;
    expectSame(samples.subarray(0, length), opus.samples.subarray(0, length));
  });

  test.each([19, 25])('a pause after packet %i keeps its time', async (index) => {
    const samples = await samplesOf(withDurations((duration, i) => duration + (i === index ? 24_001 : 0)));
    const start = 960 * (index + 1) - 312;
    expectSame(
      samples,
      join([opus.samples.subarray(0, start), silence(24_001), opus.samples.subarray(start)]),
    );
  });

  test('a long first sample is a late start', async () => {
    const { packets } = await readPackets(
      fileOf({ ...aacTrack(12), durations: range(12, (i) => (i ? 1024 : 3000)) }),
    );
    expect(packets.map(({ position }) => position)).toEqual(range(12, (i) => 1976 + 1024 * i));
  });

  test('milliseconds do not round the positions', async () => {
    const durations = range(
      40,
      (i) => Math.round(((i + 1) * 1024) / 11.025) - Math.round((i * 1024) / 11.025),
    );
    const { packets } = await readPackets(fileOf({ ...aacTrack(40, 11025), timescale: 1000, durations }));
    expect(packets.map(({ position, duration }) => [position, duration])).toEqual(
      range(40, (i) => [1024 * i, 1024]),
    );
  });

  test('packets may change their duration', async () => {
    const longer = await opusOf(1, { frameDurationMs: 60 });
    const mixed = opusTrack({ ...opus, packets: [...opus.packets.slice(0, 33), ...longer.packets] });
    const length = 33 * 960 + 48_000;
    expect((await samplesOf(fileOf(mixed))).length).toBe(length);
    const roughly = (exact) => fileOf({ ...exact, durations: exact.durations.map((each) => each + 7) });
    expect((await samplesOf(roughly(mixed))).length).toBe(length + 7);
    // Rough times cannot tell of shorter packets. They are played in a row, and there is a warning.
    const shortening = opusTrack({
      ...opus,
      packets: [...longer.packets.slice(0, 10), ...opus.packets.slice(0, 50)],
    });
    const [exact, rough] = await Promise.all([fileOf, roughly].map((make) => decodeAudio(make(shortening))));
    expectSame(rough.channelData[0].subarray(0, exact.channelData[0].length), exact.channelData[0]);
    expect(rough.warnings).toEqual([expect.stringMatching(/do not fit its packets/)]);
  });
});

describe('fragments', () => {
  test.each([
    ['state no time', () => undefined],
    ['start in the middle of a live stream', (time) => time + 2 ** 40],
    ['start their time again', (time) => time % 28_800],
  ])('that %s follow each other', async (_, timeOf) => {
    expectSame(await samplesOf(fragmentedFile(track, { timeOf })), opus.samples);
  });

  test('that are missing leave a pause', async () => {
    const { header, fragments } = fragmentedParts(countingTrack(4000));
    const samples = await samplesOf(Buffer.concat([header, ...fragments.toSpliced(1, 2)]));
    expectSame(samples, join([counting(0, 1000), silence(2000), counting(3000, 4000)]));
  });

  test('take edits', async () => {
    const file = fragmentedFile({
      ...countingTrack(8000),
      edits: [
        [100, 1950],
        [250, 5500],
      ],
    });
    expectSame(await samplesOf(file), join([counting(1950, 2750), counting(5500, 7500)]));
  });

  test('of recordings that were joined are read to the end, if the codec stays', async () => {
    const file = fragmentedFile(countingTrack(2000));
    expectSame(await samplesOf(Buffer.concat([file, file])), join([counting(0, 2000), counting(0, 2000)]));
    const { channelData, warnings } = await decodeAudio(Buffer.concat([file, fragmentedFile(track)]));
    expect([channelData[0].length, warnings]).toEqual([
      2000,
      [expect.stringMatching(/A second file follows/)],
    ]);
  });

  test('of a live stream are given as they arrive', async () => {
    const { header, fragments } = fragmentedParts(countingTrack(2000));
    const source = new ReadableStream({
      start: (controller) => controller.enqueue(Buffer.concat([header, box('styp', 'msdh'), fragments[0]])),
    });
    const reader = await openAudio(source);
    expect(reader.info.length).toBeUndefined();
    expectSame((await reader.read(1000)).channelData[0], counting(0, 1000));
    await reader.close();
  });

  test.each(['sidx', 'mfra'])('are found by a %s box, without reading those between', async (index) => {
    const file = fragmentedFile(track, { index, perFragment: 2, padding: 100_000 });
    expectSame(await samplesOf(file), opus.samples);
    const source = counted(
      fragmentedFile(countingTrack(32_000), { index, perFragment: 2, padding: 100_000 }),
    );
    const reader = await openAudio(source);
    await reader.seek(20_050);
    expectSame((await reader.read(100)).channelData[0], counting(20_050, 20_150));
    expect([reader.info.length, source.bytesRead < 150_000]).toEqual([32_000, true]);
  });

  test('with the times of a clock are not found by their index', async () => {
    const durations = track.durations.map((duration, i) => duration + (i > 20 ? 301 : 0));
    const samples = await samplesOf(
      fragmentedFile({ ...track, durations }, { index: 'sidx', padding: 100_000 }),
    );
    expectSame(samples.subarray(0, opus.samples.length), opus.samples);
  });
});
