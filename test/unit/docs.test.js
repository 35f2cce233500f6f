// Every `js` block of the manual runs, with the files that the examples name. A line that ends in
// "// prints: X" has to print X. Every `timbrel` line of an `sh` block that has no pipe runs too.
// Stations need a server, and are in test/interop/radio.test.js.

import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAudioWriter, encodeAudio } from 'timbrel';
import { beforeAll, expect, test } from 'vitest';
import { node, ROOT, scratchFolder, timbrel } from '../support/cli.js';
import { blocks, commands, isStation, pages, printedBy, textOf } from '../support/docs.js';
import { aacTrack, item, itunesTags, mp4File } from '../support/mp4.js';
import { interleave, synthesize, toInt16 } from '../support/signals.js';
import { film, toY4m, writeAll } from '../support/video.js';

const path = scratchFolder();

beforeAll(async () => {
  mkdirSync(path('node_modules'));
  symlinkSync(ROOT, path('node_modules/timbrel'), 'junction');
  symlinkSync(join(ROOT, 'node_modules/mediabunny'), path('node_modules/mediabunny'), 'junction');
  const audio = { sampleRate: 48000, channelData: [1, 2].map((seed) => synthesize(48000, 3, seed)) };
  writeFileSync(path('in.pcm'), toInt16(interleave(audio.channelData)));
  for (const format of ['wav', 'lc3', 'opus', 'vorbis'])
    writeFileSync(path(`in.${format.replace('vorbis', 'ogg')}`), await encodeAudio(audio, { format }));
  // A stream as the target gives WebM without sizes and cues, as a browser records it.
  const parts = [];
  const target = new WritableStream({ write: (bytes) => void parts.push(bytes) });
  const writer = await createAudioWriter({ sampleRate: 48000, channels: 2 }, { format: 'webm', target });
  await writer.write(audio.channelData);
  await writer.end();
  writeFileSync(path('recording.webm'), Buffer.concat(parts));
  const memo = { ...aacTrack(26), edits: [[3000, 2112]] };
  writeFileSync(path('in.m4a'), mp4File([memo], { boxes: itunesTags(item('\xa9nam', 'Memo')) }));
  const frames = film({ width: 160, height: 120 }, 75);
  writeFileSync(path('in.y4m'), toY4m(frames));
  writeFileSync(path('in.ogv'), await writeAll(frames, { audio }));
});

test.each(blocks('js').filter((block) => !isStation(block)))('%s, example %i', (_page, _number, code) => {
  writeFileSync(path('example.mjs'), code);
  expect(node(['example.mjs'], { cwd: path() })).toMatchObject({
    status: 0,
    stderr: '',
    text: printedBy(code),
  });
});

test.each(commands.filter(([name]) => name !== 'radio').map((words) => [words.join(' '), words]))(
  'timbrel %s',
  (_line, words) => {
    timbrel(words, { cwd: path() });
  },
);

const anchorsOf = (page) =>
  Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(pages)('the links of %s lead somewhere', (page) => {
  for (const [link, file, anchor] of textOf(page).matchAll(/]\((?!http)([^)#]*)#?([^)]*)/g)) {
    const target = file ? join(page, '..', file) : page;
    expect(existsSync(join(ROOT, target)), link).toBe(true);
    if (anchor) expect(anchorsOf(target), link).toContain(anchor);
  }
});
