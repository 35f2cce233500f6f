// ALAC, the tools of FLAC, CAF, AU and Microsoft ADPCM against ffmpeg and sox.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { decodeWav } from 'timbrel/wav';
import { beforeAll, describe, expect, test } from 'vitest';
import { music, trickle } from '../support/audio.js';
import { aacCookie, caf, data, desc, pakt } from '../support/caf.js';
import { scratchFolder } from '../support/cli.js';
import { alacFile, randomAlac, randomFlac } from '../support/lossless.js';
import { readPackets } from '../support/packets.js';
import { ffmpegSamples, missing, shared, soxSamples, table, tool } from '../support/peers.js';
import { expectConsistent } from '../support/reading.js';
import { expectRejection, expectSame, interleave, peakError, range, seeded } from '../support/signals.js';

const folder = scratchFolder();
const LENGTH = 30_011;

/** Has ffmpeg write a file from the source of so many channels, and returns its path. */
function ffmpeg(name, flags, channels = 2) {
  const input = ['-v', 'error', '-y', '-i', folder(`${channels}.wav`)];
  tool('ffmpeg', [...input, ...flags.split(' ').filter(Boolean), folder(name)]);
  return folder(name);
}

function sox(name, flags) {
  tool('sox', ['-D', folder('2.wav'), ...flags.split(' '), folder(name)]);
  return folder(name);
}

function saved(name, bytes) {
  writeFileSync(folder(name), bytes);
  return folder(name);
}

/** Reads a file in every way, and compares it with what a peer reads. */
async function expectAgreement(path, peer = ffmpegSamples, tolerance = 0) {
  const audio = await expectConsistent(readFileSync(path), seeded(1));
  const [actual, expected] = [interleave(audio.channelData), peer(path)];
  expect(audio.warnings).toEqual([]);
  expect(actual.length).toBe(expected.length);
  expect(peakError(actual, expected)).toBeLessThanOrEqual(tolerance);
  return audio;
}

beforeAll(async () => {
  const { channelData } = music(48000, 8, 1);
  for (let channels = 1; channels <= 8; channels++) {
    const planes = channelData.slice(0, channels).map((plane) => plane.subarray(0, LENGTH));
    saved(
      `${channels}.wav`,
      await encodeAudio({ sampleRate: 48000, channelData: planes }, { format: 'wav', bits: 24 }),
    );
  }
});

describe.skipIf(missing('ffmpeg'))('ALAC', () => {
  test.each([
    ...range(8, (i) => [i % 2 ? '-sample_fmt s16p' : '-sample_fmt s32p', i + 1]),
    ['-sample_fmt s32p', 2],
    ['-compression_level 0', 2],
    ['-compression_level 1 -sample_fmt s16p', 2],
    ['-min_prediction_order 1 -max_prediction_order 30 -sample_fmt s16p', 2],
  ])("of ffmpeg's with %s and %i channels is bit-exact", async (flags, channels) => {
    const audio = await expectAgreement(ffmpeg('alac.caf', `-c:a alac ${flags}`, channels));
    expect(audio.channelData[0]).toHaveLength(LENGTH);
  });

  test.each([16, 20, 24, 32])('of %i bits, with every tool, is read as ffmpeg reads it', async (bits) => {
    const format = { sampleRate: 44100, channels: 6, bits, frameSize: 512 };
    await expectAgreement(
      saved('random.caf', alacFile(randomAlac(seeded(bits), format, [512, 512, 512, 77]))),
    );
  });

  test("follows ffmpeg's encoder where a run of zeros ends in 32768", async () => {
    const left = Float32Array.from(
      range(8192, (i) => (i % 4096 < 99 ? 0 : 0.5 * Math.cos(((i - 99) % 4096) / 9))),
    );
    const audio = { sampleRate: 48000, channelData: [left, left.map((x) => -x)] };
    saved('step.wav', await encodeAudio(audio, { format: 'wav' }));
    await expectAgreement(ffmpeg('step.caf', '-c:a alac', 'step'));
  });
});

test.skipIf(missing('flac')).each([16, 24, 32])(
  'FLAC of %i bits, with every tool, is read as flac reads it',
  async (bits) => {
    const format = { sampleRate: 44100, channels: 2, bits, frameSize: 256 };
    const { description, packets } = randomFlac(
      seeded(bits),
      format,
      range(40, () => 256),
    );
    const path = saved('random.flac', Buffer.concat([description, ...packets]));
    await expectAgreement(path, () =>
      interleave(decodeWav(tool('flac', ['-d', '-s', '-c', path])).channelData),
    );
  },
);

describe.skipIf(missing('ffmpeg', 'sox'))('CAF', () => {
  const PCM = [
    's8',
    's16le',
    's16be',
    's24le',
    's24be',
    's32le',
    's32be',
    'f32le',
    'f32be',
    'f64le',
    'f64be',
  ];
  test.each([
    ...[...PCM, 'alaw', 'mulaw'].map((name) => `pcm_${name}`),
    ...['adpcm_ima_qt', 'adpcm_ms', 'adpcm_ima_wav', 'flac', 'flac -sample_fmt s16'],
  ])("of ffmpeg's with %s is bit-exact", async (codec) => {
    await expectAgreement(ffmpeg('plain.caf', `-c:a ${codec}`));
  });

  test.each([
    ['libopus', 1e-3],
    ['libopus -frame_duration 60 -ac 1', 1e-3],
    ['libmp3lame', 2 ** -15],
    ['libmp3lame -ar 22050 -q:a 4', 2 ** -15],
    ['mp2', 2 ** -14],
  ])("of ffmpeg's with %s agrees", async (codec, tolerance) => {
    const decoder = { libopus: 'libopus', libmp3lame: 'mp3float', mp2: 'mp2float' }[codec.split(' ')[0]];
    const peer = (path) => ffmpegSamples(path, '-request_sample_fmt', 'flt', '-c:a', decoder);
    await expectAgreement(ffmpeg('coded.caf', `-c:a ${codec}`), peer, tolerance);
  });

  test.each(['-b 16', '-b 24 -c 1', '-e float -b 32'])(
    "of libsndfile's with %s is bit-exact",
    async (flags) => {
      await expectAgreement(sox('sndfile.caf', flags));
    },
  );

  test.each(table('corpus/MANIFEST.tsv').filter(({ path }) => path.startsWith('caf/')))(
    '$path',
    async ({ path }) => {
      // Apple's table counts half a second. ffmpeg also gives the padding of the last block.
      const channels = path.includes('mono') ? 1 : 2;
      await expectAgreement(shared('corpus', path), (file) =>
        ffmpegSamples(file).subarray(0, 22050 * channels),
      );
    },
  );

  test("has ffmpeg's tags and speakers, also when that wrote to a pipe", async () => {
    const flags =
      '-metadata title=Één -metadata album_artist=Band -metadata track=3 -fflags +bitexact -f caf -';
    const piped = tool('ffmpeg', ['-v', 'error', '-i', folder('6.wav'), ...flags.split(' ')]);
    await expectAgreement(saved('piped.caf', piped));
    const { info } = await openAudio(trickle(piped));
    expect(info).toMatchObject({ format: 'caf', codec: 'pcm', channelMask: 0x3f, length: undefined });
    expect(info.tags).toEqual({ TITLE: 'Één', ALBUMARTIST: 'Band', TRACKNUMBER: '3' });
  });

  test.each(['alac', 'flac', 'libmp3lame'])(
    'of %s that is cut off before its table gives its audio',
    async (codec) => {
      const file = readFileSync(ffmpeg('whole.caf', `-c:a ${codec}`));
      const [whole] = (await decodeAudio(file)).channelData;
      const { channelData, warnings } = await expectConsistent(
        file.subarray(0, 0.7 * file.length),
        seeded(2),
      );
      expect(warnings[0]).toMatch(/cut off before its packet table/);
      expect(channelData[0].length).toBeGreaterThan(0.7 * LENGTH - 4608);
      expectSame(channelData[0], whole.subarray(0, channelData[0].length));
    },
  );

  test.skipIf(missing('corpus/aac')).each([
    ['fdk-lc-44k-128k.aac', 'aac ', 1],
    ['fdk-he-44k-64k.aac', 'aach', 1],
    ['fdk-he-44k-64k.aac', 'aac ', 0.5],
    ['fdk-hev2-44k-32k.aac', 'aacp', 1],
  ])('with the packets of %s as "%s", counted at %d of their rate', async (name, id, share) => {
    const { config, packets } = await readPackets(shared('corpus/aac', name));
    const [whole] = (await decodeAudio(shared('corpus/aac', name))).channelData;
    const format = {
      ...config,
      sampleRate: config.sampleRate * share,
      frameSize: packets[0].duration * share,
    };
    const counts = { priming: 2112, valid: whole.length * share - 3000, remainder: 888 };
    const entries = pakt(
      packets.map((packet) => packet.data.length),
      counts,
    );
    const file = caf(
      desc(id, format),
      aacCookie(config.description),
      entries,
      data(packets.map((packet) => packet.data)),
    );
    const { sampleRate, channelData, warnings } = await decodeAudio(trickle(file));
    expect([sampleRate, channelData.length, warnings]).toEqual([44100, 2, []]);
    expectSame(channelData[0], whole.subarray(2112 / share, -888 / share));
    expect((await openAudio(file)).info.length).toBe(channelData[0].length);
    // ffmpeg knows only the first of these names, and does not trim.
    if (id === 'aac ') expect(ffmpegSamples(saved('aac.caf', file))).toHaveLength(2 * whole.length);
  });

  test('of AC-3 is refused by name', async () => {
    await expectRejection(decodeAudio(ffmpeg('ac3.caf', '-c:a ac3')), 'unsupported', /holds AC-3/);
  });
});

describe.skipIf(missing('ffmpeg', 'sox'))('AU', () => {
  test.each(['mulaw', 'alaw', 's8', 's16be', 's24be', 's32be', 'f32be', 'f64be'])(
    "of ffmpeg's with %s is bit-exact",
    async (name) => {
      const { tags } = await expectAgreement(ffmpeg('ffmpeg.au', `-c:a pcm_${name} -metadata title=Song`));
      expect(tags).toEqual({ TITLE: 'Song' });
    },
  );

  test.each(['-b 16', '-b 24 -L', '-e u-law'])("of sox's with %s is bit-exact", async (flags) => {
    const { tags } = await expectAgreement(sox('sox.au', `--comment Hello ${flags}`), soxSamples);
    expect(tags).toEqual({ COMMENT: 'Hello' });
  });

  test('from a pipe is read to its end', async () => {
    await expectAgreement(
      saved('piped.au', tool('ffmpeg', ['-v', 'error', '-i', folder('3.wav'), '-f', 'au', '-'])),
    );
  });

  test('of G.726 is refused by name', async () => {
    await expectRejection(
      decodeAudio(ffmpeg('g726.au', '-ar 8000 -c:a g726le', 1)),
      'unsupported',
      /G\.72\d ADPCM/,
    );
  });
});

describe.skipIf(missing('ffmpeg', 'sox'))('ADPCM in WAV', () => {
  /** Returns the file without so many bytes at its end, and with sizes that say so. */
  function shortened(file, bytes) {
    const short = Buffer.from(file.subarray(0, -bytes));
    for (const at of [4, short.indexOf('data') + 4]) short.writeUInt32LE(short.readUInt32LE(at) - bytes, at);
    return short.fill('junk', short.indexOf('fact'), short.indexOf('fact') + 4);
  }

  test.each([1, 2])("Microsoft's of %i channels has ffmpeg's samples and sox's length", async (channels) => {
    const path = sox('ms.wav', `-e ms-adpcm -c ${channels}`);
    await expectAgreement(path, () => ffmpegSamples(path).subarray(0, channels * LENGTH));
  });

  test.each(['adpcm_ms', 'adpcm_ima_wav'])('%s may end in a short block', async (codec) => {
    const file = shortened(readFileSync(ffmpeg('long.wav', `-c:a ${codec}`)), 600);
    const { channelData } = await expectAgreement(saved('short.wav', file));
    expect(decodeWav(file).channelData).toEqual(channelData);
  });

  test("Microsoft's may have predictors of its own", async () => {
    const file = readFileSync(sox('ms.wav', '-e ms-adpcm'));
    const table = file.indexOf('fmt ') + 30;
    // Weights in whole units leave nothing to round, in which sox and ffmpeg differ.
    for (let i = 0; i < 14; i++) file.writeInt16LE([0, 256, -256, 0][i % 4], table + 2 * i);
    await expectAgreement(saved('own.wav', file), (path) => soxSamples(path).subarray(0, 2 * LENGTH));
  });
});
