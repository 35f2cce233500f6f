import { mkdirSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { formatPlaylist, loadPlaylist, parsePlaylist } from 'timbrel/playlist';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { serve } from '../support/server.js';
import { fails, range, seeded } from '../support/signals.js';

const path = scratchFolder();
const locations = (...args) => parsePlaylist(...args).entries.map(({ location }) => location);

const SAMPLES = {
  m3u: '#EXTM3U\n#EXTINF:61,Café\nsub\\a b.mp3\n\n# a comment\nhttp://example.test/b?x=1&y=2\n',
  pls: '[playlist]\nFile2=http://example.test/b?x=1&y=2\nFile1=sub\\a b.mp3\nTitle1=Café\nLength1=61\nLength2=-1\nNumberOfEntries=7\n',
  xspf: `<?xml version="1.0"?>\n<playlist xmlns="http://xspf.org/ns/0/"><trackList>\n<track><location>sub/a%20b.mp3</location><title>Café</title><duration>61000</duration></track>\n<track><location>http://example.test/b?x=1&amp;y=2</location></track></trackList></playlist>`,
  asx: `<ASX version="3.0">\n<Entry><TITLE>Café</title><Duration value="1:01"><REF HREF="sub\\a b.mp3"></ENTRY>\n<entry><ref href="http://example.test/b?x=1&y=2"/></entry></ASX>`,
  smil: `<smil><body><seq>\n<audio src="sub/a%20b.mp3" title="Café" dur="61s"/>\n<audio src="http://example.test/b?x=1&amp;y=2"/></seq></body></smil>`,
  rss: `<rss><channel>\n<item><title><![CDATA[Café]]></title><itunes:duration>01:01</itunes:duration><enclosure url="sub/a b.mp3"/></item><item><title>No audio</title></item>\n<item><enclosure url="http://example.test/b?x=1&amp;y=2"/></item></channel></rss>`,
};
const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text) => utf16(text),
  'UTF-16BE': (text) => utf16(text).swap16(),
  'UTF-16LE with a mark': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE with a mark': (text) => utf16(`\ufeff${text}`).swap16(),
  'Windows-1252 and CRLF': (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1'),
  'CR and blank lines': (text) => Buffer.from(`\r\r${text.replaceAll('\n', ' \r\r')}`),
  'other letter case': (text) =>
    Buffer.from(
      text.replace(/extinf|extm3u|playlist|file|title|length|audio|enclosure/gi, (word) =>
        word.toUpperCase(),
      ),
    ),
};

describe.each(Object.entries(SAMPLES))('%s', (format, text) => {
  test.each(Object.keys(SAVINGS))('is recognised under a wrong name, as %s', (saving) => {
    const playlist = parsePlaylist(SAVINGS[saving](text), {
      location: '/music/list.cue',
      mimeType: 'text/plain',
    });
    expect(playlist.format).toBe(format);
    expect(playlist.entries).toEqual([
      { location: '/music/sub/a b.mp3', title: 'Café', durationSeconds: 61 },
      { location: 'http://example.test/b?x=1&y=2' },
    ]);
  });
});

test.each([
  ['windows-1250', 'Żółć - Příliš žluťoučký kůň'],
  ['windows-1251', 'Кино - Группа крови'],
  ['windows-1252', 'Björk – Jóga “Café”'],
  ['windows-1252', 'Señor'],
  ['windows-1253', 'Θεοδωράκης - Ζορμπάς'],
  ['windows-1254', 'Barış Manço - Dağlar Dağlar'],
  ['windows-1251', 'Хор'],
  ['windows-1251', 'ЗЕМФИРА - ЛЕТО'],
  ['windows-1251', 'Океан Ельзи - Відпусти (Live Remastered Version)'],
  ['koi8-r', 'Тихие песни'],
  ['ibm866', 'Тихие песни'],
  ['windows-1250', 'Łzy - Agnieszka już dawno śpi'],
  ['windows-1253', 'Καλημέρα'],
  ['windows-1255', 'שלום עליכם'],
  ['windows-1256', 'فيروز - حبيتك بالصيف'],
  ['windows-874', 'เพลงรักของเรา'],
  ...[
    'Sigur Rós - Ágætis byrjun',
    'Þú ert jörðin',
    'CORAÇÃO',
    'Hääyö',
    'ÅÄÖ',
    'Größe',
    '9½ × 4',
    'Bjørn Crème Così Perù',
    'België Italië Oriëntatie',
    '¿Qué? ¡Olé!',
  ].map((name) => ['windows-1252', name]),
  ['shift_jis', 'アジカン - リライト'],
  ['shift_jis', '宇多田ヒカル - 初恋'],
  ['euc-kr', '아이유 - 좋은 날'],
  ['big5', '周杰倫 - 七里香'],
  ['gbk', '周杰伦 - 七里香'],
])('%s is found from "%s", with a warning', (encoding, name) => {
  // Node takes Windows-1252 for Latin-1.
  const codes = new Map(
    Object.entries(encoding === 'windows-1252' ? { '–': [0x96], '“': [0x93], '”': [0x94] } : {}),
  );
  const decoder = new TextDecoder(encoding);
  for (const code of range(0xffff))
    for (const bytes of [code < 256 ? [code] : [code >> 8, code & 255]]) {
      const letter = decoder.decode(Uint8Array.from(bytes));
      if (!codes.has(letter)) codes.set(letter, bytes);
    }
  const bytes = Uint8Array.from(
    [...`#EXTM3U\r\n#EXTINF:123,${name}\r\nC:\\Music\\${name}.mp3\r\n`].flatMap((letter) =>
      codes.get(letter),
    ),
  );
  expect(parsePlaylist(bytes)).toMatchObject({
    entries: [{ location: `C:/Music/${name}.mp3`, title: name }],
    warnings: [expect.stringMatching(/read as/)],
  });
  expect(parsePlaylist(bytes, { encoding })).toMatchObject({ entries: [{ title: name }], warnings: [] });
});

test('the keywords of a long cue sheet do not outweigh its few Cyrillic words', () => {
  const titles = ['Утро', 'Река', 'Город', ...range(20, (i) => `Bonus Track ${i}`)];
  const tracks = titles.map(
    (title, i) => `  TRACK ${i + 1} AUDIO\r\n    TITLE "${title}"\r\n    INDEX 01 ${i}:00:00\r\n`,
  );
  const sheet = `REM COMMENT "ExactAudioCopy v1.6"\r\nTITLE "Тихие песни"\r\nFILE "a.flac" WAVE\r\n${tracks.join('')}`;
  const bytes = Uint8Array.from(sheet, (letter) => letter.charCodeAt(0) - (letter > '~' ? 0x350 : 0));
  const { title, entries } = parsePlaylist(bytes);
  expect([title, ...entries.map((entry) => entry.title)]).toEqual(['Тихие песни', ...titles]);
});

test('a cue sheet gives cue points, with a gap in the track before it', () => {
  const sheet =
    'performer "Band"\nTITLE Album\nFILE "a b.flac" WAVE\n TRACK 01 AUDIO\n  TITLE "One"\n  INDEX 01 00:00:00\n track 02 audio\n  PERFORMER Guest\n  INDEX 00 01:00:00\n  INDEX 01 01:02:15\n';
  const common = { location: 'cd/a b.flac', album: 'Album' };
  expect(parsePlaylist(sheet, { location: 'cd/x.txt' }).entries).toEqual([
    {
      ...common,
      title: 'One',
      artist: 'Band',
      trackNumber: 1,
      cueInSeconds: 0,
      cueOutSeconds: 62.2,
      durationSeconds: 62.2,
    },
    { ...common, artist: 'Guest', trackNumber: 2, cueInSeconds: 62.2 },
  ]);
  expect(() => parsePlaylist(sheet.replace('01:02:15', '1m'))).toThrow(
    fails('invalid-data', 'INDEX 01 03:25:40'),
  );
});

test('paths, file URLs and a .pls that is a bare list', () => {
  const lines = [
    'a.mp3',
    '..\\b.mp3',
    '/c.mp3',
    'D:\\d.mp3',
    'file:///e%20f.mp3',
    'file:///C:/g.mp3',
    '\\\\host\\h.mp3',
    '100% #1.mp3',
    'Live: Paris.mp3',
  ];
  expect(locations(lines.join('\n'), { location: '/music/lists/x.pls' })).toEqual([
    ...['/music/lists/a.mp3', '/music/b.mp3', '/c.mp3', 'D:/d.mp3', '/e f.mp3', 'C:/g.mp3', '//host/h.mp3'],
    ...['/music/lists/100% #1.mp3', '/music/lists/Live: Paris.mp3'],
  ]);
});

test('a playlist from a server cannot name a local file, in any format', () => {
  const location = 'http://example.test/lists/x';
  for (const name of [
    'file:///music/a.wav',
    'FILE:/a.wav',
    'file://localhost/a.wav',
    'C:\\a.wav',
    '\\\\host\\a.wav',
    '/music/a.wav',
    '../../a.wav',
    'file%3A///a.wav',
    'fi\tle:///a.wav',
    'pipe:0',
  ])
    for (const text of [
      name,
      `[playlist]\nFile1=${name}`,
      `FILE "${name}" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00`,
      `<playlist xml:base="file:///"><trackList><track><location>${name}</location></track></trackList></playlist>`,
      `<asx><entry><ref href="${name}"/></entry></asx>`,
    ]) {
      const { entries, warnings } = parsePlaylist(text, { location });
      expect(entries.length + warnings.length).toBe(1);
      for (const entry of entries) expect(entry.location).toMatch(/^http:\/\/example.test\//);
    }
});

test('entities are neither fetched nor expanded', async () => {
  let requests = 0;
  const url = await serve((_, response) => response.end(`${++requests}`));
  const growing = range(30, (i) => `<!ENTITY e${i + 1} "&e${i};&e${i};">`).join('');
  const { entries } = parsePlaylist(
    `<!DOCTYPE playlist [<!ENTITY e0 "x">${growing}<!ENTITY far SYSTEM "${url}">]><playlist><trackList><track><location>a</location><title>&e30;&far;&#233;</title></track></trackList></playlist>`,
  );
  expect(entries).toEqual([{ location: 'a', title: '&e30;&far;é' }]);
  expect(requests).toBe(0);
});

test.each([
  ['limit', '100 deep', `<smil>${'<seq>'.repeat(101)}`],
  ['limit', '500000 entries', 'a\n'.repeat(500_001)],
  ['limit', '8192 characters', 'a'.repeat(8193)],
  ['limit', 'bytes', new Uint8Array(2 ** 26 + 1)],
  ['invalid-data', 'no text', seeded(1).bytes(999)],
  ['unsupported', 'HTML page', '<!DOCTYPE html><html>Not found</html>'],
  ['invalid-argument', 'text or bytes', 5],
])('%s: %s', (code, message, input) => expect(() => parsePlaylist(input)).toThrow(fails(code, message)));

describe('writing', () => {
  const entries = [
    { location: '/a b/é&.mp3', title: 'One', artist: 'Band', durationSeconds: 61.2 },
    { location: 'http://example.test/b' },
  ];

  test('gives the usual text', () => {
    expect(formatPlaylist({ entries }, { format: 'm3u' })).toBe(
      '#EXTM3U\n#EXTINF:61,Band - One\n/a b/é&.mp3\nhttp://example.test/b\n',
    );
    expect(formatPlaylist({ entries }, { format: 'pls' })).toBe(
      '[playlist]\nFile1=/a b/é&.mp3\nTitle1=Band - One\nLength1=61\nFile2=http://example.test/b\nLength2=-1\nNumberOfEntries=2\nVersion=2\n',
    );
    expect(formatPlaylist({ entries }, { format: 'xspf' })).toContain(
      '<location>file:///a%20b/%C3%A9%26.mp3</location>',
    );
  });

  test.each(['m3u', 'pls', 'xspf'])('no text makes a line or an element of %s', (format) => {
    const title = 'x\r\nFile9=/other\u2028</title></track><track><location>/other';
    const names = ['#1.mp3', '/two\nlines.mp3', '[playlist]', '<b>.mp3', 'File1=x'];
    const text = formatPlaylist(
      { title, entries: names.map((location) => ({ location, title })) },
      { format },
    );
    expect(locations(text, { location: 'x' })).toEqual(names);
  });

  test('cue points are not dropped silently', () => {
    expect(() =>
      formatPlaylist({ entries: [{ location: 'a', cueInSeconds: 5 }] }, { format: 'm3u' }),
    ).toThrow(fails('unsupported', 'cue points'));
  });
});

describe('loading', () => {
  test('nested lists take their places, and a loop or a missing one is left out', async () => {
    mkdirSync(path('sub'));
    writeFileSync(path('top.m3u'), 'a.mp3\nsub/inner.pls\ngone.m3u\nd.mp3');
    writeFileSync(path('sub/inner.pls'), '[playlist]\nFile1=b.mp3\nFile2=../top.m3u\nFile3=../c.mp3');
    const { entries, warnings } = await loadPlaylist(pathToFileURL(path('top.m3u')));
    expect(entries.map(({ location }) => location)).toEqual(
      ['a.mp3', 'sub/b.mp3', 'c.mp3', 'd.mp3'].map((name) => path(name)),
    );
    expect(warnings).toEqual([expect.stringMatching(/names itself/), expect.stringMatching(/gone.m3u/)]);
  });

  test('from a server: after a redirect, with its charset and a password, and never without end', async () => {
    const url = await serve((request, response) => {
      if (request.headers.authorization !== `Basic ${btoa('me:sec ret')}` && request.url === '/audio')
        return response.writeHead(401).end();
      if (request.url === '/audio') return response.writeHead(302, { location: '/new/list' }).end();
      if (request.url.startsWith('/deep')) return response.end('deep/x.m3u');
      if (request.url === '/stream') return response.write(seeded(1).bytes(999));
      response
        .setHeader('content-type', 'audio/x-mpegurl; charset=windows-1251')
        .end(Buffer.from('#EXTINF:1,\xe4\xe0\na.mp3', 'latin1'));
    });
    const { entries } = await loadPlaylist(url.href.replace('//', '//me:sec%20ret@'));
    expect(entries).toEqual([{ location: `${url.origin}/new/a.mp3`, title: 'да', durationSeconds: 1 }]);
    await expect(loadPlaylist(url.href.replace('//', '//me:wrong@'))).rejects.toThrow(
      fails('io', /^(?!.*wrong).*401/),
    );
    await expect(loadPlaylist(new URL('/deep.m3u', url))).rejects.toThrow(fails('limit', '8 deep'));
    await expect(loadPlaylist(new URL('/stream', url))).rejects.toThrow(fails('invalid-data', 'no text'));
  });
});
