// timbrel/opusfile

import { openSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { decodeAudio, encodeAudio } from 'timbrel';
import { opus_multistream_decode_float } from 'timbrel/opus';
import * as op from 'timbrel/opusfile';
import { expect, test } from 'vitest';
import { music } from '../../support/audio.js';
import { scratchFolder } from '../../support/cli.js';
import { packetsOf, pagesOf, png } from '../../support/ogg.js';
import { serve } from '../../support/server.js';
import { expectSame, interleave, join, peakError } from '../../support/signals.js';

const path = scratchFolder();
const tags = { TITLE: 'Café', artist: ['a', 'b'], R128_TRACK_GAIN: '-5' };
const file = await encodeAudio(music(48000, 2, 4), {
  format: 'opus',
  bitrate: 64_000,
  vbr: false,
  tags,
  pictures: [{ data: png(), description: 'd' }],
});
const samples = interleave((await decodeAudio(file)).channelData);
const out = new Int32Array(1);
writeFileSync(path('a.opus'), file);

/** The samples, and the codes that came between them. */
function readAll(of) {
  const [pcm, parts, codes] = [new Float32Array(11_520), [new Float32Array(0)], []];
  for (
    let count = op.op_read_float(of, pcm, pcm.length);
    count !== 0 && codes.length < 3;
    count = op.op_read_float(of, pcm, pcm.length)
  ) {
    if (count < 0) codes.push(count);
    else parts.push(pcm.slice(0, 2 * count));
  }
  return { pcm: join(parts), codes };
}

test('every way to open gives the same samples', async () => {
  const url = await serve((_, response) =>
    response.writeHead(200, { 'icy-name': 'Radio', 'icy-br': '64' }).end(file),
  );
  const [cb, info] = [{}, {}];
  const reopened = op.op_freopen(cb, path('a.opus'), 'rb', op.op_fopen(cb, path('a.opus'), 'rb'));
  const streams = [
    op.op_mem_stream_create(cb, file, file.length),
    reopened,
    op.op_fdopen(cb, openSync(path('a.opus')), 'rb'),
    await op.op_url_stream_create(cb, url),
  ];
  const tested = [
    op.op_test_memory(file, file.length),
    op.op_test_file(path('a.opus')),
    await op.op_test_url(url),
    await op.op_vtest_url(url, null, []),
  ];
  for (const of of tested) {
    expect([
      op.op_channel_count(of, -1),
      op.op_link_count(of),
      op.op_pcm_total(of, -1),
      op.op_pcm_tell(of),
    ]).toEqual([2, 1, op.OP_EINVAL, op.OP_EINVAL]);
    expect([op.op_test_open(of), op.op_test_open(of)]).toEqual([0, op.OP_EINVAL]);
  }
  const opened = [
    op.op_open_memory(file, file.length),
    await op.op_open_url(url.href, out, op.OP_GET_SERVER_INFO(info), null),
    await op.op_vopen_url(pathToFileURL(path('a.opus'))),
  ];
  for (const of of [
    ...streams.map((stream) => op.op_open_callbacks(stream, cb, null, 0)),
    ...tested,
    ...opened,
  ]) {
    expect([op.op_seekable(of), op.op_pcm_total(of, -1)]).toEqual([1, 192_000]);
    expectSame(readAll(of).pcm, samples);
    op.op_free(of);
    expect(op.op_pcm_tell(of)).toBe(op.OP_EINVAL);
  }
  expect(info).toMatchObject({ name: 'Radio', bitrate_kbps: 64, is_public: -1, is_ssl: 0 });
  expect([await op.op_open_url(url, out, op.OP_HTTP_PROXY_HOST('localhost')), out[0]]).toEqual([
    null,
    op.OP_EIMPL,
  ]);
});

test('a stream that cannot seek is read once, after the bytes that were tested', () => {
  const chain = join([file, file]);
  const stream = { at: 100, closed: 0 };
  const cb = {
    read(own, buffer, bytes) {
      const part = chain.subarray(own.at, own.at + Math.min(bytes, 500));
      buffer.set(part);
      own.at += part.length;
      return part.length;
    },
    close: (own) => own.closed++,
  };
  expect([
    op.op_test(null, chain, 30),
    op.op_test(null, chain, 100),
    op.op_test(null, chain.subarray(1), 100),
  ]).toEqual([op.OP_FALSE, 0, op.OP_ENOTFORMAT]);
  const of = op.op_open_callbacks(stream, cb, chain, 100);
  expect([op.op_seekable(of), op.op_pcm_seek(of, 0), op.op_pcm_total(of, -1)]).toEqual([
    0,
    op.OP_ENOSEEK,
    op.OP_EINVAL,
  ]);
  expectSame(readAll(of).pcm, join([samples, samples]));
  expect([op.op_link_count(of), op.op_current_link(of)]).toEqual([1, 1]);
  op.op_free(of);
  op.op_free(of);
  expect([
    op.op_open_callbacks(stream, { ...cb, read: () => -1 }, null, 0, out),
    out[0],
    stream.closed,
  ]).toEqual([null, op.OP_EREAD, 1]);
});

test('seeks by sample and by byte, and what is told after them', () => {
  const of = op.op_open_memory(file, file.length);
  expect([op.op_pcm_seek(of, -1), op.op_pcm_seek(of, 192_001), op.op_raw_seek(of, file.length + 1)]).toEqual([
    op.OP_EINVAL,
    op.OP_EINVAL,
    op.OP_EINVAL,
  ]);
  expect([op.op_pcm_seek(of, 100_001), op.op_pcm_tell(of), op.op_bitrate_instant(of)]).toEqual([
    0,
    100_001,
    op.OP_FALSE,
  ]);
  expect(peakError(readAll(of).pcm, samples.subarray(200_002))).toBeLessThan(2 ** -15);
  expect(op.op_raw_tell(of)).toBe(file.length);
  for (const [offset, position] of [
    [0, 0],
    [5000, 96_000 - 312 + 3840],
    [file.length, 192_000],
  ]) {
    expect([op.op_raw_seek(of, offset), op.op_pcm_tell(of)]).toEqual([0, position]);
    expect(peakError(readAll(of).pcm.subarray(48_000), samples.subarray(2 * position + 48_000))).toBeLessThan(
      2 ** -15,
    );
  }
  op.op_raw_seek(of, 0);
  readAll(of);
  expect(op.op_bitrate_instant(of) / 64_000).toBeCloseTo(1, 1);
});

test('a lost page is reported once, and left out', () => {
  const bytes = join(pagesOf(file).toSpliced(3, 1));
  const { pcm, codes } = readAll(op.op_open_memory(bytes, bytes.length));
  expect([codes, pcm.length]).toEqual([[op.OP_HOLE], 2 * 144_000]);
});

test('a decode callback can decode, leave it, or fail', () => {
  const of = op.op_open_memory(file, file.length);
  const context = { calls: 0 };
  op.op_set_decode_callback(
    of,
    (ctx, decoder, pcm, { packet, bytes }, frames) =>
      ctx.calls++ % 2
        ? op.OP_DEC_USE_DEFAULT
        : opus_multistream_decode_float(decoder, packet, bytes, pcm, frames, 0) - frames,
    context,
  );
  expectSame(readAll(of).pcm, samples);
  expect(context.calls).toBe(201);
  const positions = [];
  op.op_pcm_seek(of, 0);
  op.op_set_decode_callback(of, (_ctx, _decoder, _pcm, { granulepos }) => positions.push(granulepos) && 0);
  readAll(of);
  expect([...positions.slice(0, 2), ...positions.slice(-2)]).toEqual([960, 1920, 192_000, 192_312]);
  op.op_pcm_seek(of, 0);
  op.op_set_decode_callback(of, () => op.OP_EIMPL);
  expect(readAll(of).codes[0]).toBe(op.OP_EIMPL);
});

test('heads, tags and pictures', () => {
  const [headPacket, tagPacket] = packetsOf(file);
  const [head, parsed, copy, picture] = [{}, {}, {}, {}];
  expect([
    op.opus_head_parse(head, headPacket, 19),
    op.opus_head_parse(null, headPacket, 18),
    op.opus_head_parse(null, tagPacket, 19),
  ]).toEqual([0, op.OP_EBADHEADER, op.OP_ENOTFORMAT]);
  expect([op.opus_granule_sample(head, 400), op.opus_granule_sample(head, 311)]).toEqual([88, -1]);
  expect([
    op.opus_tags_parse(parsed, tagPacket, tagPacket.length),
    op.opus_tags_parse(null, tagPacket, 50),
  ]).toEqual([0, op.OP_EBADHEADER]);
  expect([
    parsed.comments,
    parsed.comment_lengths[0],
    op.opus_tags_query_count(parsed, 'ARTIST'),
    op.opus_tags_query(parsed, 'Artist', 1),
    op.opus_tags_query(parsed, 'ART', 0),
  ]).toEqual([5, 11, 2, 'b', null]);
  expect([
    op.opus_tags_get_album_gain(parsed, out),
    op.opus_tags_get_track_gain(parsed, out),
    out[0],
  ]).toEqual([op.OP_FALSE, 0, -5]);
  expect([
    op.opus_tags_set_binary_suffix(parsed, Uint8Array.of(2), 1),
    op.opus_tags_set_binary_suffix(parsed, Uint8Array.of(3, 4), 2),
  ]).toEqual([op.OP_EINVAL, 0]);
  op.opus_tags_copy(copy, parsed);
  op.opus_tags_add(copy, 'A', 'b');
  expect([copy.comments, parsed.comments, op.opus_tags_get_binary_suffix(copy, out), out[0]]).toEqual([
    6,
    5,
    Uint8Array.of(3, 4),
    2,
  ]);
  expect([
    op.opus_tagcompare('a', 'A=b'),
    op.opus_tagcompare('a', 'AB=c') !== 0,
    op.opus_tagncompare('abc', 2, 'AB=c'),
  ]).toEqual([0, true, 0]);
  expect([
    op.opus_picture_tag_parse(picture, parsed.user_comments[4]),
    op.opus_picture_tag_parse({}, 'AAAA'),
  ]).toEqual([0, op.OP_ENOTFORMAT]);
  expect(picture).toMatchObject({
    type: 3,
    mime_type: 'image/png',
    description: 'd',
    width: 1,
    format: op.OP_PIC_FORMAT_PNG,
    data: png(),
  });
});

test('no wrong argument throws', async () => {
  const of = op.op_open_memory(file, file.length);
  for (const [name, call] of Object.entries(op).filter(
    ([key]) => /^op(us)?_/.test(key) && !/free|fdopen/.test(key),
  )) {
    for (const first of [of, null, undefined, {}]) {
      for (const rest of [null, undefined, -1, 0.5, {}])
        await expect(
          (async () => void (await call(first, rest, rest, rest)))(),
          name,
        ).resolves.toBeUndefined();
    }
  }
  expect(op.op_read(of, new Float32Array(9), 9)).toBe(op.OP_EINVAL);
});
