// The FLAC and ALAC encoders, G.711, and the muxers of CAF and AIFF against flac, ffmpeg and sox.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createAudioWriter, decodeAudio, encodeAudio, remuxAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { openHost } from '../../bench/hosts/index.mjs';
import { music } from '../support/audio.js';
import { scratchFolder, timbrel } from '../support/cli.js';
import { hardPlanes } from '../support/lossless-encoding.js';
import { liveTarget, readPackets } from '../support/packets.js';
import { asArray, ffmpegSamples, missing, shared, soxSamples, tool } from '../support/peers.js';
import { expectSame, interleave, range, seeded, snrDb, sum } from '../support/signals.js';

const folder = scratchFolder();
const AUDIO = music(44100, 2, 0.3);

function saved(name, bytes) {
  writeFileSync(folder(name), bytes);
  return folder(name);
}

function hardAudio(bits, channels, seed) {
  return { sampleRate: 48000, channelData: hardPlanes(seeded(seed), { bits, channels }, 9001) };
}

async function piped(audio, options) {
  const { target, sent } = liveTarget();
  const input = { sampleRate: audio.sampleRate, channels: audio.channelData.length };
  const writer = await createAudioWriter(input, { ...options, target });
  await writer.write(audio.channelData);
  await writer.end();
  return sent();
}

async function codedBytes(source) {
  const { packets } = await readPackets(source);
  return sum(packets.length, (i) => packets[i].data.length);
}

const copied = async (source, options) => (await remuxAudio(source, options)).bytes;
const samplesOf = async (source) => interleave((await decodeAudio(source)).channelData);
const probe = (path) =>
  JSON.parse(
    tool('ffprobe', ['-v', 'error', '-of', 'json', '-show_format', '-show_streams', '-show_chapters', path]),
  );
/** With -w, a missing MD5 or a wrong length fails too. */
const testWithFlac = (path) => tool('flac', ['-s', '-t', '-w', path]);

describe.skipIf(missing('flac', 'ffmpeg'))('FLAC', () => {
  test.each(range(9, (level) => [level, [16, 24, 8, 20, 12][level % 5], [2, 2, 1, 3, 6, 2, 8, 2, 2][level]]))(
    'level %i, %i bits, %i channels: flac and ffmpeg read extreme signals exactly',
    async (compressionLevel, bits, channels) => {
      const audio = hardAudio(bits, channels, compressionLevel);
      const path = saved('hard.flac', await encodeAudio(audio, { format: 'flac', bits, compressionLevel }));
      testWithFlac(path);
      expectSame(ffmpegSamples(path), interleave(audio.channelData));
    },
  );

  test.each([7, 11025, 37800, 88210, 352800, 768001])('flac takes the rate %i', async (sampleRate) => {
    const path = saved('rate.flac', await encodeAudio({ ...AUDIO, sampleRate }, { format: 'flac' }));
    testWithFlac(path);
    expect(Number(tool('metaflac', ['--show-sample-rate', path]))).toBe(sampleRate);
  });

  test.each(['ogg', 'mka', 'm4a'])(
    '%s has the whole STREAMINFO, and ffmpeg reads it, also from a pipe',
    async (format) => {
      const native = await encodeAudio(AUDIO, { format: 'flac' });
      const expected = await samplesOf(native);
      const path = saved(`flac.${format}`, await encodeAudio(AUDIO, { format, codec: 'flac' }));
      expect((await readPackets(path)).config.description).toEqual(
        (await readPackets(native)).config.description,
      );
      if (format === 'ogg') testWithFlac(path);
      expectSame(ffmpegSamples(path), expected);
      expectSame(
        ffmpegSamples(saved(`piped.${format}`, await piped(AUDIO, { format, codec: 'flac' }))),
        expected,
      );
    },
  );

  test.each([0, 4096, 5000])(
    'flac and ffmpeg read an Ogg link that ends after %i samples',
    async (length) => {
      const writer = await createAudioWriter(
        { sampleRate: 44100, channels: 2 },
        { format: 'ogg', codec: 'flac' },
      );
      await writer.write(AUDIO.channelData.map((plane) => plane.subarray(0, length)));
      await writer.chain({ tags: { TITLE: 'Two' } });
      await writer.write(AUDIO.channelData.map((plane) => plane.subarray(length)));
      const chain = Buffer.from(await writer.end());
      const expected = await samplesOf(await encodeAudio(AUDIO, { format: 'wav' }));
      expect((await decodeAudio(chain)).warnings).toEqual([]);
      expectSame(await samplesOf(chain), expected);
      // Neither program reads a chain of FLAC, so each link is given alone.
      const second = chain.lastIndexOf('OggS\0\x02');
      tool('flac', ['-s', '-t', saved('first.ogg', chain.subarray(0, second))]);
      expectSame(ffmpegSamples(saved('second.ogg', chain.subarray(second))), expected.subarray(2 * length));
      expect(probe(folder('second.ogg')).streams[0].tags.TITLE).toBe('Two');
    },
  );

  test('flac seeks by the table, and reads a file from a pipe', async () => {
    const audio = music(8000, 1, 35);
    const path = saved('long.flac', await encodeAudio(audio, { format: 'flac' }));
    expect(String(tool('metaflac', ['--list', '--block-type=SEEKTABLE', path]))).toMatch(
      /point 3: sample_number=237568,/,
    );
    const raw = ['-s', '-d', '-c', '--force-raw-format', '--endian=little', '--sign=signed'];
    const expected = Buffer.from(await encodeAudio(audio, { format: 'raw' }));
    expect(tool('flac', [...raw, '--skip=250000', path]).equals(expected.subarray(500_000))).toBe(true);
    expect(
      tool('flac', [...raw, '-'], { input: await piped(audio, { format: 'flac' }) }).equals(expected),
    ).toBe(true);
  });
});

describe.skipIf(missing('ffmpeg'))('ALAC', () => {
  const MASKS = [0x4, 0x3, 0x7, 0x107, 0x37, 0x3f, 0x13f, 0xff];
  test.each([
    ...range(8, (i) => [[16, 20, 24][i % 3], i + 1, 'caf']),
    [16, 2, 'm4a'],
    [24, 2, 'm4a'],
    [24, 2, 'mka'],
  ])('%i bits, %i channels in %s: ffmpeg reads extreme signals exactly', async (bits, channels, format) => {
    const audio = { ...hardAudio(bits, channels, bits + channels), channelMask: MASKS[channels - 1] };
    const path = saved(`alac.${format}`, await encodeAudio(audio, { format, codec: 'alac', bits }));
    expectSame(ffmpegSamples(path), interleave(audio.channelData));
  });

  test('a jump of 32768 after a run of zeros, which decoders take differently, is read exactly', async () => {
    const plane = Float32Array.from({ length: 4096 }, (_, i) => (i < 2000 ? 0 : 1 / 16 + (i % 5) / 2 ** 19));
    const path = saved(
      'jump.caf',
      await encodeAudio(
        { sampleRate: 8000, channelData: [plane] },
        { format: 'caf', codec: 'alac', bits: 20 },
      ),
    );
    expectSame(ffmpegSamples(path), plane);
  });
});

describe.skipIf(missing('flac', 'ffmpeg', 'corpus/audio'))('the sizes of real audio', () => {
  const clips = missing('corpus/audio') ? [] : readdirSync(shared('corpus/audio'));
  test.each(clips)('%s is no larger than the peers make it', async (name) => {
    const wav = folder('clip.wav');
    tool('flac', ['-s', '-f', '-d', '--until=0:05', '-o', wav, shared('corpus/audio', name)]);
    const audio = await decodeAudio(wav);
    for (const level of [0, 3, 5, 8]) {
      const theirs = await codedBytes(tool('flac', ['-s', `-${level}`, '-c', wav]));
      const ours = await encodeAudio(audio, { format: 'flac', compressionLevel: level });
      expect(await codedBytes(ours)).toBeLessThanOrEqual(1.005 * theirs);
      testWithFlac(saved('clip.flac', ours));
    }
    tool('ffmpeg', ['-v', 'error', '-y', '-i', wav, '-c:a', 'alac', folder('clip.m4a')]);
    const ours = await encodeAudio(audio, { format: 'caf', codec: 'alac' });
    expect(await codedBytes(ours)).toBeLessThanOrEqual(await codedBytes(folder('clip.m4a')));
    expectSame(ffmpegSamples(saved('clip.caf', ours)), interleave(audio.channelData));
  });
});

describe.skipIf(missing('ffmpeg'))('converting a lossless file', () => {
  test.each([
    ['pcm_u8', 'out.flac', 8],
    ['pcm_s16le', 'out.flac', 16],
    ['pcm_s24le', 'out.flac', 24],
    ['pcm_s24le', 'out.caf --codec alac', 24],
    ['pcm_s32le', 'out.flac', 24, /samples of 32 bits, which were rounded to 24/],
    ['pcm_f32le', 'out.caf --codec alac', 24, /float samples, which were rounded to 24/],
  ])('%s to %s has %i bits', async (codec, output, bits, warning) => {
    const floats = saved('floats.wav', await encodeAudio(AUDIO, { format: 'wav', bits: 'f32' }));
    tool('ffmpeg', ['-v', 'error', '-y', '-i', floats, '-c:a', codec, folder('in.wav')]);
    const [name, ...flags] = output.split(' ');
    const { stderr } = timbrel(['convert', folder('in.wav'), folder(name), '--force', ...flags]);
    expect(Number(probe(folder(name)).streams[0].bits_per_raw_sample)).toBe(bits);
    if (warning) expect(String(stderr)).toMatch(warning);
    else expectSame(ffmpegSamples(folder(name)), ffmpegSamples(folder('in.wav')));
  });
});

describe.skipIf(missing('corpus/itu/g711'))('G.711', () => {
  const words = (name) => asArray(Int16Array, readFileSync(shared('corpus/itu/g711', name)));
  test.each([
    ['alaw', 'sweep-r.a', 'sweep-r.rea'],
    ['mulaw', 'sweep-r.u', 'sweep-r.reu'],
  ])("%s gives the ITU's code for every sample", async (codec, codes, decoded) => {
    const audio = {
      sampleRate: 8000,
      channelData: [Float32Array.from(words('sweep.src'), (x) => x / 32768)],
    };
    const file = await encodeAudio(audio, { format: 'wav', codec });
    expectSame(file.subarray(-65536), words(codes));
    expectSame(
      await samplesOf(file),
      Float32Array.from(words(decoded), (x) => x / 32768),
    );
  });
});

describe.skipIf(missing('ffmpeg', 'sox'))('CAF, AIFF and WAV', () => {
  const KINDS = [{}, { bits: 24 }, { bits: 32 }, { bits: 'f32' }, { codec: 'alaw' }, { codec: 'mulaw' }];
  const tags = { TITLE: 'Grüße', ARTIST: 'Someone' };
  const chapters = [0, 0.1].map((startSeconds) => ({ startSeconds, title: `At ${startSeconds}` }));

  test.each([
    ...KINDS.flatMap((kind) => [
      ['caf', kind],
      ['aiff', kind],
    ]),
    ...KINDS.slice(4).map((kind) => ['wav', kind]),
  ])('ffmpeg and sox read %s with %j', async (format, kind) => {
    const options = { format, ...kind, tags, chapters };
    const file = await encodeAudio(AUDIO, options);
    const expected = await samplesOf(await encodeAudio(AUDIO, { format: 'wav', ...kind }));
    expectSame(ffmpegSamples(saved(`plain.${format}`, file)), expected);
    expectSame(ffmpegSamples(saved(`piped.${format}`, await piped(AUDIO, options))), expected);
    // sox has no G.711 in AIFC. It turns floats into integers, and scales those of CAF to their peak.
    if (format === 'aiff' ? kind.codec : kind.bits === 'f32') return;
    expect(snrDb(soxSamples(folder(`plain.${format}`)), expected)).toBeGreaterThan(
      kind.bits === 'f32' ? 120 : 150,
    );
  });

  test.each(['caf', 'aiff', 'wav'])('ffmpeg finds the speakers and the metadata of %s', async (format) => {
    tool('ffmpeg', [
      '-v',
      'error',
      '-y',
      '-f',
      'lavfi',
      '-i',
      'color=s=8x8',
      '-frames:v',
      1,
      folder('cover.png'),
    ]);
    const pictures = format === 'caf' ? undefined : [{ data: readFileSync(folder('cover.png')) }];
    const audio = { ...music(8000, 3, 0.3), channelMask: 0xb };
    const found = probe(
      saved(`tagged.${format}`, await encodeAudio(audio, { format, tags, chapters, pictures })),
    );
    expect(found.streams.find((stream) => stream.codec_type === 'audio').channel_layout).toBe('2.1');
    expect(found.format.tags).toMatchObject({ title: 'Grüße', artist: 'Someone' });
    // ffmpeg does not read the markers of CAF.
    if (format === 'caf') return;
    expect(found.chapters.map((chapter) => chapter.tags.title)).toEqual(['At 0', 'At 0.1']);
    expect(found.streams.map((stream) => stream.codec_name)).toContain('png');
  });

  test('ffmpeg reads the same AAC from CAF as from ADTS, whether Timbrel encoded it or ffmpeg did', async () => {
    const ours = saved('aac.caf', await encodeAudio(AUDIO, { format: 'caf', codec: 'aac' }));
    tool('ffmpeg', ['-v', 'error', '-y', '-i', ours, folder('aac.m4a')]);
    for (const path of [ours, saved('copied.caf', await copied(folder('aac.m4a'), { format: 'caf' }))]) {
      // ffmpeg plays the priming and remainder frames of CAF, and ADTS has no way to trim them.
      const expected = ffmpegSamples(saved('copied.aac', await copied(path, { format: 'aac' })));
      expect(expected.length).toBeGreaterThan(2 * AUDIO.channelData[0].length);
      expectSame(ffmpegSamples(path), expected);
    }
  });
});

describe.each(['chromium', 'firefox'])('%s', (name) => {
  test.skipIf(missing(name.replace('firefox', 'firefox-esr')))(
    'plays FLAC and G.711 to their exact length, and seeks in them',
    async () => {
      const audio = music(48000, 2, 1.5);
      const host = await openHost(name);
      try {
        for (const options of [
          { format: 'flac', tags: { TITLE: 'x' } },
          { format: 'flac', bits: 24, compressionLevel: 8 },
          { format: 'ogg', codec: 'flac' },
          { format: 'wav', codec: 'alaw' },
          { format: 'wav', codec: 'mulaw' },
        ]) {
          const text = Buffer.from(await encodeAudio(audio, options)).toString('base64');
          const played = await host.call('test/support/browser-media.js', 'seekAndDecode', text, 1.2);
          expect(played, JSON.stringify(options)).toMatchObject({
            duration: expect.closeTo(1.5, 4),
            currentTime: expect.closeTo(1.2, 4),
            length: 72_000,
          });
        }
      } finally {
        await host.close();
      }
    },
  );
});
