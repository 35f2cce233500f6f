// The ways in which an MP4 file describes its sound and its tags, and what becomes of a bad one.

import { decodeAudio, openAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { chunksOf, trickle } from '../../support/audio.js';
import {
  box,
  countingTrack,
  fragmentedParts,
  freeItem,
  int,
  item,
  itunesTags,
  mp4File,
  mpeg4Entry,
  soundEntry,
} from '../../support/mp4.js';
import { png } from '../../support/ogg.js';
import { lengthOf } from '../../support/packets.js';
import { expectRejection, expectSame, range } from '../../support/signals.js';

const track = countingTrack(2000);
const [expected] = (await decodeAudio(mp4File([track]))).channelData;
const bytesOf = (hex) => Buffer.from(hex, 'hex');

/** A sound description of QuickTime's version 2, for two channels. */
function lpcm(bits, flags, frameBytes = bits / 4) {
  const rate = Buffer.from(Float64Array.of(96000).buffer).reverse();
  return soundEntry(
    'lpcm',
    { sampleRate: 1, channels: 3, version: 2 },
    72,
    rate,
    2,
    0x7f000000,
    bits,
    flags,
    frameBytes,
    1,
  );
}

describe('sound descriptions', () => {
  const stereo = { channels: 2 };
  const pcmC = (littleEndian, bits) => box('pcmC', 0, int(1, littleEndian), int(1, bits));
  const version1 = (type, ...boxes) => soundEntry(type, { channels: 2, version: 1 }, 1, 3, 6, 2, boxes);

  test.each([
    ['twos', soundEntry('twos', stereo), '4000e000'],
    ['twos of 8 bits', soundEntry('twos', { channels: 2, bits: 8 }), '40e0'],
    ['raw', soundEntry('raw ', { channels: 2, bits: 8 }), 'c060'],
    ['NONE', soundEntry('NONE', stereo), '4000e000'],
    ['in24', version1('in24'), '400000e00000'],
    [
      'in24 with enda',
      version1('in24', box('wave', box('frma', 'in24'), box('enda', int(2, 1)))),
      '0000400000e0',
    ],
    ['fl32', version1('fl32'), '3f000000be800000'],
    ['lpcm, signed', lpcm(24, 12), '0000400000e0', 96000],
    ['lpcm, 24 bits in 32', lpcm(24, 22, 8), '40000000e0000000', 96000],
    ['lpcm, floats', lpcm(32, 9), '0000003f000080be', 96000],
    ['ipcm', soundEntry('ipcm', stereo, pcmC(1, 32)), '00000040000000e0'],
    ['fpcm', soundEntry('fpcm', stereo, pcmC(0, 64)), '3fe0000000000000bfd0000000000000'],
    [
      "ISO's version 1",
      soundEntry('ipcm', { channels: 2, version: 1 }, box('srat', 0, 192000), pcmC(0, 16)),
      '4000e000',
      192000,
    ],
  ])('%s', async (_, entry, hex, rate = 8000) => {
    const samples = range(6, () => bytesOf(hex));
    // QuickTime's old way is to state a size of 1 for each sample frame.
    for (const tables of [{}, { stsz: box('stsz', 0, 1, 6) }]) {
      const { channelData, sampleRate } = await decodeAudio(
        mp4File([{ entry, timescale: rate, samples, durations: 1, tables }]),
      );
      expect([sampleRate, ...channelData]).toEqual([
        rate,
        new Float32Array(6).fill(0.5),
        new Float32Array(6).fill(-0.25),
      ]);
    }
  });

  test.each([
    ['chan', box('chan', 0, (114 << 16) | 3, 0, 0)],
    ['chnl with a layout', box('chnl', 0, int(2, 0x0103), int(8, 0))],
    ['chnl with positions', box('chnl', 0, int(2, 0x0100), int(3, 0x020001))],
  ])('%s puts the centre in its place', async (_, layout) => {
    const entry = soundEntry('twos', { channels: 3, bits: 8 }, layout);
    const { channelData, channelMask } = await decodeAudio(
      mp4File([{ entry, timescale: 8000, samples: [bytesOf('102040')], durations: 1 }]),
    );
    expect([channelMask, channelData.map(([sample]) => 128 * sample)]).toEqual([7, [0x20, 0x40, 0x10]]);
  });

  test.each([
    [soundEntry('samr'), /holds AMR audio/],
    [soundEntry('sawb'), /AMR-WB/],
    [soundEntry('ac-3'), /holds AC-3/],
    [mpeg4Entry(0xa5, []), /holds AC-3/],
    [mpeg4Entry(0x40, [0xf9, 0x46, 0x43]), /xHE-AAC/],
    [soundEntry('drms'), /DRM/],
    [soundEntry('aavd'), /DRM/],
    [soundEntry('enca', {}, box('sinf', box('frma', 'Opus'))), /DRM/],
    [soundEntry('abcd'), /"abcd"/],
  ])('codec %# is refused by name', (entry, name) =>
    expectRejection(decodeAudio(mp4File([{ ...track, entry }])), 'unsupported', name),
  );

  test('the default track is the first enabled one that has samples', async () => {
    const file = mp4File([
      { ...track, handler: 'vide' },
      { ...track, flags: 0 },
      { ...track, samples: [] },
      countingTrack(300),
    ]);
    expect((await openAudio(file)).info.tracks.map((each) => each.default)).toEqual([false, false, true]);
    expect(await Promise.all([undefined, 0, 1].map((number) => lengthOf(file, { track: number })))).toEqual([
      300, 2000, 0,
    ]);
    await expectRejection(decodeAudio(file, { track: 3 }), 'invalid-argument', /no track 3/);
  });

  test.each([
    [track.entry, 2000, []],
    [soundEntry('twos'), 800, [expect.stringMatching(/settings change/)]],
  ])('a second description is followed only if it is alike (%#)', async (second, length, warnings) => {
    const tables = { stsc: box('stsc', 0, 2, [1, 4, 1], [3, 4, 2]) };
    const audio = await decodeAudio(mp4File([{ ...track, entry: [track.entry, second], tables }]));
    expect([audio.channelData[0].length, audio.warnings]).toEqual([length, warnings]);
  });

  test.each([4, 8, 16])('sizes may take %i bits', async (bits) => {
    const small = countingTrack(40, 2);
    const sizes = bits === 4 ? Buffer.alloc(10, 0x44) : range(20, () => int(bits / 8, 4));
    const file = mp4File([{ ...small, tables: { stsz: box('stz2', 0, bits, 20, sizes) } }]);
    expectSame((await decodeAudio(file)).channelData[0], expected.subarray(0, 40));
  });

  test.each([false, true])('samples may lie beyond 4 GiB, with the header last: %s', async (moovLast) => {
    const skipped = 5 * 2 ** 30;
    const file = mp4File([track], { wide: true, moovLast, skipped });
    const hole = file.indexOf('mdat') + 12;
    const read = (offset, length) =>
      offset < hole
        ? file.subarray(offset, hole)
        : offset < hole + skipped
          ? new Uint8Array(Math.min(length, hole + skipped - offset))
          : file.subarray(offset - skipped);
    expectSame((await decodeAudio({ size: file.length + skipped, read })).channelData[0], expected);
  });
});

describe('tags', () => {
  const read = async (...boxes) => (await openAudio(mp4File([track], { boxes }))).info;

  test('of iTunes get the common names', async () => {
    const { tags, pictures } = await read(
      itunesTags(
        item('\xa9nam', 'Één'),
        box('\xa9ART', box('data', 1, 0, 'A'), box('data', 2, 0, '\0B')),
        item('trkn', int(8, 0x0000_0003_000c_0000n), 0),
        item('disk', int(6, 0x0001_0000), 0),
        item('gnre', int(2, 9), 0),
        item('tmpo', int(1, 140), 21),
        item('cprt', 'Us'),
        item('\xa9cpy', 'Us'),
        item('apID', 'the account of a buyer'),
        freeItem('MusicBrainz Album Id', 'x'),
        freeItem('replaygain_track_gain', '-1.5 dB'),
        item('covr', png(), 13),
      ),
    );
    expect(tags).toEqual({
      TITLE: 'Één',
      ARTIST: ['A', 'B'],
      TRACKNUMBER: '3',
      TRACKTOTAL: '12',
      DISCNUMBER: '1',
      GENRE: 'Jazz',
      BPM: '140',
      COPYRIGHT: 'Us',
      MUSICBRAINZ_ALBUMID: 'x',
      REPLAYGAIN_TRACK_GAIN: '-1.5 dB',
    });
    expect(pictures).toMatchObject([{ type: 3, mimeType: 'image/png', data: new Uint8Array(png()) }]);
  });

  test('of QuickTime and 3GP are read, and those of iTunes count more', async () => {
    const keys = box(
      'keys',
      0,
      2,
      box('mdta', 'com.apple.quicktime.creationdate'),
      box('mdta', 'org.example.take'),
    );
    const { tags } = await read(
      box(
        'meta',
        box('hdlr', 0, 0, 'mdta', 0, 0, 0),
        keys,
        box('ilst', item('\0\0\0\x02', int(2, -2), 21), item('\0\0\0\x01', '2024')),
      ),
      box(
        'udta',
        box('\xa9cmt', int(2, 2), int(2, 0), 'Hi'),
        box('titl', 0, int(2, 0), 'Old\0'),
        box('albm', 0, int(2, 0), '\xfe\xff\0A\0\0\x07'),
      ),
      itunesTags(item('\xa9nam', 'New')),
    );
    expect(tags).toEqual({
      DATE: '2024',
      'ORG.EXAMPLE.TAKE': '-2',
      COMMENT: 'Hi',
      TITLE: 'New',
      ALBUM: 'A',
      TRACKNUMBER: '7',
    });
  });

  test("Nero's chapters may be more than their count can say", async () => {
    const entries = range(300, (i) => [int(8, 5000 * i), int(1, 3), String(100 + i)]);
    const { chapters } = await read(box('udta', box('chpl', 1 << 24, 0, int(1, 300), entries)));
    expect(chapters).toMatchObject(range(300, (i) => ({ startSeconds: i / 2000, title: String(100 + i) })));
  });

  test('a chapter track is read, and in a stream its titles come as they are reached', async () => {
    const titles = [Buffer.from('\0\x03One'), bytesOf('0004feff00e9'), Buffer.from('\0\0')];
    const text = {
      handler: 'text',
      entry: box('text'),
      timescale: 100,
      samples: titles,
      durations: [5, 10, 10],
      perChunk: 1,
    };
    const file = mp4File([{ ...track, perChunk: 8, boxes: box('tref', box('chap', 2)) }, text]);
    const chapters = [
      { startSeconds: 0, endSeconds: 0.05, title: 'One' },
      { startSeconds: 0.05, endSeconds: 0.15, title: 'é' },
      { startSeconds: 0.15, endSeconds: 0.25, title: '' },
    ];
    expect((await openAudio(file)).info.chapters).toEqual(chapters);
    const stream = await openAudio(trickle(file, 10));
    await chunksOf(stream);
    expect(stream.info.chapters).toEqual(chapters);
  });
});

describe('bad files', () => {
  /** Reads a file from bytes and from a stream, and expects a warning and the first samples. */
  async function expectStart(file, length, warning) {
    for (const source of [file, trickle(file, 100)]) {
      const { channelData, warnings } = await decodeAudio(source);
      expectSame(channelData[0], expected.subarray(0, length));
      expect(warnings).toEqual([expect.stringMatching(warning)]);
    }
    expect((await openAudio(file)).info.length).toBe(length);
  }

  test('a cut-off file gives its audio', async () => {
    const { header, fragments } = fragmentedParts(track);
    await expectStart(mp4File([track]).subarray(0, -101), 1949, /cut off/);
    await expectStart(Buffer.concat([header, ...fragments]).subarray(0, -101), 1949, /cut off/);
    await expectStart(Buffer.concat([header, fragments[0], fragments[1].subarray(0, 50)]), 1000, /cut off/);
    await expectStart(
      mp4File([track], { moovLast: true, boxes: itunesTags(item('\xa9nam', 'x')) }).subarray(0, -5),
      2000,
      /cut off/,
    );
  });

  test('a fragment that is cut off after its audio is reported too', async () => {
    const { header, fragments } = fragmentedParts(track, { padding: 100 });
    const { warnings } = await decodeAudio(Buffer.concat([header, fragments[0].subarray(0, -50)]));
    expect(warnings).toEqual(['The file is cut off.']);
  });

  test('reading goes on at the fragment after damage', async () => {
    const { header, fragments } = fragmentedParts(track, { perFragment: 5 });
    const file = Buffer.concat([header, fragments[0], fragments[1].fill(0xee, 0, 40), ...fragments.slice(2)]);
    for (const source of [file, trickle(file, 100)]) {
      const { channelData, warnings } = await decodeAudio(source);
      expectSame(channelData[0], expected.slice().fill(0, 500, 1000));
      expect(warnings).toEqual([expect.stringMatching(/damaged at byte/)]);
    }
  });

  test('an ID3 tag before the file does not move its samples', () =>
    expectStart(
      Buffer.concat([
        Buffer.from('ID3\x04\0\0\0\0\0\x40'),
        Buffer.alloc(64),
        mp4File([track]).subarray(0, -2),
      ]),
      1999,
      /cut off/,
    ));

  test('a file that was joined to another is not passed over in silence', async () => {
    const { warnings } = await decodeAudio(Buffer.concat([mp4File([track]), mp4File([track])]));
    expect(warnings).toEqual([expect.stringMatching(/A second file follows/)]);
  });

  test('a file without its header is refused by name', async () => {
    const file = mp4File([track], { moovLast: true });
    const unfinished = Buffer.concat([
      box('ftyp', 'qt  '),
      int(4, 0),
      Buffer.from('mdat'),
      Buffer.alloc(500),
    ]);
    for (const bytes of [file.subarray(0, 3000), unfinished])
      for (const source of [bytes, trickle(bytes)])
        await expectRejection(decodeAudio(source), 'invalid-data', /no moov box/);
    await expectRejection(decodeAudio(fragmentedParts(track).fragments[1]), 'invalid-data', /later fragment/);
  });

  test('a reference movie and a compressed header are refused by name', async () => {
    const dinf = box('dinf', box('dref', 0, 1, box('url ', 0, 'other.mov\0')));
    await expectRejection(decodeAudio(mp4File([{ ...track, dinf }])), 'unsupported', /another file/);
    await expectRejection(decodeAudio(box('moov', box('cmov'))), 'unsupported', /compressed/);
  });

  test('a stream that would have to be held beyond the limit is refused at once', async () => {
    const start = mp4File([track], { wide: true, moovLast: true, skipped: 2 ** 30 }).subarray(0, 100);
    const source = new ReadableStream({ start: (controller) => controller.enqueue(start) });
    await expectRejection(decodeAudio(source), 'limit', /Pass a path, a Blob or a URL/);
  });

  test('counts that a table only claims take no memory', async () => {
    const most = 2 ** 32 - 1;
    const sizes = range(20, () => 200);
    await expectStart(
      mp4File([{ ...track, tables: { stsz: box('stsz', 0, 0, most, sizes) } }]),
      2000,
      /index of this file is damaged/,
    );
    const tables = {
      stsz: box('stsz', 0, 2, most),
      stsc: box('stsc', 0, most, [1, most, 1]),
      stts: box('stts', 0, most, [most, 1]),
    };
    await expectStart(mp4File([{ ...track, tables }]), 2000, /cut off/);
  });

  test('chunks at one place cannot make a small file long', async () => {
    const offset =
      mp4File([
        {
          ...track,
          tables: {
            stco: box(
              'stco',
              0,
              9999,
              range(9999, () => 0),
            ),
          },
        },
      ]).length - 4000;
    const tables = {
      stsz: box('stsz', 0, 2, 9999 * 2000),
      stsc: box('stsc', 0, 1, [1, 2000, 1]),
      stco: box(
        'stco',
        0,
        9999,
        range(9999, () => offset),
      ),
    };
    const file = mp4File([{ ...track, tables }]);
    expect(await lengthOf(file)).toBeLessThan(file.length);
  });

  test('boxes are not followed without end', async () => {
    let nested = box('mdia');
    for (let depth = 0; depth < 3000; depth++) nested = box(depth % 2 ? 'mdia' : 'trak', nested);
    await expectRejection(decodeAudio(box('moov', box('trak', nested))), 'unsupported', /no audio track/);
    await expectRejection(
      decodeAudio(box('moov', Buffer.alloc(8 * 70_000, box('free')))),
      'limit',
      /65536 boxes/,
    );
  });
});
