// Playlists as real programs saved them, which hold real URLs and so are only parsed, and ours as VLC plays them.

import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { formatPlaylist, parsePlaylist } from 'timbrel/playlist';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { missing, shared, tool } from '../support/peers.js';

const FOLDER = 'corpus/playlists';
const names = missing(FOLDER) ? [] : readdirSync(shared(FOLDER));
const read = (name) => parsePlaylist(readFileSync(shared(FOLDER, name)), { location: name });

const ENCODINGS = [
  [/CDImage|chinese/, 'GBK'],
  [/utf16/, 'UTF-16'],
  [/8859|test03.asx|test04.m3u|encoding-ext/, 'WINDOWS-1252'],
];
/** What a search of the text finds, without any parsing. */
const PATTERNS = {
  m3u: /^\s*([^#\s].*)/gm,
  m3u8: /^\s*([^#\s].*)/gm,
  pls: /^file\d+=(.+)/gim,
  xspf: /<location>\s*(.*?)\s*</gs,
  asx: /<entry\b.*?<ref\s+href\s*=\s*"(.*?)"/gis,
  cue: /^\s*TRACK \d+ AUDIO(?<=FILE "?(.+?)"? (?:WAVE|MP3)\s(?:(?!FILE )[\s\S])*)/gm,
};

describe.skipIf(names.length === 0)('the corpus', () => {
  test.each(names.filter((name) => !/xml-base|withdatafiles/.test(name)))(
    '%s gives the locations in its text',
    (name) => {
      const encoding = ENCODINGS.find(([pattern]) => pattern.test(name))?.[1] ?? 'UTF-8';
      const text = tool('iconv', ['-f', encoding, '-t', 'UTF-8', shared(FOLDER, name)]).toString();
      const extension = name.split('.').at(-1);
      const expected = Array.from(text.replace('\ufeff', '').matchAll(PATTERNS[extension]), ([, found]) => {
        const location = found.trim().replaceAll('&amp;', '&');
        if (/^(http|mms|rtsp)/.test(location)) return location;
        const plain =
          extension === 'xspf' || location.startsWith('file:') ? decodeURIComponent(location) : location;
        return plain.replaceAll('\\', '/').replace(/^file:\/\/(\/(?=\w:))?|^\.\//, '');
      });
      expect(read(name).entries.map(({ location }) => location)).toEqual(expected);
    },
  );

  test.each([
    ['totem-xml-base.xspf', 0, { location: 'three/four' }],
    ['clementine-withdatafiles.cue', 1, { location: 'file4.mp3', title: 'D1', cueInSeconds: 61 }],
    ['clementine-manyfiles.cue', 0, { artist: 'Artist One', cueInSeconds: 1, cueOutSeconds: 303 + 68 / 75 }],
    ['clementine-manyfiles.cue', 2, { artist: 'Artist X', album: 'Artist Two Album', cueInSeconds: 12 / 75 }],
    ['atl-CDImage.cue', 8, { artist: '周華健', album: '最後圓舞曲', trackNumber: 9 }],
    ['clementine-test.xspf', 0, { title: 'Foo', artist: 'Bar', album: 'Baz', durationSeconds: 60 }],
    ['lizzy-test03.pls', 2, { title: 'Local album', durationSeconds: 3487 }],
    ['mopidy-encoding-ext.m3u', 0, { title: 'æøå' }],
    ['lizzy-repeat.asx', 0, { title: 'Vista Butterfly Video', artist: 'Microsoft Corporation' }],
  ])('%s, entry %i', (name, index, entry) => expect(read(name).entries[index]).toMatchObject(entry));
});

describe.skipIf(missing('vlc'))('VLC', () => {
  const path = scratchFolder();

  test.each(['m3u', 'pls', 'xspf'])('plays every entry of our %s', (format) => {
    // In the other formats VLC takes a path for a URL, which ends at a "#".
    const files = ['plain.wav', `a & b; 100% ${format === 'xspf' ? '#' : ''}1.wav`, 'café/周華健.wav'];
    mkdirSync(path('café'), { recursive: true });
    for (const file of files) writeFileSync(path(file), encodeWav(music(8000, 1, 0.05)));
    const entries = [...files, path('plain.wav')].map((location) => ({ location, title: '<A>, "b" & é' }));
    writeFileSync(path(`list.${format}`), formatPlaylist({ title: 'All', entries }, { format }));
    // VLC refuses to run as root.
    chmodSync(path(), 0o755);
    const flags = '-I dummy -vv --aout dummy --ignore-config --no-metadata-network-access --play-and-exit';
    const { stderr } = spawnSync('vlc', [...flags.split(' '), path(`list.${format}`)], {
      timeout: 60_000,
      ...(process.getuid() === 0 && { uid: 65534 }),
    });
    const opened = `${stderr}`.match(/(?<=`file:\/\/).*\.wav(?=' successfully opened)/g);
    expect(opened.map(decodeURIComponent)).toEqual([...files, 'plain.wav'].map((file) => path(file)));
  });
});
