// FLAC and Ogg FLAC, against the flac program.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, openAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { counted, expectExactSeeks, music, trickle } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { png } from '../support/ogg.js';
import { ffmpegSamples, missing, shared, table, tool } from '../support/peers.js';
import { expectSame, interleave, join, range, seeded } from '../support/signals.js';

const path = scratchFolder();
const random = seeded(21);
const rows = missing('flac', 'ffmpeg')
  ? []
  : table('corpus/MANIFEST.tsv').filter((row) => /^(pcm-files|ogg)\/flac\/|^audio\//.test(row.path));

function flacOf(wav, ...flags) {
  writeFileSync(path('in.wav'), wav);
  tool('flac', ['-s', '-f', '--lax', ...flags, path('in.wav'), '-o', path('out')]);
  return readFileSync(path('out'));
}

describe.skipIf(rows.length === 0)('FLAC', () => {
  test.each(rows)('$path is read as its tool reads it, and seeks exactly', async (row) => {
    const file = shared('corpus', row.path);
    const [length, reader] = row['sample_frames (tool)'].split(' ');
    const expected =
      reader === '(flac)'
        ? interleave(
            (
              await decodeAudio(
                tool('flac', ['-d', '-s', '-c', file, ...(row.path.startsWith('ogg') ? ['--ogg'] : [])]),
              )
            ).channelData,
          )
        : ffmpegSamples(file);
    for (const source of [file, trickle(readFileSync(file))]) {
      const { sampleRate, channelData, warnings } = await decodeAudio(source);
      expect([sampleRate, channelData.length, channelData[0].length]).toEqual(
        [row.sample_rate, row.channels, length].map(Number),
      );
      expectSame(interleave(channelData), expected);
      expect(warnings).toEqual([]);
    }
    const opened = await openAudio(file);
    await expectExactSeeks(opened, (await decodeAudio(file)).channelData, random, 0);
    expect(opened.warnings).toEqual([]);
    await opened.close();
  });

  test.each([
    [16, '-0'],
    [24, '-8'],
    [32, '-8'],
    [24, '-l 32 -b 65535'],
    [16, '--ogg -b 16'],
  ])('noise at full scale in %i bits, with %s', async (bits, flags) => {
    const left = Float32Array.from(random.noise(70_000));
    const wav = encodeWav(
      { sampleRate: 96000, channelData: [left, left.map((x, i) => (i < 40_000 ? -x : 0.9 * x))] },
      { bits },
    );
    const { channelData, warnings } = await decodeAudio(flacOf(wav, ...flags.split(' ')));
    expectSame(interleave(channelData), interleave((await decodeAudio(wav)).channelData));
    expect(warnings).toEqual([]);
  });

  test.each([[[]], [['--ogg']]])('tags and pictures are read, with %j', async (flags) => {
    writeFileSync(path('cover.png'), png());
    const file = flacOf(
      encodeWav(music(8000, 1, 1)),
      ...flags,
      '--no-utf8-convert',
      '-T',
      'title=Café',
      '-T',
      'ARTIST=a',
      '-T',
      'ARTIST=b',
      '--picture',
      `4||back||${path('cover.png')}`,
    );
    expect(await decodeAudio(file)).toMatchObject({
      tags: { TITLE: 'Café', ARTIST: ['a', 'b'] },
      pictures: [{ type: 4, mimeType: 'image/png', description: 'back', data: png() }],
    });
  });

  test('a wrong MD5, a bad frame and a cut-off end each give the audio and a warning', async () => {
    const wav = encodeWav(music(44100, 2, 3));
    const [whole] = (await decodeAudio(wav)).channelData;
    const good = flacOf(wav);
    const changed = (at) => good.map((byte, i) => (i === at ? byte ^ 4 : byte));
    expect((await decodeAudio(changed(30))).warnings).toEqual([expect.stringMatching(/MD5/)]);

    const damaged = await decodeAudio(changed(good.length >> 1));
    expect(damaged.warnings).toEqual([expect.stringMatching(/damaged at 1\.\d s/)]);
    const wrong = range(whole.length).filter((i) => damaged.channelData[0][i] !== whole[i]);
    expect(wrong.at(-1) - wrong[0]).toBeLessThan(4096);

    const cut = await decodeAudio(good.subarray(0, good.length - 100));
    expect(cut.warnings).toEqual([expect.stringMatching(/cut off/)]);
    expectSame(cut.channelData[0], whole.subarray(0, whole.length - (whole.length % 4096)));
  });

  test('damage anywhere gives audio or a clear error', async () => {
    const good = flacOf(encodeWav(music(8000, 2, 0.3)), '--no-padding', '-b', 256);
    for (let round = 0; round < 300; round++) {
      const file = Uint8Array.from(good.subarray(0, random.pick([good.length, random.int(4, good.length)])));
      for (let i = 0; i < 3; i++) file[random.int(4, random.pick([100, file.length]))] = random.int(0, 255);
      const result = await openAudio(file)
        .then((reader) => reader.seek(1000).then(() => decodeAudio(file)))
        .catch((error) => error);
      expect(result.code ?? result.warnings).toSatisfy((x) => Array.isArray(x) || x === 'invalid-data');
    }
  });

  test('a seek in ten minutes reads little', async () => {
    const [plane] = music(8000, 1, 60).channelData;
    const source = counted(
      flacOf(
        encodeWav({
          sampleRate: 8000,
          channelData: [join(range(10, (i) => plane.map((x) => x / 4 ** (i % 5))))],
        }),
        '--no-seektable',
      ),
    );
    const reader = await openAudio(source);
    for (const position of range(20, () => random.int(0, 4_700_000))) {
      source.bytesRead = 0;
      await reader.seek(position);
      await reader.read(100);
      expect(source.bytesRead).toBeLessThan(400_000);
    }
    expect(source.size).toBeGreaterThan(2_000_000);
  });

  test.each([
    ['0x0', 0],
    ['0X3', 0],
    ['0x060F', 0x60f],
  ])('six channels with the mask %s, and a tag name with a tilde', async (mask, expected) => {
    flacOf(encodeWav(music(48000, 6, 0.1)));
    const tags = [`--set-tag=WAVEFORMATEXTENSIBLE_CHANNEL_MASK=${mask}`, '--set-tag=A_=b'];
    tool('metaflac', ['--remove-all-tags', ...tags, path('out')]);
    const file = readFileSync(path('out'));
    file.write('A~', file.indexOf('A_=b'));
    expect(await decodeAudio(file)).toMatchObject({ channelMask: expected, tags: { 'A~': 'b' } });
  });

  test.each([8000, 11_000, 11_025, 88_210])(
    'frames of %i Hz under another header give a warning',
    async (rate) => {
      const file = flacOf(encodeWav(music(rate, 1, 0.1)));
      expect((await decodeAudio(file)).warnings).toEqual([]);
      file.writeUIntBE(44_100 << 4, 18, 3);
      expect((await decodeAudio(file)).warnings).toEqual([expect.stringContaining(`Frames of ${rate} Hz`)]);
      file[30] ^= 4;
      expect((await decodeAudio(file)).warnings).toEqual([
        expect.stringContaining(`Frames of ${rate} Hz`),
        expect.stringMatching(/MD5/),
      ]);
    },
  );
});
