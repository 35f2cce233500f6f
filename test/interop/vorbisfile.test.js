// The same calls, to timbrel/vorbisfile and to Debian's libvorbisfile.

import { openSync, writeFileSync } from 'node:fs';
import * as ov from 'timbrel/vorbisfile';
import { encodeWav } from 'timbrel/wav';
import { beforeAll, describe, expect, test } from 'vitest';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { edit, pagesOf } from '../support/ogg.js';
import { missing, nativePeer, tool } from '../support/peers.js';
import { range, seeded } from '../support/signals.js';

const path = scratchFolder();
const random = seeded(55);
const oggenc = (audio, ...flags) => tool('oggenc', ['-Q', ...flags, '-'], { input: encodeWav(audio) });

function answer(vf, call, argument) {
  if (call === 'ov_info') {
    const info = ov.ov_info(vf, argument);
    return (
      info && [
        info.channels,
        info.rate,
        info.bitrate_upper,
        info.bitrate_nominal,
        info.bitrate_lower,
        ov.ov_comment(vf, argument).comments,
      ]
    );
  }
  if (call === 'ov_read_float') {
    const [samples, planes] = [[0], []];
    for (let left = argument; left > 0 && ov.ov_read_float(vf, planes, left) > 0; left -= planes[0].length)
      samples.push(...Array.from(planes[0], (x, i) => [x, planes.at(-1)[i]]).flat());
    return samples;
  }
  if (call !== 'ov_read') return ov[call](vf, argument);
  const [bytes, link] = [new Uint8Array(8192), Int32Array.of(-1)];
  const [word, signed, big] = Array.from(String(argument), Number);
  const count = ov.ov_read(vf, bytes, 8192, big, word, signed, link);
  return [count, link[0], ...bytes.subarray(0, Math.min(Math.max(count, 0), 24))];
}

/** Samples may differ by one step, and times by their rounding. */
function expectSameAnswers(file, calls) {
  writeFileSync(path('in.ogg'), file);
  const expected = JSON.parse(
    tool(nativePeer(path, 'vorbisfile-peer', 'vorbisfile'), [path('in.ogg'), ...calls.flat()]),
  );
  const vf = {};
  expect(ov.ov_fopen(path('in.ogg'), vf)).toBe(expected.shift());
  for (const [i, wanted] of expected.entries()) {
    const [actual, where] = [answer(vf, ...calls[i]), `${calls[i - 1]}, then ${calls[i]}`];
    // libvorbisfile counts the headers of pages too.
    if (calls[i][0] === 'ov_bitrate_instant' && wanted > 0) expect(actual / wanted).toBeCloseTo(1, 1);
    else if (typeof wanted === 'number') expect(actual, where).toBeCloseTo(wanted, 9);
    else if (calls[i][0] === 'ov_read_float')
      expect(actual, where).toEqual(wanted.map((x) => expect.closeTo(x, 5)));
    else if (calls[i][0] !== 'ov_read') expect(actual, where).toEqual(wanted);
    else {
      expect(actual.slice(0, 2), where).toEqual(wanted.slice(0, 2));
      expect(
        actual.filter((byte, at) => ![0, 1, 255].includes(Math.abs(byte - wanted[at]))),
        where,
      ).toEqual([]);
    }
  }
  ov.ov_clear(vf);
}

describe.skipIf(missing('cc', 'oggenc', '/usr/include/vorbis/vorbisfile.h'))('vorbisfile', () => {
  let links;
  let chain;
  beforeAll(() => {
    links = [
      oggenc(music(44100, 2, 12), '-s', 1, '-t', 'One'),
      oggenc(music(8000, 1, 9), '-s', 2 ** 32 - 5, '-b', 24, '-M', 32),
      oggenc(music(48000, 3, 4), '-s', 3, '-q', 7),
    ];
    chain = Buffer.concat(links);
  });
  const LENGTH = 12 * 44100 + 9 * 8000 + 4 * 48000;
  const after = (call, places) =>
    places.flatMap((place) => [
      [call, place],
      ['ov_pcm_tell', 0],
      ['ov_time_tell', 0],
      ['ov_read', 210],
    ]);

  test('facts of each link', () => {
    const each = [
      ...['ov_info', 'ov_serialnumber', 'ov_pcm_total', 'ov_time_total'].flatMap((call) =>
        range(5, (link) => [call, link - 1]),
      ),
      // libvorbisfile leaves the last page of a file out of these.
      ...['ov_bitrate', 'ov_raw_total'].flatMap((call) => [0, 1, 3].map((link) => [call, link])),
    ];
    expectSameAnswers(chain, [['ov_streams', 0], ['ov_seekable', 0], ['ov_bitrate_instant', 0], ...each]);
  });

  test('each size, sign and byte order of samples, and their bitrate', () => {
    const forms = [100, 101, 110, 111, 200, 201, 210, 211].map((form) => ['ov_read', form]);
    expectSameAnswers(chain, [...forms, ...forms, ['ov_bitrate_instant', 0], ['ov_bitrate_instant', 0]]);
  });

  test.each(['ov_pcm_seek', 'ov_pcm_seek_page'])('%s', (call) => {
    expectSameAnswers(
      chain,
      after(call, [
        0,
        1,
        529_200,
        529_201,
        LENGTH - 1,
        ...range(60, () => random.int(0, LENGTH)),
        -1,
        LENGTH + 1,
      ]),
    );
  });

  test.each(['ov_time_seek', 'ov_time_seek_page'])('%s', (call) => {
    expectSameAnswers(chain, after(call, [0, 12, ...range(40, () => 25 * random()), -0.5, 25]));
  });

  test('ov_raw_seek', () => {
    const places = [
      0,
      10,
      links[0].length,
      ...range(40, () => random.int(0, links[0].length - 9000)),
      -1,
      chain.length + 1,
    ];
    expectSameAnswers(chain, after('ov_raw_seek', places));
  });

  /** Where a fade runs into the next block, libvorbisfile fades only one of the two that overlap there. */
  function earlyInBlock(most) {
    const [vf, place] = [{}, random.int(0, most)];
    ov.ov_open(chain, vf);
    ov.ov_pcm_seek(vf, place);
    const left = ov.ov_read_float(vf, [], 256);
    ov.ov_clear(vf);
    return left === 256 ? place : earlyInBlock(most);
  }

  test.each([
    ['ov_pcm_seek_lap', () => earlyInBlock(LENGTH - 9000)],
    ['ov_pcm_seek_page_lap', () => random.int(0, LENGTH - 9000)],
    ['ov_time_seek_lap', () => (earlyInBlock(500_000) + 0.5) / 44100],
    ['ov_time_seek_page_lap', () => 24 * random()],
    ['ov_raw_seek_lap', () => random.int(0, links[0].length - 9000)],
  ])('%s', (call, place) => {
    const calls = range(30, () => [
      [call, place()],
      ['ov_pcm_tell', 0],
      ['ov_read_float', 50],
      ['ov_read_float', 250],
    ]);
    expectSameAnswers(chain, [...calls.flat(), [call, -1]]);
  });

  test('a lapped seek that is refused leaves the position', () => {
    const vf = {};
    ov.ov_open(links[0], vf);
    ov.ov_pcm_seek(vf, 90_000);
    expect([ov.ov_pcm_seek_lap(vf, -1), ov.ov_pcm_tell(vf)]).toEqual([ov.OV_EINVAL, 90_000]);
  });

  test('ov_crosslap is a lapped seek between two files, and ov_read_filter hears it', () => {
    const [one, from, to] = range(3, () => ({}));
    for (const vf of [one, from, to]) ov.ov_open(links[0], vf);
    for (const vf of [one, from]) ov.ov_pcm_seek(vf, 90_000);
    ov.ov_pcm_seek(to, 200_000);
    expect([ov.ov_pcm_seek_lap(one, 200_000), ov.ov_crosslap(from, to), ov.ov_pcm_tell(from)]).toEqual([
      0, 0, 90_000,
    ]);
    const [expected, heard, samples] = [[], [], new Int16Array(40).fill(9)];
    ov.ov_read_float(one, expected, 20);
    const mute = (pcm, ...rest) =>
      heard.push(
        pcm.map((plane) => plane.slice()),
        ...rest,
        pcm.map((plane) => plane.fill(0)).length,
      );
    expect(ov.ov_read_filter(to, samples, 80, 0, 2, 1, null, mute, 'mine')).toBe(80);
    expect([heard, samples]).toEqual([[expected, 2, 20, 'mine', 2], new Int16Array(40)]);
  });

  test('reading across a link, and up to a hole', () => {
    const file = Buffer.concat([links[1], ...pagesOf(links[2]).toSpliced(4, 1)]);
    const vf = {};
    ov.ov_open(file, vf);
    const hole = range(999).findIndex(() => answer(vf, 'ov_read', 210)[0] === ov.OV_HOLE);
    expect([hole > 200, answer(vf, 'ov_read', 210)[0] > 0]).toEqual([true, true]);
    expectSameAnswers(
      file,
      range(hole + 1, () => ['ov_read', 210]),
    );
  });

  test.each([
    ['no channels', (pages) => [edit(pages[0], (page) => page.writeUInt8(0, 39)), ...pages.slice(1)]],
    [
      'a damaged setup',
      (pages) =>
        pages.with(
          1,
          edit(pages[1], (page) => page.fill(255, 500, 900)),
        ),
    ],
    ['another codec', (pages) => [edit(pages[0], (page) => page.write('x', 29)), ...pages.slice(1)]],
    ['no Ogg', () => [Buffer.alloc(9000)]],
  ])('the error for %s', (_, change) => {
    expectSameAnswers(Buffer.concat(change(pagesOf(links[0]))), [['ov_streams', 0]]);
  });

  test('a descriptor opens', () => {
    writeFileSync(path('in.ogg'), chain);
    const vf = {};
    expect([
      ov.ov_open(openSync(path('in.ogg')), vf, null, 0),
      vf.links,
      ov.ov_pcm_total(vf, -1),
      ov.ov_clear(vf),
    ]).toEqual([0, 3, LENGTH, 0]);
  });
});
