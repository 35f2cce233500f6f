import { createAudioWriter, decodeAudio, encodeAudio, openAudio, remuxAudio } from 'timbrel';
import { decodeSkeleton, encodeSkeleton } from 'timbrel/ogg';
import * as ov from 'timbrel/vorbisfile';
import { describe, expect, test } from 'vitest';
import { chunksOf, counted, expectExactSeeks, music, trickle } from '../../support/audio.js';
import { edit, granuleOf, pagesOf, png } from '../../support/ogg.js';
import {
  expectError,
  expectRejection,
  expectSame,
  interleave,
  join,
  peakOf,
  range,
  seeded,
  snrDb,
} from '../../support/signals.js';

const random = seeded(53);
const audio = music(44100, 2, 20);
const file = await encodeAudio(audio, { format: 'vorbis', quality: 5, serial: 7, tags: { TITLE: 'Étude' } });
const decoded = await decodeAudio(file);

describe('Ogg Vorbis', () => {
  test('a round trip keeps the length, the tags, the pictures and the order of the channels', async () => {
    const surround = music(32000, 8, 1);
    const options = {
      format: 'vorbis',
      quality: 8,
      tags: { ARTIST: ['A', 'B'] },
      pictures: [{ data: png() }],
    };
    const back = await decodeAudio(trickle(await encodeAudio(surround, options)));
    expect(back).toMatchObject({
      sampleRate: 32000,
      tags: options.tags,
      pictures: options.pictures,
      warnings: [],
    });
    for (const [i, plane] of back.channelData.entries())
      expect(snrDb(plane, surround.channelData[i])).toBeGreaterThan(15);
  });

  test('seeks are exact, and read little', async () => {
    const source = counted(file);
    const reader = await openAudio(source);
    expect(reader.info).toMatchObject({ codec: 'vorbis', length: 882_000, tags: { TITLE: 'Étude' } });
    await expectExactSeeks(reader, decoded.channelData, random, 0, 40);
    source.bytesRead = 0;
    await reader.seek(600_000);
    await reader.read(1);
    expect(source.bytesRead).toBeLessThan(file.length / 2);
  });

  test('lost pages become silence, and what follows keeps its time', async () => {
    const pages = pagesOf(file);
    const { channelData, warnings } = await decodeAudio(join([...pages.slice(0, 9), ...pages.slice(11)]));
    const [start, end] = [granuleOf(pages[8]), granuleOf(pages[10])];
    expect(warnings).toEqual([expect.stringMatching(/Pages are missing/)]);
    expect(peakOf(channelData[0].subarray(start, end))).toBe(0);
    expectSame(channelData[0].subarray(end + 1024), decoded.channelData[0].subarray(end + 1024));
  });

  test('a live stream that is joined midway plays from there', async () => {
    const pages = pagesOf(file);
    const { channelData, warnings } = await decodeAudio(join([...pages.slice(0, 2), ...pages.slice(30)]));
    expect(warnings).toEqual([]);
    expect(channelData[0].length).toBeGreaterThanOrEqual(882_000 - granuleOf(pages[29]) - 1024);
    expectSame(channelData[1], decoded.channelData[1].subarray(-channelData[1].length));
  });

  test('a writer chains at the exact sample, also while it resamples, and bounds the delay of pages', async () => {
    const writer = await createAudioWriter(
      { sampleRate: 48000, channels: 1 },
      { format: 'vorbis', sampleRate: 16000, maxPageDelayMs: 200 },
    );
    for (const [seconds, next] of [[2, 'b'], [0, 'c'], [1]]) {
      await writer.write(new Int16Array(48000 * seconds));
      if (next) await writer.chain({ tags: { TITLE: next } });
    }
    const bytes = await writer.end();
    const { links } = (await openAudio(bytes)).info;
    expect(links.map(({ length, tags }) => [length, tags.TITLE])).toEqual([
      [32000, undefined],
      [0, 'b'],
      [16000, 'c'],
    ]);
    const granules = pagesOf(bytes).map(granuleOf);
    expect(Math.max(...granules.map((granule, i) => granule - (granules[i - 1] ?? 0)))).toBeLessThanOrEqual(
      3200,
    );
  });

  test('a chain may mix Vorbis and Opus', async () => {
    const opus = await encodeAudio(music(48000, 1, 1), { format: 'opus' });
    const reader = await openAudio(join([opus, file, opus]));
    expect(reader.info.links.map(({ codec, length }) => `${codec} ${length}`)).toEqual([
      'opus 48000',
      'vorbis 882000',
      'opus 48000',
    ]);
    await reader.seek(48000 + 880_000);
    const [chunk, next] = await chunksOf(reader);
    expectSame(chunk.channelData[0], decoded.channelData[0].subarray(880_000));
    expect(next.link).toBe(2);
  });

  test('options of other formats, and copying, are refused', async () => {
    await expectRejection(
      encodeAudio(audio, { format: 'vorbis', complexity: 3 }),
      'invalid-argument',
      /has no complexity/,
    );
    await expectRejection(
      encodeAudio(audio, { format: 'opus', quality: 3 }),
      'invalid-argument',
      /has no quality/,
    );
    await expectRejection(remuxAudio(file), 'unsupported', /Only Opus/);
  });
});

test('Skeleton keeps its tracks, and a field stays one line', () => {
  const fields = { 'Content-Type': 'video/theora', Title: 'Ünï: code' };
  const track = {
    serial: 2 ** 32 - 1,
    headerPackets: 3,
    granuleRate: [30000, 1001],
    startGranule: 5,
    preRoll: 0,
    granuleShift: 6,
    fields,
  };
  const packets = encodeSkeleton([track]);
  expect(packets.map(({ length }) => length)).toEqual([64, 100, 0]);
  expect(decodeSkeleton(packets)).toEqual([track]);
  expectError(
    () => encodeSkeleton([{ ...track, fields: { ...fields, Title: 'a\r\nRole: b' } }]),
    'invalid-argument',
    /one line/,
  );
  expectError(() => encodeSkeleton([{ ...track, fields: {} }]), 'invalid-argument', /Content-Type/);
  expectError(() => decodeSkeleton([packets[1].subarray(0, 40)]), 'invalid-data', /cut off/);
});

describe('vorbisfile', () => {
  /** Callbacks on bytes, which count how often they are closed. */
  function callbacksOn(bytes, seekable) {
    const source = { at: 0, closed: 0 };
    const callbacks = {
      read_func(buffer, size, count, own) {
        const part = bytes.subarray(own.at, own.at + Math.min(size * count, 3000));
        buffer.set(part);
        own.at += part.length;
        return part.length;
      },
      seek_func(own, offset, whence) {
        if (seekable) own.at = offset + [0, own.at, bytes.length][whence];
        return seekable ? 0 : -1;
      },
      tell_func: (own) => own.at,
      close_func: (own) => own.closed++,
    };
    return { source, callbacks };
  }

  test('a stream reads through its links, after bytes that were taken from it, and cannot seek', () => {
    const { source, callbacks } = callbacksOn(join([file, file]), false);
    const [vf, pcm, link, parts] = [{}, [], new Int32Array(1), []];
    source.at = 50;
    expect(ov.ov_open_callbacks(source, vf, file, 50, callbacks)).toBe(0);
    expect(vf).toEqual({ datasource: source, seekable: 0, links: 1 });
    expect([ov.ov_pcm_seek(vf, 0), ov.ov_time_total(vf, -1), ov.ov_bitrate(vf, -1)]).toEqual([
      ov.OV_ENOSEEK,
      ov.OV_EINVAL,
      160_000,
    ]);
    while (ov.ov_read_float(vf, pcm, 500, link) > 0) parts.push(interleave(pcm));
    expectSame(join(parts), join(range(2, () => interleave(decoded.channelData))));
    expect([link[0], ov.ov_clear(vf), ov.ov_clear(vf), source.closed]).toEqual([1, 0, 0, 1]);
    expect([ov.ov_read(vf, new Uint8Array(4), 4), ov.ov_info(vf, -1)]).toEqual([ov.OV_EINVAL, null]);
  });

  test('a tested file tells its headers, and reads only once it is open', () => {
    const { source, callbacks } = callbacksOn(file, true);
    const vf = {};
    expect(ov.ov_test_callbacks(source, vf, null, 0, callbacks)).toBe(0);
    expect(ov.ov_comment(vf, -1)).toMatchObject({
      user_comments: ['TITLE=Étude'],
      comment_lengths: [12],
      comments: 1,
    });
    expect([ov.ov_pcm_total(vf, -1), ov.ov_read(vf, new Uint8Array(4), 4)]).toEqual([
      ov.OV_EINVAL,
      ov.OV_EINVAL,
    ]);
    expect([ov.ov_test_open(vf), ov.ov_test_open(vf), ov.ov_pcm_total(vf, 0)]).toEqual([
      0,
      ov.OV_EINVAL,
      882_000,
    ]);
  });

  test("Tremor's forms count milliseconds and give 16 bits", () => {
    const [vf, tremor, plain] = [{}, new Int16Array(200), new Int16Array(200)];
    ov.ov_open(file, vf, null, 0);
    expect([ov.ov_time_total_ms(vf, -1), ov.ov_time_seek_ms(vf, 4350), ov.ov_time_tell_ms(vf)]).toEqual([
      20_000, 0, 4350,
    ]);
    const count = ov.ov_read(vf, tremor, 400, null);
    ov.ov_pcm_seek(vf, 191_835);
    expect([ov.ov_read(vf, plain, 400, 0, 2, 1, null), plain]).toEqual([count, tremor]);
    expect(tremor[1] / 32768).toBeCloseTo(decoded.channelData[1][191_835], 4);
    ov.ov_time_seek_page_ms(vf, 4350);
    expect(ov.ov_pcm_tell(vf)).toBe(
      pagesOf(file)
        .map(granuleOf)
        .findLast((granule) => granule < 191_835),
    );
    const refused = [
      ov.ov_time_seek_ms(vf, 20_000),
      ov.ov_time_seek(vf, -1),
      ov.ov_read(vf, plain, 3),
      ov.ov_read(vf, plain, 401),
    ];
    expect(refused).toEqual(range(4, () => ov.OV_EINVAL));
  });

  test('a failure has its code, and leaves the source open', () => {
    const { source, callbacks } = callbacksOn(file.subarray(0, 2000), true);
    expect(ov.ov_open_callbacks(source, {}, null, 0, callbacks)).toBe(ov.OV_EBADHEADER);
    expect(
      ov.ov_open_callbacks({ ...source, at: 0 }, {}, null, 0, { ...callbacks, read_func: () => -1 }),
    ).toBe(ov.OV_EREAD);
    expect(
      ov.ov_open(
        join(pagesOf(file).map((page, i) => edit(page, (copy) => i === 0 && copy.writeUInt8(1, 35)))),
        {},
      ),
    ).toBe(ov.OV_EVERSION);
    expect([source.closed, ov.ov_open(png(), {}), ov.ov_fopen('absent.ogg', {})]).toEqual([
      0,
      ov.OV_ENOTVORBIS,
      ov.OV_FALSE,
    ]);
  });
});
