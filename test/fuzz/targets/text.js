// Playlists, lyrics, and the header of Y4M.

import { formatPlaylist, parsePlaylist } from 'timbrel/playlist';
import { decodeTextFile } from '../../../dist/src/cli/text-file.js';
import { runSync } from '../../../dist/src/core/task.js';
import { readY4mFrame, readY4mHeader } from '../../../dist/src/formats/y4m/y4m.js';
import { ByteReader, memorySource } from '../../../dist/src/io/byte-reader.js';
import { readLyrics } from '../../../dist/src/metadata/lyrics.js';
import { film, toY4m } from '../../support/video.js';
import { attempt, insist } from '../expectations.js';
import { corpus } from '../material.js';
import { mutate, skewed } from '../mutate.js';

const LYRICS = [
  '[offset:+500]\n[00:01.50][01:02]One <00:02.00>two\n[00:03.5]\n',
  '1\n00:00:01,000 --> 00:00:02,500\n<i>One</i>\ntwo\n\n2\n00:00:03,000 --> 00:00:04,000\nThree\n',
];
const WORDS = [
  ...'\n\r\t"\'<>&#%=:/\\[]., 09',
  '..',
  '%zz',
  '&#0;',
  '&#x110000;',
  '<!--',
  '<![CDATA[',
  'file://',
  'http://',
  '//[',
  '__proto__',
  'constructor',
  '1e999',
  '-1',
  '\ufeff',
  '\u2028',
  'é',
];
const Y4M = toY4m(film({ width: 4, height: 2 }, 3));

/** Stays text, and may hold a long run, on which a pattern that backtracks shows itself. */
function mutateText(random, bytes) {
  if (random() < 0.3) return mutate(random, bytes);
  let text = Buffer.from(bytes).toString('latin1');
  for (let left = random.int(1, 4); left > 0; left--) {
    const at = random.int(0, text.length);
    const word =
      random() < 0.7
        ? Buffer.from(random.pick(WORDS)).toString('latin1')
        : text.slice(at, at + random.int(1, 12));
    text =
      text.slice(0, at) +
      word.repeat(random() < 0.03 ? random.pick([8000, 200_000]) : 1) +
      text.slice(at + skewed(random, 20));
  }
  return Buffer.from(text, 'latin1');
}

export const text = {
  material() {
    const entries = [
      { location: '/a b/é.mp3', title: 'One', durationSeconds: 3 },
      { location: 'http://example.test/b?c' },
    ];
    return [
      ...corpus('playlists'),
      ...['m3u', 'pls', 'xspf'].map((format) => Buffer.from(formatPlaylist({ entries }, { format }))),
    ];
  },
  run(random, original) {
    const location = random.pick([undefined, '/music/list', 'http://example.test/list']);
    const playlist = attempt(() => parsePlaylist(mutateText(random, original), { location }));
    if (playlist && location?.startsWith('http'))
      insist(
        playlist.entries.every((entry) => /^(?!file:)[a-z][\w+.-]+:\/\//i.test(entry.location)),
        'A playlist from a server names a local file.',
      );
    const format = random.pick(['m3u', 'pls', 'xspf']);
    const written = playlist && attempt(() => formatPlaylist(playlist, { format }));
    const again = written && attempt(() => parsePlaylist(written));
    if (again)
      insist(
        again.entries.length === playlist.entries.length,
        `Written as ${format}, a playlist has other entries.`,
      );
    attempt(() => readLyrics(decodeTextFile(mutateText(random, random.pick(LYRICS))), 5000));
    attempt(() => {
      const reader = new ByteReader(memorySource(mutateText(random, Y4M)));
      runSync(readY4mHeader(reader, () => {}));
      while (runSync(readY4mFrame(reader, 12, 0, () => {})));
    });
  },
};
