// Our Ogg Opus, in opusinfo, oggz-validate, opusdec, ffmpeg and Chromium.

import { readFileSync, writeFileSync } from 'node:fs';
import { createAudioWriter, decodeAudio, encodeAudio, remuxAudio } from 'timbrel';
import { OggOpusMuxer } from 'timbrel/ogg';
import { OpusEncoder } from 'timbrel/opus';
import { describe, expect, test } from 'vitest';
import { openHost } from '../../bench/hosts/index.mjs';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { png } from '../support/ogg.js';
import { expectValid, noOpusTools, opusdec } from '../support/opus-tools.js';
import { asArray, ffmpegSamples, missing, shared, tool } from '../support/peers.js';
import { expectSame, interleave, join, peakError, range, sine, snrDb } from '../support/signals.js';

const path = scratchFolder();
const STEP = 2 ** -15;

function saved(bytes) {
  writeFileSync(path('out.opus'), bytes);
  return path('out.opus');
}

const opusFile = async (audio, options) => saved(await encodeAudio(audio, { format: 'opus', ...options }));
/** A low tone of its own in each channel, which the LFE channel can carry too. */
const tones = (sampleRate, channels, length) => ({
  sampleRate,
  channelData: range(channels, (i) => sine(sampleRate, 70 + 13 * i, length, 0.2)),
});

describe.skipIf(noOpusTools)('Ogg Opus that we write', () => {
  test.each([8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000])(
    'from %i Hz, opusdec gives back the exact length and the pitch',
    async (sampleRate) => {
      for (const length of [1, 2 * sampleRate - 1, sampleRate + 137]) {
        const channelData = [sine(sampleRate, 440, length)];
        const file = await opusFile({ sampleRate, channelData }, { bitrate: 96_000 });
        if (length > 1) expect(expectValid(file)).toContain(`Original sample rate: ${sampleRate} Hz`);
        const samples = opusdec(file, []);
        expect(samples.length).toBe(length);
        if (length > 1)
          expect(snrDb(samples.subarray(500), channelData[0].subarray(500))).toBeGreaterThan(25);
        expect((await decodeAudio(file, { sampleRate })).channelData[0].length).toBe(length);
      }
    },
  );

  test.each(range(8, (i) => i + 1))(
    'opusdec and ffmpeg find each of %i channels in its place',
    async (channels) => {
      const audio = tones(48000, channels, 48_001);
      const file = await opusFile(audio);
      expectValid(file);
      for (const samples of [opusdec(file), ffmpegSamples(file)])
        expect(snrDb(samples, interleave(audio.channelData))).toBeGreaterThan(15);
    },
  );

  test.each([
    [12, 255],
    [9, 2],
  ])('ffmpeg plays %i channels in family %i', async (channels, mappingFamily) => {
    const audio = tones(48000, channels, 24000);
    expect(
      snrDb(ffmpegSamples(await opusFile(audio, { mappingFamily })), interleave(audio.channelData)),
    ).toBeGreaterThan(15);
  });

  test('tags, pictures and the gain are where others look', async () => {
    const tags = { TITLE: 'Café 🎵', ARTIST: ['a', 'b'], LYRICS: 'la\n'.repeat(50_000) };
    const audio = tones(48000, 1, 48000);
    const file = await opusFile(audio, {
      tags,
      pictures: [{ data: png(), description: 'front' }],
      gainDb: -6.02,
    });
    expect(expectValid(file)).toMatch(/TITLE=Café 🎵\n\tARTIST=a\n\tARTIST=b.*3\|image\/png\|front\|1x1x8/s);
    expectSame(
      tool('ffmpeg', ['-v', 'error', '-i', file, '-map', '0:1', '-c', 'copy', '-f', 'image2pipe', '-']),
      png(),
    );
    expect(
      snrDb(
        opusdec(file),
        audio.channelData[0].map((x) => x / 2),
      ),
    ).toBeGreaterThan(20);
  });

  test.each([
    [{ maxPageDelayMs: 0 }, /Page duration: +20.0ms \(max/],
    [{ maxPageDelayMs: 250 }, /Page duration: +240.0ms \(max/],
    [{ frameDurationMs: 2.5, bitrate: 500_000 }, /Packet duration: +2.5ms \(max/],
    [{ frameDurationMs: 120, vbr: false }, /Packet duration: +120.0ms \(max.*hard-CBR/s],
    [
      { sampleRate: 16000, channels: 1, framesPerPacket: 3, application: 'voip' },
      /rate: 16000 Hz\n\tPacket duration: +60.0ms \(max/,
    ],
  ])('%j', async (options, pattern) => {
    const file = await opusFile(music(44100, 2, 3), options);
    expect(expectValid(file)).toMatch(pattern);
    expect(opusdec(file).length).toBe(144_000 * (options.channels ?? 2));
  });

  test('a chain has no gap and no click', async () => {
    const { channelData } = tones(44100, 2, 4 * 44100);
    const writer = await createAudioWriter(
      { sampleRate: 44100, channels: 2 },
      { format: 'opus', target: path('chain.opus') },
    );
    const cuts = [0, 50_000, 50_100, 120_001, 4 * 44100];
    for (let i = 1; i < cuts.length; i++) {
      if (i > 1) await writer.chain({ tags: { TITLE: `${i}` } });
      await writer.write(channelData.map((plane) => plane.subarray(cuts[i - 1], cuts[i])));
    }
    await writer.end();
    expect(expectValid(path('chain.opus')).match(/TITLE=\d/g)).toEqual(['TITLE=2', 'TITLE=3', 'TITLE=4']);
    const inner = (samples) => samples.subarray(10_000, -10_000);
    expect(
      peakError(
        inner(opusdec(path('chain.opus'))),
        inner(interleave(tones(48000, 2, 4 * 48000).channelData)),
      ),
    ).toBeLessThan(0.02);
  });

  test('muxed packets play as they decode', () => {
    const encoder = new OpusEncoder({ sampleRate: 48000, channels: 6 });
    const muxer = new OggOpusMuxer({ ...encoder.config, tags: { TITLE: 'muxed' } });
    const packets = [...encoder.push(music(48000, 6, 1.01).channelData), ...encoder.flush()];
    const file = saved(
      join([...packets.map((packet) => muxer.write(packet)), muxer.end({ length: 48_480 })]),
    );
    expect(expectValid(file)).toContain('TITLE=muxed');
    expect(opusdec(file).length).toBe(6 * 48_480);
  });

  test.skipIf(missing('corpus/ogg'))('editing tags leaves the audio as it was', async () => {
    const original = shared('corpus/ogg/opus/atl-opus.opus');
    writeFileSync(path('edit.opus'), readFileSync(original));
    await remuxAudio(path('edit.opus'), {
      target: path('edit.opus'),
      tags: { title: 'New', ARTIST: [] },
      pictures: [],
    });
    const text = expectValid(path('edit.opus'));
    expect([text.match(/\t(title|artist|metadata_block_picture)=.*/gi), /\tALBUM=/i.test(text)]).toEqual([
      ['\ttitle=New'],
      true,
    ]);
    expectSame(opusdec(path('edit.opus')), opusdec(original));
  });

  test.skipIf(missing('chromium'))('Chromium plays them, to the exact length', async () => {
    const host = await openHost('chromium');
    try {
      for (const [sampleRate, channels, options] of [
        [44100, 2, { pictures: [{ data: png() }] }],
        [16000, 1, { framesPerPacket: 3 }],
        [48000, 6],
      ]) {
        const file = await encodeAudio(music(sampleRate, channels, 1.5), { format: 'opus', ...options });
        const planes = await host.call(
          'test/support/browser-audio.js',
          'decode',
          Buffer.from(file).toString('base64'),
        );
        const theirs = interleave(planes.map((text) => asArray(Float32Array, Buffer.from(text, 'base64'))));
        expect(theirs.length).toBe(72000 * channels);
        expect(peakError(theirs, interleave((await decodeAudio(file)).channelData))).toBeLessThanOrEqual(
          STEP,
        );
      }
    } finally {
      await host.close();
    }
  });
});
