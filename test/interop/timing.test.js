// One property of every format: the length is what decodes, and a seek or a range gives the samples of a straight decode.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { channelOf, chunksOf, music, trickle } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { missing, tool } from '../support/peers.js';
import { expectConsistent } from '../support/reading.js';
import { expectSame, join, peakOf, seeded } from '../support/signals.js';

const path = scratchFolder();
const random = seeded(17);
const lengthOf = ({ channelData }) => channelData[0].length;
const cutOff = (file) => file.subarray(0, Math.floor(file.length * (0.6 + 0.3 * random())));

const [SHORT, OTHER, LONG] = [music(48000, 2, 2.371), music(48000, 2, 1.113), music(48000, 2, 9.73)];

/** Written to a pipe, a file states no sizes and no length. */
function ffmpeg(audio, flags, piped = false) {
  writeFileSync(path('in.wav'), encodeWav(audio));
  const args = ['-v', 'error', '-y', '-i', path('in.wav'), ...flags.split(' '), piped ? '-' : path('made')];
  const output = tool('ffmpeg', args);
  return new Uint8Array(piped ? output : readFileSync(path('made')));
}

/** The bitrates are high, so that the long files are searched and not read through. */
const OPUS = '-c:a libopus -compression_level 0 -b:a 480k';
const VORBIS = '-c:a libvorbis -b:a 480k';
const CONTAINERS = [
  `${OPUS} -f ogg`,
  `${VORBIS} -f ogg`,
  '-c:a flac -f ogg',
  `${OPUS} -f webm`,
  `${VORBIS} -f webm`,
  '-c:a flac -f matroska',
  '-c:a pcm_s16le -f matroska',
];
const PLAIN = ['-f flac', '-f wav', '-c:a adpcm_ima_wav -f wav', '-c:a adpcm_ms -f wav', '-f aiff'];

describe.skipIf(missing('ffmpeg'))('files from ffmpeg', () => {
  test.each([...CONTAINERS, ...PLAIN])('%s: whole, cut off and joined', async (flags) => {
    const [first, second] = [ffmpeg(SHORT, flags), ffmpeg(OTHER, flags)];
    const whole = await expectConsistent(first, random);
    expect(whole.warnings).toEqual([]);

    const cut = await expectConsistent(cutOff(first), random);
    expect(cut.warnings.join()).toMatch(/cut off/);
    expectSame(cut.channelData[0], whole.channelData[0].subarray(0, lengthOf(cut)));

    // Joined Opus recordings go on in one stream, in which the second's pre-skip keeps its time.
    const preSkip = /opus.*webm/.test(flags) ? 312 : 0;
    const joined = await expectConsistent(join([first, second]), random);
    expect(joined.warnings).toEqual([]);
    expect(lengthOf(joined)).toBe(lengthOf(whole) + preSkip + lengthOf(await decodeAudio(second)));
  });

  test.each([...CONTAINERS, '-f flac'])('%s: long, from a pipe', async (flags) => {
    expect((await expectConsistent(ffmpeg(LONG, flags, true), random)).warnings).toEqual([]);
  });

  test.each([`${OPUS} -f webm`, '-f flac'])('%s: a short recording before a long one', async (flags) => {
    const file = join([ffmpeg(OTHER, flags, true), ffmpeg(LONG, flags, true)]);
    const audio = await expectConsistent(file, random);
    expect(lengthOf(audio)).toBe(lengthOf(OTHER) + lengthOf(LONG) + (/opus/.test(flags) ? 312 : 0));
  });

  test.each(CONTAINERS)('%s: pauses keep their time', async (flags) => {
    const audio = await expectConsistent(ffmpeg(SHORT, `-af asetpts=PTS+floor(T)*0.7/TB ${flags}`), random);
    expect(audio.warnings).toEqual([]);
    // A packet of Vorbis or Opus may be padded, and the times of Matroska are rounded.
    expect(Math.abs(lengthOf(audio) - lengthOf(SHORT) - 1.4 * 48000)).toBeLessThanOrEqual(1024);
    // Ogg states a time for each page only, so its pauses lie at the edges of pages.
    if (!/ogg/.test(flags)) expect(peakOf(audio.channelData[0].subarray(1.3 * 48000, 1.6 * 48000))).toBe(0);
  });

  test('joined FLAC files are links, also where they differ in format or the first is cut off', async () => {
    const [first, mono] = [
      ffmpeg(SHORT, '-f flac'),
      ffmpeg(music(8000, 1, 1), '-metadata title=Two -f flac'),
    ];
    const { info } = await openAudio(join([first, mono, first]));
    expect(info.links.map(({ sampleRate, length, tags }) => [sampleRate, length, tags.TITLE])).toEqual([
      [48000, lengthOf(SHORT), undefined],
      [8000, 8000, 'Two'],
      [48000, lengthOf(SHORT), undefined],
    ]);
    const [whole] = (await decodeAudio(first)).channelData;
    expectSame((await expectConsistent(join([first, first]), random)).channelData[0], join([whole, whole]));
    const resumed = await expectConsistent(join([cutOff(first), first]), random);
    expect(resumed.warnings).toEqual([expect.stringMatching(/cut off/)]);
    expectSame(resumed.channelData[0].subarray(-whole.length), whole);
  });
});

test('raw PCM: whole, cut off and joined', async () => {
  const options = { raw: { sampleRate: 8000, channels: 2, encoding: 's24le' } };
  const file = random.bytes(6 * 9000);
  for (const [bytes, length] of [
    [file, 9000],
    [file.subarray(0, 6 * 5000 + 4), 5000],
    [join([file, file]), 18000],
  ])
    expect(lengthOf(await expectConsistent(bytes, random, options))).toBe(length);
});

test.each([
  ['lc3', music(16000, 2, 1.371), {}],
  ['lc3plus', music(16000, 2, 1.371), { lc3plus: true }],
  ['g192', music(16000, 1, 1.371), { g192: { sampleRate: 16000, length: 21936 } }],
  ['qcp', music(8000, 1, 1.365), {}],
])('%s: whole, cut off and joined', async (format, audio, options) => {
  const file = await encodeAudio(audio, { format });
  const whole = await expectConsistent(file, random, options);
  // QCP states no length, so its last frame of 160 samples is audio to its end.
  const length = format === 'qcp' ? 160 * Math.ceil(lengthOf(audio) / 160) : lengthOf(audio);
  expect([lengthOf(whole), whole.warnings]).toEqual([length, []]);
  expect((await expectConsistent(cutOff(file), random, options)).warnings.join()).toMatch(/cut off/);

  // These formats end at the length that their header states, and say so.
  const joined = join([file, file]);
  expect((await expectConsistent(joined, random, options)).warnings.join()).toMatch(/goes on|second file/);
  const stream = await openAudio(trickle(joined), options);
  expectSame(channelOf(await chunksOf(stream)), whole.channelData[0]);
  expect(stream.warnings.join()).toMatch(/goes on|second file/);
});
