// timbrel/opusenc

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, openAudio } from 'timbrel';
import * as opus from 'timbrel/opus';
import * as ope from 'timbrel/opusenc';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/cli.js';
import { packetsOf, pagesOf, png } from '../../support/ogg.js';
import { join, range, sine, snrDb, toInt16 } from '../../support/signals.js';

const path = scratchFolder();
const out = new Int32Array(1);
const tone = sine(48000, 300, 48000);
const none = ope.ope_comments_create();
const callbacks = { write: (user, page) => user.pages.push(page) && 0, close: (user) => ++user.closed && 0 };
const receiver = () => ({ pages: [], closed: 0 });

function pulled(encoder, flush) {
  const [pages, page] = [[], []];
  while (ope.ope_encoder_get_page(encoder, page, out, flush)) pages.push(page[0].subarray(0, out[0]));
  return pages;
}

test('comments and pictures, and their copies', async () => {
  writeFileSync(path('cover.png'), png());
  const comments = ope.ope_comments_create();
  const addPicture = (data, type) =>
    ope.ope_comments_add_picture_from_memory(comments, data, data.length, type, null);
  expect([
    ope.ope_comments_add(comments, 'TITLE', 'é'),
    ope.ope_comments_add_string(comments, 'A=b'),
    ope.ope_comments_add_picture(comments, path('cover.png'), -1, 'd'),
    addPicture(png(32), 1),
  ]).toEqual([0, 0, 0, 0]);
  expect([
    ope.ope_comments_add(comments, 'A=', 'b'),
    ope.ope_comments_add_string(comments, 'A'),
    ope.ope_comments_add_picture(comments, path('absent'), 3),
  ]).toEqual([ope.OPE_BAD_ARG, ope.OPE_BAD_ARG, ope.OPE_CANNOT_OPEN]);
  expect([addPicture(png(32), 1), addPicture(png(), 21), addPicture(new Uint8Array(99), 3)]).toEqual(
    range(3, () => ope.OPE_INVALID_PICTURE),
  );
  expect(ope.ope_comments_add_picture_from_memory(ope.ope_comments_create(), png(), png().length, 1)).toBe(
    ope.OPE_INVALID_ICON,
  );
  const copy = ope.ope_comments_copy(comments);
  ope.ope_comments_destroy(comments);
  const encoder = ope.ope_encoder_create_file(path('a.opus'), copy, 48000, 1, 0, out);
  ope.ope_encoder_drain(encoder);
  expect(await decodeAudio(path('a.opus'))).toMatchObject({
    tags: { TITLE: 'é', A: 'b' },
    pictures: [{ type: 3, description: 'd' }, { type: 1 }],
    warnings: [],
  });
});

test('a stream goes on in other callbacks and in a file, with no gap', async () => {
  const [first, second] = [receiver(), receiver()];
  const encoder = ope.ope_encoder_create_callbacks(callbacks, first, none, 48000, 1, 0);
  const steps = [
    ope.ope_encoder_write(encoder, toInt16(tone), 10_001),
    ope.ope_encoder_continue_new_callbacks(encoder, second, none),
    ope.ope_encoder_write_float(encoder, tone.subarray(10_001), 9999),
    ope.ope_encoder_chain_current(encoder, none),
    ope.ope_encoder_write_float(encoder, tone.subarray(20_000), 8000),
    ope.ope_encoder_continue_new_file(encoder, path('absent/b.opus'), none),
    ope.ope_encoder_continue_new_file(encoder, path('b.opus'), none),
    ope.ope_encoder_write_float(encoder, tone.subarray(28_000), 20_000),
    ope.ope_encoder_drain(encoder),
    ope.ope_encoder_write_float(encoder, tone, 1),
  ];
  ope.ope_encoder_destroy(encoder);
  expect([steps, first.closed, second.closed]).toEqual([
    [0, 0, 0, 0, 0, ope.OPE_CANNOT_OPEN, 0, 0, 0, ope.OPE_TOO_LATE],
    1,
    1,
  ]);
  const parts = await Promise.all(
    [join(first.pages), join(second.pages), path('b.opus')].map(
      async (source) => (await decodeAudio(source)).channelData[0],
    ),
  );
  expect(parts.map(({ length }) => length)).toEqual([10_001, 17_999, 20_000]);
  expect(snrDb(join(parts).subarray(2000), tone.subarray(2000))).toBeGreaterThan(30);
});

test('ctls shape the stream, and pages can be pulled', async () => {
  const encoder = ope.ope_encoder_create_pull(none, 48000, 1, 0);
  const seen = [];
  const settings = {
    SERIALNO: 77,
    HEADER_GAIN: -256,
    COMMENT_PADDING: 3,
    DECISION_DELAY: 0,
    MUXING_DELAY: 9600,
  };
  for (const [name, value] of Object.entries(settings)) {
    expect([
      ope.ope_encoder_ctl(encoder, ope[`OPE_SET_${name}`](value)),
      ope.ope_encoder_ctl(encoder, ope[`OPE_GET_${name}_REQUEST`], out),
      out[0],
    ]).toEqual([0, 0, value]);
  }
  const requests = [
    opus.OPUS_SET_BITRATE(32_000),
    opus.OPUS_SET_VBR(0),
    opus.OPUS_SET_EXPERT_FRAME_DURATION(opus.OPUS_FRAMESIZE_40_MS),
    ope.OPE_SET_PACKET_CALLBACK((list, packet) => list.push(packet), seen),
  ];
  expect(requests.map((request) => ope.ope_encoder_ctl(encoder, request))).toEqual([0, 0, 0, 0]);
  expect([
    ope.ope_encoder_ctl(encoder, opus.OPUS_SET_COMPLEXITY(11)),
    ope.ope_encoder_ctl(encoder, 15_000, 1),
  ]).toEqual([ope.OPE_BAD_ARG, ope.OPE_UNIMPLEMENTED]);
  expect([
    ope.ope_encoder_flush_header(encoder),
    ope.ope_encoder_flush_header(encoder),
    ope.ope_encoder_ctl(encoder, ope.OPE_SET_SERIALNO(1)),
  ]).toEqual([0, ope.OPE_TOO_LATE, ope.OPE_TOO_LATE]);
  const pages = pulled(encoder, 0);
  ope.ope_encoder_write_float(encoder, tone, 7 * 1920);
  pages.push(...pulled(encoder, 0), ...pulled(encoder, 1));
  expect(pagesOf(join(pages)).map((page) => [page.readUInt32LE(14), page[26]])).toEqual(
    [1, 1, 5, 2].map((packets) => [77, packets]),
  );
  ope.ope_encoder_drain(encoder);
  const file = join([...pages, ...pulled(encoder, 0)]);
  expect(packetsOf(file)).toEqual(seen);
  expect([seen[2].length, Buffer.from(seen[0]).readInt16LE(16), (await openAudio(file)).info.length]).toEqual(
    [160, -256, 7 * 1920],
  );
});

test('a mapping can be given later', async () => {
  const encoder = ope.ope_encoder_create_pull(none, 48000, 3, -1);
  expect(ope.ope_encoder_write_float(encoder, tone, 1)).toBe(ope.OPE_BAD_ARG);
  expect(ope.ope_encoder_deferred_init_with_mapping(encoder, 255, 2, 1, Uint8Array.of(2, 0, 1))).toBe(0);
  const stream = [];
  expect([
    ope.ope_encoder_ctl(encoder, ope.OPE_GET_NB_COUPLED_STREAMS(out)),
    out[0],
    ope.ope_encoder_ctl(encoder, opus.OPUS_MULTISTREAM_GET_ENCODER_STATE(1, stream)),
  ]).toEqual([0, 1, 0]);
  expect(opus.opus_encoder_ctl(stream[0], opus.OPUS_SET_COMPLEXITY(2))).toBe(0);
  ope.ope_encoder_drain(encoder);
  expect([...packetsOf(join(pulled(encoder, 0)))[0].subarray(18)]).toEqual([255, 2, 1, 2, 0, 1]);
});

test('failures give their codes, and a mistake touches no file', () => {
  writeFileSync(path('old.opus'), 'old');
  const codeOf = (...args) => [ope.ope_encoder_create_file(...args, out), out[0]];
  expect([
    codeOf(path('old.opus'), none, 48000, 3, 0),
    codeOf(path('old.opus'), none, 0, 1, 0),
    codeOf(path('old.opus'), none, 48000, 1, 7),
    codeOf(path(), none, 48000, 1, 0),
  ]).toEqual(
    [ope.OPE_BAD_ARG, ope.OPE_BAD_ARG, ope.OPE_UNIMPLEMENTED, ope.OPE_CANNOT_OPEN].map((code) => [
      null,
      code,
    ]),
  );
  expect(readFileSync(path('old.opus'), 'utf8')).toBe('old');
  const failing = [
    ope.ope_encoder_create_callbacks({ write: () => 1 }, null, none, 48000, 1, 0),
    ...(existsSync('/dev/full') ? [ope.ope_encoder_create_file('/dev/full', none, 48000, 1, 0)] : []),
  ];
  for (const encoder of failing) {
    expect([ope.ope_encoder_write_float(encoder, tone, 9), ope.ope_encoder_drain(encoder)]).toEqual([
      ope.OPE_WRITE_FAIL,
      ope.OPE_WRITE_FAIL,
    ]);
    ope.ope_encoder_destroy(encoder);
    expect(ope.ope_encoder_drain(encoder)).toBe(ope.OPE_BAD_ARG);
  }
  expect(
    ope.ope_encoder_drain(
      ope.ope_encoder_create_callbacks({ write: () => 0, close: () => 1 }, null, none, 48000, 1, 0),
    ),
  ).toBe(ope.OPE_CLOSE_FAIL);
  expect([ope.ope_strerror(ope.OPE_TOO_LATE), ope.ope_strerror(5)]).toEqual([
    'call cannot be made at this point',
    'unknown error',
  ]);
});
