// What the muxers write, as ffmpeg, mkvtoolnix, the Xiph tools and two browsers read it.

import { readFileSync, writeFileSync } from 'node:fs';
import { createAudioWriter, createPacketWriter, decodeAudio, encodeAudio, remuxAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { beforeAll, describe, expect, test } from 'vitest';
import { openHost } from '../../bench/hosts/index.mjs';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { png } from '../support/ogg.js';
import { expectValid } from '../support/opus-tools.js';
import { lengthOf, liveTarget, readPackets, withGap, writePackets } from '../support/packets.js';
import { ffmpegSamples, missing, tool } from '../support/peers.js';
import { expectSame, peakError } from '../support/signals.js';

const noPeers = missing(
  'ffmpeg',
  'ffprobe',
  'mkvinfo',
  'mkvmerge',
  'opusenc',
  'opusinfo',
  'oggenc',
  'oggdec',
  'ogginfo',
  'flac',
);
const path = scratchFolder();
const audio = music(48000, 1, 2.543);
const LENGTH = audio.channelData[0].length;
const PART = { startSeconds: 0.7123, endSeconds: 2.0123 };

function saved(name, bytes) {
  writeFileSync(path(name), bytes);
  return path(name);
}

const copied = async (name, options) => (await remuxAudio(path(name), options)).bytes;
/** With several threads, ffmpeg trims the wrong frame of FLAC. */
const heard = (file, ...flags) => ffmpegSamples(file, '-threads', 1, ...flags);

/**
 * The checker of the file's format finds no fault, and ffmpeg decodes the samples that we do. Returns those. `concealed` is
 * the start and the end of audio that a decoder makes up, which each does in its own way.
 */
async function expectAccepted(bytes, concealed = [0, 0]) {
  const file = saved('made', bytes);
  const { format, codec, channelData } = await decodeAudio(bytes);
  if (/webm|matroska/.test(format)) tool('mkvinfo', ['--all', '--abort-on-warnings', file]);
  else if (codec === 'flac') tool('flac', ['-t', ...(format === 'flac' ? [] : ['--ogg']), file]);
  else if (codec === 'opus') expectValid(file);
  else if (codec === 'vorbis') tool('ogginfo', [file]);
  const samples = heard(file);
  expect(samples.length).toBe(channelData[0].length);
  samples.set(channelData[0].subarray(...concealed), concealed[0]);
  expect(peakError(samples, channelData[0])).toBeLessThan(1e-4);
  return channelData[0];
}

describe.skipIf(noPeers)('muxers', () => {
  beforeAll(() => {
    const wav = saved('in.wav', encodeWav(audio));
    tool('opusenc', [wav, path('in.opus')]);
    tool('oggenc', [wav, '-o', path('in.ogg')]);
    tool('flac', [wav, '-o', path('in.flac')]);
    tool('ffmpeg', ['-i', wav, '-c:a', 'libopus', path('in.webm')]);
    tool('ffmpeg', ['-i', wav, '-c:a', 'flac', path('in.mka')]);
  });

  test.each([
    ['webm', 'opus'],
    ['webm', 'vorbis'],
    ['mka', 'pcm'],
    ['ogg', 'opus'],
    ['ogg', 'vorbis'],
  ])('%s with %s has the exact length, as a file and as a live stream', async (format, codec) => {
    expect((await expectAccepted(await encodeAudio(audio, { format, codec }))).length).toBe(LENGTH);
    const { target, sent } = liveTarget();
    const writer = await createAudioWriter({ sampleRate: 48000 }, { format, codec, target });
    await writer.write(audio.channelData);
    await writer.flush();
    expect(heard(saved('so-far', sent())).length).toBeGreaterThanOrEqual(LENGTH);
    await writer.write(audio.channelData);
    await writer.end();
    expect((await expectAccepted(sent())).length).toBe(writer.length);
  });

  test('Matroska has its duration, delay, tags, cover and cues, by which ffmpeg seeks', async () => {
    const options = { format: 'mka', tags: { TITLE: 'Café' }, pictures: [{ data: png() }] };
    const file = saved('full.mka', await encodeAudio(audio, options));
    const { container, tracks, attachments } = JSON.parse(tool('mkvmerge', ['-J', file]));
    expect(container.properties.duration).toBe(2_543_000_000);
    expect(tracks[0].properties.codec_delay).toBe(6_500_000);
    expect(attachments).toMatchObject([{ file_name: 'cover.png', size: png().length }]);
    expect(String(tool('ffprobe', ['-show_format', file]))).toMatch(/TITLE=Café/i);
    const listing = String(tool('mkvinfo', ['--all', '--positions', '--ui-language', 'en_US', file]));
    const numbers = (pattern) => Array.from(listing.matchAll(pattern), ([, number]) => Number(number));
    const [segmentStart] = numbers(/\+ Seek head at (\d+)/g);
    const cues = numbers(/Cue cluster position: (\d+)/g).map((offset) => segmentStart + offset);
    expect(cues).toHaveLength(3);
    expect(cues).toEqual(numbers(/\+ Cluster at (\d+)/g));
    // ffmpeg counts a seek from the first block, before the codec's delay. Times in Matroska are whole milliseconds.
    expect(Math.abs(heard(file, '-ss', 2).length - (LENGTH + 312 - 96_000))).toBeLessThanOrEqual(48);
  });

  test('ffmpeg opens an empty Matroska file', async () => {
    const empty = { sampleRate: 48000, channelData: [new Float32Array(0)] };
    expect(await expectAccepted(await encodeAudio(empty, { format: 'mka', codec: 'pcm' }))).toHaveLength(0);
  });

  test.each([
    ['in.opus', 'webm'],
    ['in.webm', 'opus'],
    ['in.ogg', 'webm'],
    ['in.flac', 'ogg'],
    ['in.flac', 'mka'],
    ['in.mka', 'flac'],
    ['in.wav', 'mka'],
  ])('%s copied into %s keeps every sample', async (name, format) => {
    const samples = await expectAccepted(await copied(name, { format }));
    expect(samples.length).toBe(LENGTH);
    expectSame(samples, (await decodeAudio(path(name))).channelData[0]);
  });

  test.each([
    ['in.opus', 'webm'],
    ['in.webm', 'opus'],
    ['in.ogg', 'mka'],
    ['in.flac', 'mka'],
  ])('a part of %s copied into %s is exact', async (name, format) => {
    const samples = await expectAccepted(await copied(name, { format, ...PART }));
    expectSame(samples, (await decodeAudio(path(name), PART)).channelData[0]);
  });

  test('libvorbis finds the exact length in a part of Ogg Vorbis', async () => {
    const file = saved('part.ogg', await copied('in.ogg', { format: 'ogg', ...PART }));
    expect(tool('oggdec', ['-R', '-o', '-', file]).length / 2).toBe(1.3 * 48000);
  });

  test('a part of FLAC has its frames numbered anew', async () => {
    const samples = await expectAccepted(await copied('in.flac', { format: 'flac', ...PART }));
    expectSame(samples, heard(path('in.flac')).subarray(8 * 4096, 24 * 4096));
  });

  test.each([
    ['in.opus', 'opus'],
    ['in.opus', 'webm'],
    ['in.flac', 'flac'],
    ['in.flac', 'ogg'],
  ])('a gap in the packets of %s keeps its time in %s', async (name, format) => {
    const bytes = await writePackets(withGap(await readPackets(path(name)), 20_000, 90_000), { format });
    const concealed = name === 'in.opus' ? [19_000, 29_000] : undefined;
    expect((await expectAccepted(bytes, concealed)).length).toBe(LENGTH);
  });

  test('Vorbis that is flushed after each packet is valid Ogg', async () => {
    const { config, packets } = await readPackets(path('in.ogg'));
    const writer = await createPacketWriter(config, { format: 'ogg' });
    for (const packet of packets) await writer.write(packet).then(() => writer.flush());
    expect((await expectAccepted(await writer.end())).length).toBe(LENGTH);
  });

  test.each([2.5, 60])('Opus packets of %d ms become packets of 20 ms', async (frameMs) => {
    tool('opusenc', ['--framesize', frameMs, '--bitrate', 128, path('in.wav'), path('other.opus')]);
    const read = await readPackets(path('other.opus'), { packetDurationMs: 20 });
    expect(new Set(read.packets.slice(0, -1).map(({ duration }) => duration))).toEqual(new Set([960]));
    await expectAccepted(await writePackets(read, { format: 'opus' }));
    expectSame(heard(path('made')), heard(path('other.opus')));
  });

  describe.each(['chromium', 'firefox'])('%s', (name) => {
    test.skipIf(missing(name.replace('firefox', 'firefox-esr')))(
      'decodes and seeks in what we write',
      async () => {
        const twice = (file) => Buffer.concat([readFileSync(path(file)), readFileSync(path(file))]);
        const files = {
          'Opus in WebM': await encodeAudio(audio, { format: 'webm' }),
          'Vorbis in WebM': await encodeAudio(audio, { format: 'webm', codec: 'vorbis' }),
          'Opus in Ogg': await copied('in.webm', { format: 'ogg' }),
          FLAC: await copied('in.mka', { format: 'flac' }),
          'a part of Vorbis': await copied('in.ogg', { format: 'webm', ...PART }),
          'a chain of Opus': (await remuxAudio(twice('in.opus'), { format: 'webm' })).bytes,
          'a chain of Vorbis': (await remuxAudio(twice('in.ogg'), { format: 'webm' })).bytes,
        };
        const host = await openHost(name);
        const play = (bytes, seconds) =>
          host.call(
            'test/support/browser-media.js',
            'seekAndDecode',
            Buffer.from(bytes).toString('base64'),
            seconds,
          );
        try {
          if (name === 'chromium') {
            const recording = Buffer.from(
              await host.call('test/support/browser-audio.js', 'record', 1500),
              'base64',
            );
            files['a repaired recording'] = (await remuxAudio(recording, { format: 'webm' })).bytes;
            expect(await lengthOf(files['a repaired recording'])).toBe(await lengthOf(recording));
          }
          for (const [title, bytes] of Object.entries(files)) {
            const length = await lengthOf(bytes);
            const target = Math.round(length / 4800) / 20;
            const found = await play(bytes, target);
            // Chromium counts the pre-skip in the duration of Ogg Opus.
            const skipped = name === 'chromium' && title === 'Opus in Ogg' ? 312 : 0;
            expect(found.duration, title).toBeCloseTo((length + skipped) / 48000, 4);
            expect(found.seekableSeconds, title).toBe(found.duration);
            expect(found.currentTime, title).toBeCloseTo(target, 4);
            // In WebM from any muxer, Chromium rounds the delay to milliseconds and Firefox keeps the padding of Vorbis.
            const allowed = /Ogg|FLAC/.test(title)
              ? 0
              : name === 'chromium'
                ? 24
                : /Vorbis/.test(title)
                  ? 1024
                  : 0;
            expect(Math.abs(found.length - length), title).toBeLessThanOrEqual(allowed);
          }
        } finally {
          await host.close();
        }
      },
    );
  });
});
