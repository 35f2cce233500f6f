import { decodeAudio, encodeAudio, openAudio, remuxAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { chunksOf, music, trickle } from '../../support/audio.js';
import { ape, file, id3, id3Frame, id3v1, lameFrames, lyrics3, titled } from '../../support/mpeg-files.js';
import { bigEndian } from '../../support/msb-writer.js';
import { png } from '../../support/ogg.js';
import { expectRejection } from '../../support/signals.js';

const frames = await lameFrames({ bitrate: 64, seconds: 3 });
const cover = Buffer.from(png(4));

/** Reads to the end, since a stream gives its closing tags only there. */
async function infoOf(source, options) {
  const reader = await openAudio(source, options);
  await chunksOf(reader);
  await reader.close();
  expect(reader.warnings).toEqual([]);
  return reader.info;
}

const tagsOf = async (tag) => (await infoOf(file(tag, frames))).tags;
const utf16 = (text) => Buffer.from(`\ufeff${text}\0`, 'utf16le');

describe('ID3v2', () => {
  test.each([
    [2, 'TT2', 'TRK', 'TCO', 'ULT'],
    [3, 'TIT2', 'TRCK', 'TCON', 'USLT'],
    [4, 'TIT2', 'TRCK', 'TCON', 'USLT'],
  ])('version %i gives the common names', async (version, title, track, genre, lyrics) => {
    const tag = id3(version, [
      [title, file(Buffer.from([1]), utf16('Één 歌'))],
      [track, '\x003/12'],
      [genre, '\0(17)'],
      [lyrics, '\0eng\0La la\nla'],
    ]);
    expect(await tagsOf(tag)).toEqual({
      TITLE: 'Één 歌',
      TRACKNUMBER: '3',
      TRACKTOTAL: '12',
      GENRE: 'Rock',
      LYRICS: 'La la\nla',
    });
  });

  test.each([
    ['17', 'Rock'],
    ['(17)Rock', 'Rock'],
    ['(4)(RX)Eurodisco', ['Disco', 'Remix', 'Eurodisco']],
    ['(Untitled)', '(Untitled)'],
    ['1980', '1980'],
    ['9\0Doom', ['Metal', 'Doom']],
  ])('the genre %j is %j', async (text, GENRE) => {
    expect(await tagsOf(id3(4, [['TCON', `\0${text}`]]))).toEqual({ GENRE });
  });

  test('sizes of version 3 in a tag of version 4 are understood', async () => {
    const long = 'x'.repeat(300);
    const tag = id3(4, [id3Frame(3, 'TIT2', `\0${long}`), id3Frame(3, 'TPE1', '\0Me')]);
    expect(await tagsOf(tag)).toEqual({ TITLE: long, ARTIST: 'Me' });
  });

  test('frames may be grouped, stuffed and sized, and an encrypted one is passed over', async () => {
    const tag = id3(4, [
      ['TIT2', '\x07\0Grouped', 0x40],
      ['TPE1', '\0\0\0\x03\0\xff\0\xe9', 0x03],
      ['TALB', '\x01secret', 0x04],
    ]);
    expect(await tagsOf(tag)).toEqual({ TITLE: 'Grouped', ARTIST: 'ÿé' });
  });

  test('of two tags the first counts most, and a row of very many is refused', async () => {
    const second = id3(4, [
      ['TIT2', '\0Old'],
      ['TPE1', '\0Me'],
    ]);
    expect(await tagsOf([titled('New'), second])).toEqual({ TITLE: 'New', ARTIST: 'Me' });
    await expectRejection(decodeAudio(file(Array(65).fill(titled('x')), frames)), 'limit', /64 ID3 tags/);
  });

  test('a WAV file keeps the names and values that were written', async () => {
    const tags = { DISCNUMBER: '1/2', YEAR: '1999', MOOD: 'calm', LYRICIST: ['A', 'B'] };
    expect((await decodeAudio(await encodeAudio(music(8000, 1, 0.1), { format: 'wav', tags }))).tags).toEqual(
      tags,
    );
  });
});

describe.each([
  ['a file', (bytes) => bytes],
  ['a stream', trickle],
])('the tags at the end of %s', (_, sourceOf) => {
  const old = id3v1({ title: 'Short', artist: 'Née', year: '1999', track: 7, genre: 8 });

  test('may be ID3v1', async () => {
    const { tags } = await infoOf(sourceOf(file(frames, old)));
    expect(tags).toEqual({ TITLE: 'Short', ARTIST: 'Née', DATE: '1999', TRACKNUMBER: '7', GENRE: 'Jazz' });
  });

  test.each([true, false])('may be APE, with a header: %s', async (hasHeader) => {
    const items = {
      Title: 'Één',
      'Album Artist': 'A\0B',
      Track: '2/9',
      'Cover Art (Back)': file(Buffer.from('b.png\0'), cover),
    };
    const { tags, pictures } = await infoOf(sourceOf(file(frames, ape(items, hasHeader))));
    expect(tags).toEqual({ TITLE: 'Één', ALBUMARTIST: ['A', 'B'], TRACKNUMBER: '2', TRACKTOTAL: '9' });
    expect(pictures).toEqual([
      { type: 4, mimeType: 'image/png', description: 'b.png', data: new Uint8Array(cover) },
    ]);
  });

  test('count less than ID3v2, and the older less than the newer', async () => {
    const closing = [
      id3(4, [['TALB', '\0Appended']], 0x10),
      ape({ Title: 'APE', Artist: 'APE', Album: 'APE' }),
      lyrics3({ LYR: 'La', EAR: 'Lyrics3' }),
      old,
    ];
    const { tags, length } = await infoOf(sourceOf(file(titled('First'), frames, closing)));
    expect(tags).toMatchObject({
      TITLE: 'First',
      ALBUM: 'Appended',
      ARTIST: 'APE',
      LYRICS: 'La',
      DATE: '1999',
    });
    expect(length).toBe(1152 * frames.length);
  });
});

describe('chapters', () => {
  const chapter = (start, end, title) => [
    'CHAP',
    bigEndian(
      `c${start}\0`,
      [4, start],
      [4, end],
      Buffer.alloc(8, 0xff),
      ...(title ? [id3Frame(3, 'TIT2', `\0${title}`)] : []),
    ),
  ];
  const podcast = file(
    id3(3, [chapter(1500, 3000, 'Talk'), chapter(0, 500, 'Intro'), chapter(500, 0)]),
    frames,
  );
  const chapters = [
    { startSeconds: 0, endSeconds: 0.5, title: 'Intro' },
    { startSeconds: 0.5, endSeconds: 1.5, title: '' },
    { startSeconds: 1.5, endSeconds: 3, title: 'Talk' },
  ];

  test('come from ID3 in order, and a file without any has none', async () => {
    expect((await infoOf(podcast)).chapters).toEqual(chapters);
    expect((await infoOf(file(frames))).chapters).toEqual([]);
  });

  test('count from the start of a range', async () => {
    expect((await infoOf(podcast, { startSeconds: 1, endSeconds: 2 })).chapters).toEqual([
      { startSeconds: 0, endSeconds: 0.5, title: '' },
      { startSeconds: 0.5, endSeconds: 1, title: 'Talk' },
    ]);
  });

  test('of a joined file follow those of the first', async () => {
    const mono = await lameFrames({ sampleRate: 32000, channels: 1, bitrate: 64 });
    const { chapters: all, links } = await infoOf(file(mono, podcast));
    expect(all.map(({ startSeconds }) => startSeconds)).toEqual(
      [0, 0.5, 1.5].map((at) => at + links[0].durationSeconds),
    );
  });

  test('come from Vorbis comments, and move when a part is copied', async () => {
    const tags = {
      CHAPTER001: '00:00:00.000',
      CHAPTER001NAME: 'One',
      CHAPTER002: '00:00:01.250',
      CHAPTER002NAME: 'Two',
    };
    const opus = await encodeAudio(music(48000, 1, 2), { format: 'opus', tags });
    expect(await infoOf(opus)).toMatchObject({
      tags,
      chapters: [
        { startSeconds: 0, endSeconds: 1.25, title: 'One' },
        { startSeconds: 1.25, endSeconds: 2, title: 'Two' },
      ],
    });
    const part = await remuxAudio(opus, { format: 'opus', startSeconds: 1 });
    expect((await infoOf(part.bytes)).tags).toEqual({ ...tags, CHAPTER002: '00:00:00.250' });
  });
});
