// Ogg Opus that others wrote, against opusdec, ffmpeg and libopus.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, openAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { channelOf, chunksOf, expectExactSeeks, music, trickle } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { packetsOf, pagesOf } from '../support/ogg.js';
import { libopusDecode, noLibopus } from '../support/opus-peer.js';
import { noOpusTools, opusdec } from '../support/opus-tools.js';
import { ffmpegSamples, missing, nativePeer, shared, table, tool } from '../support/peers.js';
import {
  expectRejection,
  expectSame,
  interleave,
  peakError,
  range,
  seeded,
  snrDb,
} from '../support/signals.js';

const path = scratchFolder();
const random = seeded(22);
const absent = noOpusTools || noLibopus || missing('/usr/include/opus/opusenc.h', 'corpus/ogg');
const rows = absent
  ? []
  : table('corpus/MANIFEST.tsv').filter((row) => /^(ogg\/opus|opus-vectors\/ogg)\//.test(row.path));
/** One step of 16 bits. */
const STEP = 2 ** -15;

const opusenc = (audio, ...flags) =>
  tool('opusenc', ['--quiet', ...flags, '-', '-'], { input: encodeWav(audio) });

function libopusenc(audio, ...args) {
  const { sampleRate, channelData } = audio;
  tool(
    nativePeer(path, 'opusenc-peer', 'opusenc'),
    [path('peer.opus'), sampleRate, channelData.length, ...args],
    { input: interleave(channelData) },
  );
  return readFileSync(path('peer.opus'));
}

function saved(bytes) {
  writeFileSync(path('saved.ogg'), bytes);
  return path('saved.ogg');
}

describe.skipIf(absent)('Ogg Opus', () => {
  test.each(rows)('$path is read as its tool reads it, and seeks exactly', async (row) => {
    const file = shared('corpus', row.path);
    const [length, reader] = row['sample_frames (tool)'].split(' ');
    const expected = reader === '(opusdec' ? opusdec(file) : ffmpegSamples(file);
    for (const source of [file, trickle(readFileSync(file))]) {
      const { sampleRate, channelData, warnings } = await decodeAudio(source);
      expect([sampleRate, channelData.length, channelData[0].length]).toEqual(
        [48000, row.channels, length].map(Number),
      );
      expect(peakError(interleave(channelData), expected)).toBeLessThanOrEqual(STEP);
      expect(warnings).toEqual(row.special.includes('no EOS') ? [expect.stringMatching(/cut off/)] : []);
    }
    const opened = await openAudio(file);
    await expectExactSeeks(opened, (await decodeAudio(file)).channelData, random, STEP);
    await opened.close();
  });

  test('tags and pictures are those that ffprobe finds', async () => {
    const file = shared('corpus/ogg/opus/atl-opus.opus');
    const [audio, ...covers] = JSON.parse(
      tool('ffprobe', ['-v', 'error', '-show_streams', '-of', 'json', file]),
    ).streams;
    const { tags, pictures } = await decodeAudio(file);
    expect(tags).toMatchObject({ TITLE: audio.tags.TITLE, ARTIST: audio.tags.ARTIST });
    expect(pictures.length).toBe(covers.length);
    expectSame(
      pictures[0].data,
      tool('ffmpeg', ['-v', 'error', '-i', file, '-map', '0:1', '-c', 'copy', '-f', 'image2pipe', '-']),
    );
  });

  test.each(range(8, (i) => i + 1))('%i channels come out in WAV order', async (channels) => {
    const file = saved(opusenc(music(48000, channels, 1)));
    expect(peakError(interleave((await decodeAudio(file)).channelData), opusdec(file))).toBeLessThanOrEqual(
      STEP,
    );
  });

  test.each([
    [2, 4],
    [2, 11],
    [3, 4],
    [3, 9],
    [3, 18],
    [255, 3],
  ])('mapping family %i with %i channels', async (family, channels) => {
    // Quiet, so that no mix of the channels clips in 16 bits.
    const file = libopusenc(
      {
        sampleRate: 48000,
        channelData: music(48000, channels, 1).channelData.map((plane) => plane.map((x) => x / 8)),
      },
      family,
    );
    const [head, , ...packets] = packetsOf(file).map((packet) => Buffer.from(packet));
    const config = {
      sampleRate: 48000,
      channels,
      mappingFamily: head[18],
      streams: head[19],
      coupledStreams: head[20],
      mapping: head.subarray(21),
    };
    expect(config.mappingFamily).toBe(family);
    const gain = 10 ** (head.readInt16LE(16) / 5120);
    const { pcm } = libopusDecode(
      config,
      packets.map((bytes) => ({ bytes })),
    );
    const expected = Float32Array.from(
      pcm.subarray(312 * channels, (312 + 48000) * channels),
      (x) => gain * x * STEP,
    );
    const { channelData, channelMask } = await decodeAudio(file);
    // libopus rounds each term of the matrix to 16 bits.
    expect(peakError(interleave(channelData), expected)).toBeLessThanOrEqual(
      gain * STEP * (family === 3 ? channels : 1),
    );
    expect(channelMask).toBe(0);
  });

  test("libopusenc's gapless chain gives opusdec's samples, and each link its own tags", async () => {
    const file = saved(libopusenc(music(48000, 2, 5), 0, 70_001));
    const { channelData, warnings } = await decodeAudio(file);
    expect(peakError(interleave(channelData), opusdec(file))).toBeLessThanOrEqual(STEP);
    expect(warnings).toEqual([]);
    const reader = await openAudio(file);
    expect(reader.info.links.map(({ length, tags }) => [length, tags])).toEqual(
      [70_001, 70_001, 70_001, 29_997].map((length, i) => [length, { TITLE: `${i}` }]),
    );
    await expectExactSeeks(reader, channelData, random, STEP);
    await reader.close();
  });

  test('a chain of Opus and FLAC at other rates is reported link by link, and decoded as the first', async () => {
    const parts = [
      opusenc(music(48000, 2, 1)),
      tool('flac', ['-s', '--ogg', '-c', '-'], { input: encodeWav(music(16000, 1, 2)) }),
      opusenc(music(48000, 6, 0.5)),
    ];
    const file = Buffer.concat(parts);
    const chunks = await chunksOf(await openAudio(file));
    for (const [link, part] of parts.entries()) {
      const own = chunks.filter((chunk) => chunk.link === link);
      const alone = await decodeAudio(part);
      expect([own[0].sampleRate, own[0].channelData.length]).toEqual([
        alone.sampleRate,
        alone.channelData.length,
      ]);
      expectSame(channelOf(own), alone.channelData[0]);
    }
    const { sampleRate, channelData } = await decodeAudio(file);
    expect([sampleRate, channelData.length, channelData[0].length]).toEqual([48000, 2, 168_000]);
    expect(
      snrDb(
        channelData[1].subarray(50_000, 140_000),
        (await decodeAudio(parts[1], { sampleRate: 48000 })).channelData[0].subarray(2000, 92_000),
      ),
    ).toBeGreaterThan(100);
    await expectExactSeeks(await openAudio(file, { sampleRate: 48000 }), channelData, random, STEP);
  });

  test('a live stream that was joined midway starts at 0', async () => {
    const pages = pagesOf(opusenc(music(48000, 2, 6)));
    const file = saved(Buffer.concat([...pages.slice(0, 2), ...pages.slice(5)]));
    const { channelData, warnings } = await decodeAudio(file);
    expect(peakError(interleave(channelData), opusdec(file))).toBeLessThanOrEqual(STEP);
    expect(warnings).toEqual([]);
    await expectExactSeeks(await openAudio(readFileSync(file)), channelData, random, STEP);
  });

  test('the audio of a video is found', async () => {
    const inputs = ['-f', 'lavfi', '-i', 'testsrc=d=20:s=160x120', '-f', 'lavfi', '-i', 'sine=d=20:r=48000'];
    const file = saved(
      tool('ffmpeg', ['-v', 'error', ...inputs, '-c:v', 'libtheora', '-c:a', 'libopus', '-f', 'ogg', '-']),
    );
    const { channelData, warnings } = await decodeAudio(file);
    expect(peakError(channelData[0], opusdec(file))).toBeLessThanOrEqual(STEP);
    expect(warnings).toEqual([]);
    await expectExactSeeks(await openAudio(readFileSync(file)), channelData, random, STEP);
  });

  test.each([
    ['asf', 'wmav2', /WMA/],
    ['ipod', 'ac3', /AC-3/],
    ['ogg', 'libspeex', /Speex/],
    ['ac3', 'ac3', /AC-3/],
    ['matroska', 'ac3', /AC-3/],
    ['wav', 'libgsm_ms', /GSM/],
  ])('%s with %s is refused by name', async (format, codec, name) => {
    tool('ffmpeg', [
      '-v',
      'error',
      '-y',
      '-f',
      'lavfi',
      '-i',
      `sine=d=1:r=${codec === 'ac3' ? 48000 : 8000}`,
      '-c:a',
      codec,
      '-f',
      format,
      path('other'),
    ]);
    await expectRejection(decodeAudio(path('other')), 'unsupported', name);
  });
});
