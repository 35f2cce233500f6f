import { decodeAudio, openAudio } from 'timbrel';
import { expect, test } from 'vitest';
import { trickle } from '../../support/audio.js';
import { bigEndian } from '../../support/msb-writer.js';
import { expectConsistent } from '../../support/reading.js';
import { expectRejection, expectSame, range, seeded } from '../../support/signals.js';

const random = seeded(5);
const SAMPLES = range(3000, (i) => 7 * i - 9000);
const FLOATS = Float32Array.from(SAMPLES, (x) => x / 32768);

function au({ size = 6000, encoding = 3, channels = 1, annotation = '\0\0\0\0', offset } = {}) {
  const note = Buffer.from(annotation);
  const fields = [offset ?? 24 + note.length, size, encoding, 8000, channels].map((value) => [4, value]);
  return bigEndian('.snd', ...fields, note, ...SAMPLES.map((x) => [2, x]));
}

test.each([6000, -1, 0])('a stated size of %i gives all samples', async (size) => {
  const { channelData, warnings } = await expectConsistent(au({ size }), random);
  expect([channelData, warnings]).toEqual([[FLOATS], []]);
  expect((await openAudio(au({ size }))).info).toMatchObject({ format: 'au', codec: 'pcm', length: 3000 });
});

test('a file that is cut off or goes on gives its audio and a warning', async () => {
  for (const [file, length, pattern] of [
    [au().subarray(0, -1001), 2499, /cut off: it holds 2499 of its 3000/],
    [au({ size: 200 }), 100, /goes on/],
  ]) {
    for (const source of [file, trickle(file)]) {
      const { channelData, warnings } = await decodeAudio(source);
      expect(channelData).toEqual([FLOATS.slice(0, length)]);
      expect(warnings).toContainEqual(expect.stringMatching(pattern));
    }
  }
});

test('files that were joined are read as one', async () => {
  const { channelData } = await expectConsistent(Buffer.concat([au(), au()]), random);
  expectSame(channelData[0], Float32Array.of(...FLOATS, ...FLOATS));
});

test.each([
  [
    'Title=Één\nTrack=3\nA note\nof two lines\0junk',
    { TITLE: 'Één', TRACKNUMBER: '3', COMMENT: 'A note\nof two lines' },
  ],
  ['Block\x01\x02\x03', {}],
  ['', {}],
])('the annotation %j gives its tags', async (annotation, tags) => {
  expect((await decodeAudio(au({ annotation }))).tags).toEqual(tags);
});

test.each([
  [{ encoding: 23 }, 'unsupported', /G\.721 ADPCM/],
  [{ encoding: 99 }, 'unsupported', /encoding 99/],
  [{ channels: 0 }, 'invalid-data', /0 channels/],
  [{ offset: 8 }, 'invalid-data', /byte 8/],
  [{ offset: 2 ** 23 }, 'invalid-data', /ends inside/],
])('a file with %j is refused', (fields, code, pattern) =>
  expectRejection(decodeAudio(au(fields)), code, pattern),
);
