// Rules of RFC 3533, 7845 and 8486 that ordinary files do not show.

import { decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { encodeOggPage, OggOpusMuxer, OggPageReader } from 'timbrel/ogg';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { FileEncoderStream } from 'timbrel/streams';
import { describe, expect, test } from 'vitest';
import { music } from '../../support/audio.js';
import { packetsOf } from '../../support/ogg.js';
import { expectClose, expectError, interleave, join, range, sine } from '../../support/signals.js';

const tones = (channels) => range(channels, (i) => sine(48000, 300 + 170 * i, 9600, 0.2));
const mixOf = (planes, gains) =>
  planes[0].map((_, i) => gains.reduce((sum, gain, channel) => sum + gain * planes[channel][i], 0));

describe('loudness tags', () => {
  const audio = music(48000, 1, 0.2);
  const tagsAfter = async (input, options) =>
    (await decodeAudio(await encodeAudio(input, { format: 'opus', ...options }))).tags;
  const R128 = { R128_TRACK_GAIN: '-768', R128_ALBUM_GAIN: '256' };
  const REPLAY = {
    REPLAYGAIN_TRACK_GAIN: '-2.5 dB',
    REPLAYGAIN_ALBUM_GAIN: '+1 dB',
    REPLAYGAIN_TRACK_PEAK: '0.9',
  };

  test.each([
    ['header', ['-768', '256']],
    ['track', ['0', '1024']],
    ['album', ['-1024', '0']],
    ['none', ['-2304', '-1280']],
  ])('go with the audio that gain: %s gives', async (gain, expected) => {
    const file = await encodeAudio(audio, { format: 'opus', gainDb: -6, tags: R128 });
    expect(Object.values((await decodeAudio(file, { gain })).tags)).toEqual(expected);
  });

  test('follow a gain in the header, unless they are given with it', async () => {
    const tags = { R128_ALBUM_GAIN: '7' };
    expect(await tagsAfter({ ...audio, tags: R128 }, { gainDb: 2, tags })).toEqual({
      R128_TRACK_GAIN: '-1280',
      ...tags,
    });
  });

  test("of ReplayGain become Opus's own, in a stream too, and stay in Vorbis", async () => {
    const input = { ...audio, tags: { ...REPLAY, R128_TRACK_GAIN: '1' } };
    const expected = { R128_TRACK_GAIN: '-1920', R128_ALBUM_GAIN: '-1024' };
    expect(await tagsAfter(input)).toEqual(expected);
    const stream = ReadableStream.from([input]).pipeThrough(new FileEncoderStream({ format: 'opus' }));
    expect((await decodeAudio(stream)).tags).toEqual(expected);
    expect(await tagsAfter(input, { format: 'vorbis' })).toEqual(input.tags);
    expect(await tagsAfter(audio, { tags: REPLAY })).toEqual(REPLAY);
    const tags = { REPLAYGAIN_TRACK_GAIN: [], R128_ALBUM_GAIN: [] };
    expect(await tagsAfter({ ...audio, tags: REPLAY }, { tags })).toEqual({});
  });
});

describe('ambisonics', () => {
  test.each([
    [
      4,
      2,
      [
        [0.5, 0.5],
        [0.5, -0.5],
      ],
    ],
    [9, 3, [[1]]],
    [
      6,
      3,
      [
        [0.25, 0.25, 0, 0, 0.5, 0],
        [0.25, -0.25, 0, 0, 0, 0.5],
      ],
    ],
    [6, 2, [[0.5, 0, 0, 0, 0.25, 0.25]]],
    [
      3,
      2,
      [
        [0.5, 0.5, 0],
        [0.5, 0, 0.5],
      ],
    ],
  ])('of %i channels in family %i is mixed down as %j', async (channels, mappingFamily, rows) => {
    const channelData = tones(channels);
    const file = await encodeAudio({ sampleRate: 48000, channelData }, { format: 'opus', mappingFamily });
    const whole = (await decodeAudio(file)).channelData;
    const mixed = (await decodeAudio(file, { channels: rows.length })).channelData;
    for (const [i, gains] of rows.entries()) expectClose(mixed[i], mixOf(whole, gains));
  });

  test("a square matrix gives what libopus's projection decoder does", async () => {
    const encoder = new OpusEncoder({ sampleRate: 48000, channels: 9, mappingFamily: 3 });
    const muxer = new OggOpusMuxer({ ...encoder.config, preSkip: 0 });
    const file = join([...encoder.push(tones(9)).map((packet) => muxer.write(packet)), muxer.end()]);
    const decoder = new OpusDecoder(encoder.config);
    const expected = join(
      packetsOf(file)
        .slice(2)
        .map((packet) => decoder.decode(packet)),
    );
    expectClose(interleave((await decodeAudio(file)).channelData), expected);
  });

  test.each([3, 5])('a matrix may make four channels of %i', async (coded) => {
    const encoder = new OpusEncoder({ sampleRate: 48000, channels: coded, mappingFamily: 255 });
    const rows = range(4, (row) => range(coded, (column) => (row - 2 * column + 3) / 8));
    const columns = range(coded, (column) => rows.map((gains) => 32768 * gains[column]));
    const layout = {
      channels: 4,
      mappingFamily: 3,
      streams: coded,
      coupledStreams: 0,
      demixingMatrix: new Uint8Array(Int16Array.from(columns.flat()).buffer),
    };
    const packets = encoder.push(tones(coded));
    const [plain, demixed] = await Promise.all(
      [encoder.config, layout].map((options) => {
        const muxer = new OggOpusMuxer(options);
        return decodeAudio(join([...packets.map((packet) => muxer.write(packet)), muxer.end()]));
      }),
    );
    for (const [i, gains] of rows.entries())
      expectClose(demixed.channelData[i], mixOf(plain.channelData, gains));
    expectError(() => new OpusDecoder({ sampleRate: 48000, ...layout }), 'unsupported');
  });

  test('a matrix that fits on no page is refused', () => {
    const demixingMatrix = new Uint8Array(2 * 196 * 196);
    expectError(() => new OggOpusMuxer({ channels: 196, mappingFamily: 3, demixingMatrix }), 'limit', /page/);
  });
});

test.each(['opus', 'vorbis'])('the position of an empty last page of %s is no length', async (format) => {
  const pages = new OggPageReader().push(await encodeAudio(music(48000, 1, 2), { format }));
  const nothing = new Uint8Array(0);
  const end = { ...pages.at(-1), sequence: pages.length, granule: 0n, lacing: nothing, body: nothing };
  const file = join([...pages.map((page) => ({ ...page, last: false })), end].map(encodeOggPage));
  expect((await openAudio(file)).info.length).toBe(96000);
});
