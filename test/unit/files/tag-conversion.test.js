// Tags, pictures and chapters from each format that holds them into each other.

import { writeFileSync } from 'node:fs';
import { encodeAudio } from 'timbrel';
import { expect, test } from 'vitest';
import { music } from '../../support/audio.js';
import { scratchFolder, timbrel } from '../../support/cli.js';
import { CHAPTERS, COVER, infoOf, TAGGING, TAGS } from '../../support/tagged.js';

const path = scratchFolder();
const audio = music(48000, 1, 1);
const FORMATS = ['mp3', 'm4a', 'ogg', 'mka'];

async function expectTagged(source) {
  const { tags, pictures, chapters } = await infoOf(source);
  const own = Object.entries(tags).filter(([name]) => !name.startsWith('CHAPTER'));
  expect(Object.fromEntries(own)).toEqual(TAGS);
  expect(pictures).toMatchObject([COVER]);
  expect(chapters).toMatchObject(CHAPTERS);
}

test.each([{ format: 'aac' }, { format: 'm4a', fragmented: true }])('%j holds them all', async (options) => {
  await expectTagged(await encodeAudio(audio, { ...options, ...TAGGING }));
});

test.each(FORMATS)('they survive the conversion of %s into the other formats', async (format) => {
  const source = path(`from.${format}`);
  writeFileSync(source, await encodeAudio(audio, { format, ...TAGGING }));
  await expectTagged(source);
  for (const other of FORMATS.filter((each) => each !== format)) {
    timbrel(['convert', source, path(`${format}.${other}`)]);
    await expectTagged(path(`${format}.${other}`));
  }
});
