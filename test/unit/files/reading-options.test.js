// The options of every call that reads: a range and the limits.

import { decodeAudio, encodeAudio, openAudio, openPackets } from 'timbrel';
import { FileDecoderStream } from 'timbrel/streams';
import { openVideo } from 'timbrel/theora';
import { decodeWav, encodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { channelOf, chunksOf, expectExactSeeks, music, trickle } from '../../support/audio.js';
import { edit, granuleOf, pagesOf, png } from '../../support/ogg.js';
import { expectConsistent } from '../../support/reading.js';
import { expectRejection, expectSame, join, seeded } from '../../support/signals.js';
import { bytesOf, film, writeAll } from '../../support/video.js';

const random = seeded(3);
const audio = music(8000, 2, 3);
const wav = encodeWav(audio);
const vorbis = await encodeAudio(audio, { format: 'vorbis', pictures: [{ data: png() }] });

const streamed = (file, options) =>
  chunksOf(new Blob([file]).stream().pipeThrough(new FileDecoderStream(options)));

/** Each call gives the first channel of a file. */
const CALLS = {
  decodeAudio: async (file, options) => (await decodeAudio(file, options)).channelData[0],
  openAudio: async (file, options) => channelOf(await chunksOf(await openAudio(file, options))),
  'openAudio of a stream': async (file, options) =>
    channelOf(await chunksOf(await openAudio(trickle(file), options))),
  FileDecoderStream: async (file, options) => channelOf(await streamed(file, options)),
};

describe.each(Object.entries(CALLS))('%s', (_, read) => {
  test.each([undefined, 11025])(
    'a range is exact to the sample, with a sampleRate of %s',
    async (sampleRate) => {
      const at = (seconds) => seconds && Math.round(seconds * (sampleRate ?? 8000));
      for (const file of [wav, vorbis, join([vorbis, vorbis])]) {
        const [whole] = (await decodeAudio(file, { sampleRate })).channelData;
        for (const [startSeconds, endSeconds] of [[0.7001, 2.3], [2.9, 3.4], [1.5], [undefined, 0.01]])
          expectSame(
            await read(file, { sampleRate, startSeconds, endSeconds }),
            whole.subarray(at(startSeconds), at(endSeconds)),
          );
      }
    },
  );

  test('each limit refuses what is beyond it, and passes what is at it', async () => {
    const limits = {
      maxDurationSeconds: 3,
      maxChannels: 2,
      maxSampleRate: 8000,
      maxPictureBytes: png().length,
    };
    expect((await read(vorbis, limits)).length).toBe(24000);
    for (const [name, limit] of Object.entries(limits))
      await expectRejection(read(vorbis, { [name]: limit - 1 }), 'limit', new RegExp(name));
  });

  test('the limit on the duration applies to the range', async () => {
    const options = { startSeconds: 1.5, maxDurationSeconds: 1 };
    expect((await read(vorbis, { ...options, endSeconds: 2.5 })).length).toBe(8000);
    await expectRejection(read(vorbis, options), 'limit', /maxDurationSeconds/);
  });

  test('the limits hold for later links too', async () => {
    const chain = join([vorbis, await encodeAudio(music(16000, 1, 0.2), { format: 'vorbis' })]);
    await expectRejection(read(chain, { maxSampleRate: 8000 }), 'limit', /maxSampleRate/);
    await expectRejection(read(chain, { maxDurationSeconds: 3.1 }), 'limit', /maxDurationSeconds/);
  });

  test('wrong values are refused', async () => {
    for (const options of [
      { startSeconds: -1 },
      { startSeconds: 2, endSeconds: 1 },
      { endSeconds: '1' },
      { track: 1 },
      { maxChannels: Number.NaN },
    ])
      await expectRejection(read(wav, options), 'invalid-argument', new RegExp(Object.keys(options).at(-1)));
  });
});

test('a reader of a range counts positions from its start', async () => {
  const { channelData } = await decodeAudio(vorbis);
  const reader = await openAudio(vorbis, { startSeconds: 1, endSeconds: 2.5 });
  await expectExactSeeks(
    reader,
    channelData.map((plane) => plane.subarray(8000, 20000)),
    random,
    0,
  );
});

test('decodeWav takes a range', () => {
  const [whole] = decodeWav(wav).channelData;
  expectSame(decodeWav(wav, { startSeconds: 1, endSeconds: 2 }).channelData[0], whole.subarray(8000, 16000));
});

test('a start beyond the end gives no audio and a warning', async () => {
  for (const source of [vorbis, trickle(vorbis)]) {
    const { channelData, warnings } = await decodeAudio(source, { startSeconds: 4 });
    expect([channelData[0].length, warnings]).toEqual([0, [expect.stringMatching(/ends at 3 s/)]]);
  }
});

test('a stated length beyond the limit is refused on opening, and an unstated one when it is reached', async () => {
  const options = { maxDurationSeconds: 2 };
  for (const open of [openAudio, openPackets]) {
    await expectRejection(open(vorbis, options), 'limit');
    await expectRejection(open(trickle(wav), options), 'limit');
    await expectRejection(chunksOf(await open(trickle(vorbis), options)), 'limit');
  }
});

test('the limit on pictures covers an ID3 tag before the file', async () => {
  const body = join([Buffer.from('\0image/png\0\x03\0'), png()].map((part) => new Uint8Array(part)));
  const header = Buffer.from(
    `ID3\x03\0\0\0\0\0${String.fromCharCode(body.length + 10)}APIC\0\0\0${String.fromCharCode(body.length)}\0\0`,
  );
  const file = join([new Uint8Array(header), body, wav]);
  expect((await decodeAudio(file)).pictures.length).toBe(1);
  await expectRejection(decodeAudio(file, { maxPictureBytes: 10 }), 'limit', /maxPictureBytes/);
});

test('a last page may trim several packets', async () => {
  const pages = pagesOf(await encodeAudio(music(48000, 1, 1.5), { format: 'opus' }));
  const last = edit(pages.at(-1), (page) => page.writeBigInt64LE(BigInt(granuleOf(page) - 5000), 6));
  const { channelData } = await expectConsistent(Buffer.concat([...pages.slice(0, -1), last]), random);
  expect(channelData[0].length).toBe(72000 - 5000);
});

test('a range of a video has the frames that are shown in it, also in a chain of two rates', async () => {
  const frames = film({ width: 32, height: 32 }, 20);
  const file = join([await writeAll(frames, { frameRate: 10 }), await writeAll(frames, { frameRate: 20 })]);
  const all = await chunksOf(await openVideo(file));
  for (const [startSeconds, endSeconds, first, end] of [
    [0.55, 1.2, 5, 12],
    [1.8, 2.21, 18, 25],
    [2.5, undefined, 30, 40],
  ]) {
    for (const source of [file, trickle(file)]) {
      const reader = await openVideo(source, { startSeconds, endSeconds, maxDurationSeconds: 1 });
      const part = await chunksOf(reader);
      expect(bytesOf(part).equals(bytesOf(all.slice(first, end)))).toBe(true);
      expect([part[0].position, part[0].timeSeconds, reader.warnings]).toEqual([0, 0, []]);
      if (!reader.seekable) continue;
      expect(reader.info.length).toBe(end - first);
      await reader.seek(3);
      expect(bytesOf(await reader.read()).equals(bytesOf(all[first + 3]))).toBe(true);
    }
  }
  await expectRejection(openVideo(file, { maxDurationSeconds: 2.9 }), 'limit', /maxDurationSeconds/);
  await expectRejection(openVideo(file, { maxPixels: 1023 }), 'limit', /maxPixels/);
});
