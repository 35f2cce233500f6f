// The formats that go through ffmpeg, and HLS as ffmpeg reads it.

import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { playlist, sine, single, toFile, toHls } from 'timbrel/radio';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder, timbrel } from '../support/cli.js';
import { readPackets } from '../support/packets.js';
import { ffmpegSamples, missing, tool } from '../support/peers.js';
import { toneLevel } from '../support/processes.js';
import { RATE, render, writeTrack } from '../support/radio.js';
import { serve } from '../support/server.js';
import { peakError, synthesize } from '../support/signals.js';

const path = scratchFolder();
const ffmpeg = (...args) => tool('ffmpeg', ['-v', 'error', '-y', ...args]);
const once = { repeat: false };
const probe = (file) =>
  `${tool('ffprobe', ['-v', 'error', '-show_entries', 'stream=codec_name,sample_rate', '-of', 'csv=p=0', file])}`.split(
    /\s/,
  )[0];
/** The checksum of each packet. */
const packetsOf = (file) =>
  `${ffmpeg('-i', file, '-c', 'copy', '-f', 'framecrc', '-')}`.match(/(?<=^0,(?:[^,]*,){4} )\w+/gm);

describe.skipIf(missing('ffmpeg'))('with ffmpeg', () => {
  beforeAll(async () => {
    await writeTrack(path('in.wav'), synthesize(RATE, 3, 1));
    for (const extension of ['mp3', 'm4a', 'aac', 'ts', 'wma', 'loas', 'main.aac'])
      ffmpeg(
        '-i',
        path('in.wav'),
        '-metadata',
        'title=Sång',
        ...(/ts|loas/.test(extension) ? ['-c:a', 'aac'] : []),
        ...(extension === 'main.aac' ? ['-profile:a', 'aac_main'] : []),
        path(`in.${extension}`),
      );
  });

  test.each(['mp3', 'm4a', 'aac'])(
    '.%s plays through our own decoders, from a disk and from a server',
    async (extension) => {
      const file = path(`in.${extension}`);
      const url = await serve((_, response) => response.end(readFileSync(file)));
      const [expected] = (await decodeAudio(file)).channelData;
      for (const location of [file, url]) {
        const { samples, titles, log } = await render(playlist([location], once));
        expect(samples).toEqual(expected);
        if (extension !== 'aac') expect(titles).toEqual(['Sång']);
        expect(log).toEqual([]);
      }
    },
  );

  test.each(['ts', 'wma', 'loas', 'main.aac'])(
    '.%s plays as ffmpeg decodes it, from a disk and from a server',
    async (extension) => {
      const file = path(`in.${extension}`);
      const url = await serve((_, response) => response.end(readFileSync(file)));
      for (const location of [file, url]) {
        const { samples, titles, log } = await render(playlist([location], once));
        expect(samples).toEqual(ffmpegSamples(file));
        if (extension === 'wma') expect(titles).toEqual(['Sång']);
        expect(log).toEqual([]);
      }
    },
  );

  test('a file name is never an option or a protocol, and a file cannot name another', () => {
    mkdirSync(path('odd'));
    const names = ['-y.mp3', 'concat:a|b.mp3', 'pipe:0', '$(x) %d.mp3'];
    for (const name of names) copyFileSync(path('in.mp3'), path('odd', name));
    copyFileSync(path('in.mp3'), path('odd/other.mp3'));
    writeFileSync(path('odd/joiner.mp3'), 'ffconcat version 1.0\nfile other.mp3\n');
    writeFileSync(path('odd/list.m3u'), [...names, 'joiner.mp3'].join('\n'));
    const { stderr } = timbrel(['radio', 'list.m3u', '--out', '-o.mp3', '--once', '--fast'], {
      cwd: path('odd'),
    });
    expect(stderr.match(/Playing|Skipping \S+/g).toSorted()).toEqual([
      ...names.map(() => 'Playing'),
      'Skipping joiner.mp3.',
    ]);
    expect(probe(path('odd/-o.mp3'))).toBe('mp3,48000');
  });

  test('options and filters reach ffmpeg, on both sides, and a wrong one fails at the start', async () => {
    ffmpeg('-i', path('in.wav'), '-f', 'f32le', path('in.raw'));
    const { samples } = await render(
      single(path('in.raw'), { ffmpeg: { filter: 'volume=0.5', options: { f: 'f32le', ar: RATE, ac: 1 } } }),
      3,
    );
    expect(samples).toEqual(ffmpegSamples(path('in.wav')).map((x) => x / 2));
    const source = sine({ frequencyHz: 400, levelDb: 0 });
    const outputs = [
      toFile(source, path('out.flac'), {
        format: 'ffmpeg',
        ffmpeg: { muxer: 'flac', filter: 'volume=0.25' },
      }),
      toFile(source, path('out.ts'), {
        sampleRate: 32000,
        ffmpeg: { codec: 'ac3', options: { channel_coupling: 0 } },
      }),
    ];
    await render(source, 2, { outputs });
    expect(toneLevel(ffmpegSamples(path('out.flac')), RATE, 400).low).toBeCloseTo(0.25, 3);
    expect(probe(path('out.ts'))).toMatch(/^ac3,32000/);
    await expect(
      render(source, 1, {
        outputs: [toFile(source, path('x.mp3'), { ffmpeg: { options: { nonsense: 1 } } })],
      }),
    ).rejects.toThrow(/nonsense/);
  });

  test('a bitrate that only ffmpeg takes for MP3 is still encoded', async () => {
    const source = sine();
    await render(source, 1, {
      sampleRate: 48000,
      outputs: [toFile(source, path('odd.mp3'), { bitrate: 100_000 })],
    });
    expect(probe(path('odd.mp3'))).toBe('mp3,48000');
  });

  test.each([
    ['in.mp3', 'copy.mp3'],
    ['in.aac', 'copy.aac'],
    ['in.aac', 'copy.ts'],
  ])('%s is copied to %s packet for packet, and another codec is skipped', async (input, output) => {
    const source = playlist([path(input), path('in.wav'), path(input)], once);
    const { log } = await render(playlist([]), 10, {
      outputs: [toFile(source, path(output), { copy: true, fallible: true })],
    });
    expect(packetsOf(path(output))).toEqual([...packetsOf(path(input)), ...packetsOf(path(input))]);
    expect(log).toContainEqual(expect.stringMatching(/Skipping .*in.wav/));
  });

  test.each([
    ['opus', 'opus'],
    ['aac', 'aac'],
    ['mp3', 'mp3'],
    ['mpegts', 'ts'],
  ])('HLS of %s has no gap at the seams of tracks and segments', async (format, extension) => {
    const source = sine({ frequencyHz: 400, levelDb: -6, durationSeconds: 0.777 });
    const [folder, file] = [path(format), path(`whole.${extension}`)];
    const outputs = [
      toHls(source, folder, { format, segmentSeconds: 1, windowSegments: 99 }),
      toFile(source, file),
    ];
    const { log, samples } = await render(source, 10, { sampleRate: 48000, outputs });
    expect(log).toEqual([`${folder} and ${file} share an encoder.`]);
    const heard = ffmpegSamples(`${folder}/index.m3u8`, '-xerror');
    // ffmpeg plays the delay of AAC and MP3 in HLS.
    const holder = { aac: 'm4a', mp3: 'mp3' }[format];
    const empty = { sampleRate: 48000, channelData: [new Float32Array(1)] };
    const delay = holder ? (await readPackets(await encodeAudio(empty, { format: holder }))).config.delay : 0;
    expect(Math.abs(heard.length - delay - samples.length)).toBeLessThan(2100);
    if (format === 'opus')
      expect(peakError(heard.subarray(4800, 470_000), samples.subarray(4800, 470_000))).toBeLessThan(0.08);
    else {
      // The stream has the packets of an encoder that was given all the samples in one run.
      writeFileSync(path('played.raw'), samples);
      const alone = path(`alone-${format}.${format === 'mp3' ? 'mp3' : 'aac'}`);
      if (format === 'mpegts') ffmpeg('-f', 'f32le', '-ar', 48000, '-i', path('played.raw'), alone);
      else writeFileSync(alone, await encodeAudio({ sampleRate: 48000, channelData: [samples] }, { format }));
      if (format === 'mpegts') expect(peakError(heard, ffmpegSamples(alone))).toBe(0);
      else {
        const { packets } = await readPackets(alone);
        const sizes = `${ffmpeg('-i', `${folder}/index.m3u8`, '-c', 'copy', '-f', 'framecrc', '-')}`.match(
          /(?<=^0,(?:[^,]*,){3} +)\d+/gm,
        );
        expect(sizes.map(Number)).toEqual(packets.map(({ data }) => data.length));
        expect(
          peakError(heard.subarray(delay + 4800, delay + 470_000), samples.subarray(4800, 470_000)),
        ).toBeLessThan(0.08);
      }
    }
    const listed = readFileSync(`${folder}/index.m3u8`, 'utf8')
      .match(/(?<=#EXTINF:)[\d.]+/g)
      .map(Number);
    expect(listed.reduce((sum, seconds) => sum + seconds)).toBeCloseTo(10, 0);
    expect(Math.round(Math.max(...listed))).toBe(1);
    if (format !== 'mpegts') return;
    const segments = listed.map((_, i) => readFileSync(`${folder}/timbrel-${i}.ts`));
    for (const segment of segments)
      expect([1, 189].map((at) => segment.readUInt16BE(at) & 0x1fff)).toEqual([0, 4096]);
    writeFileSync(path('joined.ts'), Buffer.concat(segments));
    const { stderr } = spawnSync('ffmpeg', ['-v', 'debug', '-i', path('joined.ts'), '-f', 'null', '-']);
    expect(`${stderr}`).toMatch(/^(?!.*Continuity check failed).*frames decoded/s);
  });
});
