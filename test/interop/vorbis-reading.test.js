// Our decoder against libvorbis: the corpus, streams that use every form of the specification, and WebM.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio, openAudio, remuxAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { toVorbisOrder } from '#dist/src/pcm/speakers.js';
import { channelOf, chunksOf, counted, expectExactSeeks, music, trickle } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { asArray, ffmpegSamples, missing, nativePeer, shared, table, tool } from '../support/peers.js';
import {
  expectClose,
  expectRejection,
  expectSame,
  interleave,
  join,
  peakError,
  range,
  seeded,
} from '../support/signals.js';
import { oggOf, randomHeaders, randomPackets } from '../support/vorbis-stream.js';

const path = scratchFolder();
const random = seeded(54);
const STEP = 2 ** -15;
const absent = missing('cc', 'oggdec', 'oggenc', 'ffmpeg', 'flac', '/usr/include/vorbis/vorbisfile.h');
const libvorbis = (file) =>
  asArray(Float32Array, tool(nativePeer(path, 'vorbisfile-peer', 'vorbisfile'), [file]));
const inStreamOrder = (chunks) =>
  join([new Float32Array(0), ...chunks.map(({ channelData }) => interleave(toVorbisOrder(channelData)))]);

const clipped = (samples) => samples.map((x) => Math.min(Math.max(x, -1), 1));

const corpus = table('corpus/MANIFEST.tsv')
  .map((row) => Object.values(row))
  .filter(([, , , what]) => /\bvorbis\b/.test(what))
  .map(([name, , , , , , length]) => [name, length]);

/** libvorbis refuses their books. */
const SINGLE_CODES = /single-code-(2bits|nonsparse|ordered)/;
/** The audio is in another codec, or granule positions count packets that cannot be decoded. */
const [OTHER_AUDIO, WRONG_GRANULES] = [/testTheoraAudio3/, /unused-mode/];
/** libvorbisfile gives up on these, or gives only some links. */
const BEYOND_LIBVORBISFILE = {
  'square-with-junk.ogg': 40,
  'square-interleaved.ogg': 40,
  'chained_streams.ogv': 1_247_129,
  'multi2.ogv': 497_352,
  'testKateVORBIS.ogg': 960,
  'testTheora2VORBISSkeleton.ogg': 960,
  'testTheoraVORBISSkeleton.ogg': 1472,
};

describe.skipIf(absent)('Vorbis', () => {
  test.each(corpus.filter(([name]) => !OTHER_AUDIO.test(name)))('%s', async (name, stated) => {
    const file = shared('corpus', name);
    const reader = await openAudio(file);
    const chunks = await chunksOf(reader);
    const length = chunks.reduce((sum, { channelData }) => sum + channelData[0].length, 0);
    const known = BEYOND_LIBVORBISFILE[name.split('/').at(-1)];
    if (/oggdec/.test(stated))
      expect(length).toBe(stated.match(/\d+/g).reduce((sum, part) => sum + Number(part), 0));
    if (known) expect(length).toBe(known);
    else if (SINGLE_CODES.test(name)) {
      expect(
        peakError(interleave((await decodeAudio(file)).channelData), ffmpegSamples(file)),
      ).toBeLessThanOrEqual(STEP);
    } else
      expect(peakError(clipped(inStreamOrder(chunks)), clipped(libvorbis(file)))).toBeLessThanOrEqual(STEP);
    if (length > 0 && !WRONG_GRANULES.test(name)) {
      const first = channelOf(chunks);
      expect(reader.info.length).toBe(length);
      for (const position of range(4, () => random.int(0, length - 1))) {
        await reader.seek(position);
        const [plane] = (await reader.read(3000)).channelData;
        expectSame(plane, first.subarray(position, position + plane.length));
      }
    }
    await reader.close();
  });

  test.each(range(60))('random stream %i decodes as in libvorbis', async (seed) => {
    const own = seeded(seed);
    const [short, long] = range(2, () => 2 ** own.int(6, 13)).sort((a, b) => a - b);
    const format = { channels: own.int(1, 4), short, long, cut: seed % 2 === 1 };
    const file = oggOf(randomHeaders(own, format), randomPackets(own, format, 24), format);
    writeFileSync(path('random.ogg'), file);
    expectClose(inStreamOrder(await chunksOf(await openAudio(file))), libvorbis(path('random.ogg')), 2e-6);
  });

  test('a chain of oggenc, flac and Opus has each link whole', async () => {
    const audio = music(48000, 2, 1);
    const links = [
      tool('oggenc', ['-Q', '-'], { input: encodeWav(audio) }),
      tool('flac', ['-s', '--ogg', '-c', '-'], { input: encodeWav(audio) }),
      await encodeAudio(audio, { format: 'opus' }),
    ];
    const apart = await Promise.all(
      [...links, links[0]].map(async (link) => (await decodeAudio(link)).channelData[0]),
    );
    expectSame((await decodeAudio(trickle(Buffer.concat([...links, links[0]])))).channelData[0], join(apart));
  });

  test.each([
    [44100, 2, 60, '-f webm', true],
    [48000, 6, 10, '-cluster_time_limit 300 -f matroska', true],
    [8000, 1, 20, '-live 1 -f webm', false],
    [96000, 1, 10, '-f webm', false],
  ])(
    'WebM at %i Hz with %i channels decodes as in ffmpeg, and seeks',
    async (rate, channels, seconds, flags, searched) => {
      const input = encodeWav(music(rate, channels, seconds));
      tool(
        'ffmpeg',
        [
          '-v',
          'error',
          '-y',
          '-i',
          '-',
          '-c:a',
          'libvorbis',
          '-metadata',
          'title=T',
          ...flags.split(' '),
          path('made'),
        ],
        { input },
      );
      const file = readFileSync(path('made'));
      const { channelData, warnings, tags } = await decodeAudio(trickle(file));
      expect([warnings, tags.TITLE]).toEqual([[], 'T']);
      expect(peakError(interleave(channelData), ffmpegSamples(path('made')))).toBeLessThanOrEqual(STEP);
      const source = counted(file);
      const reader = await openAudio(source);
      if (searched) expect(source.bytesRead).toBeLessThan(file.length);
      await expectExactSeeks(reader, channelData, random, 0, 30);
      await expectRejection(remuxAudio(file), 'unsupported', /Only Opus/);
    },
  );
});
