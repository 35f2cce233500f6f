// The files of ../shared/faults, which are odd in their timing, their structure or their cost.

import { readFileSync } from 'node:fs';
import { decodeAudio, openAudio } from 'timbrel';
import { openVideo } from 'timbrel/theora';
import { describe, expect, test } from 'vitest';
import { counted, expectExactSeeks, trickle } from '../support/audio.js';
import { inNewProcess } from '../support/cli.js';
import { missing, shared, tool } from '../support/peers.js';
import { expectConsistent } from '../support/reading.js';
import { expectRejection, peakOf, seeded } from '../support/signals.js';

const random = seeded(5);
const read = (name) => new Uint8Array(readFileSync(shared('faults', name)));

/** Decodes in a new process, and returns the result and the megabytes by which the peak of memory rose. */
const costOf = (name, options) =>
  inNewProcess(`
    import { decodeAudio } from 'timbrel';
    const before = process.resourceUsage().maxRSS;
    const result = await decodeAudio(${JSON.stringify(shared('faults', name))}, ${JSON.stringify(options)}).then(
      ({ channelData }) => channelData[0].length,
      ({ code }) => code,
    );
    console.log(JSON.stringify([result, (process.resourceUsage().maxRSS - before) / 1024]));`);

describe.skipIf(missing('faults/gaps.webm'))('odd files', () => {
  test.each([
    ['gaps.webm', 3_888_000],
    ['two-recordings.webm', 240_312],
    ['three-in-a-row.wav', 144_000],
    ['granules-a-third.opus', 186_672, /do not fit their audio/],
    ['starts-inside-a-block.webm', 144_960, /damaged/],
    ['unknown-element.mka', 143_688],
    ['negative-padding.mka', 143_520],
    ['first-track-disabled.mka', 96_000],
    ['pcm.webm', 24_000],
    ['flac.mka', 24_000],
    ['ms-adpcm.wav', 24_432],
  ])('%s has %i samples', async (name, length, warning) => {
    const { channelData, warnings } = await expectConsistent(read(name), random);
    expect(channelData[0].length).toBe(length);
    expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });

  test('tracks that are listed last are found, and a stream says why it cannot find them', async () => {
    const file = read('tracks-last.webm');
    const { channelData } = await decodeAudio(file);
    expect(channelData[0].length).toBe(96_000);
    await expectExactSeeks(await openAudio(file), channelData, random, 2 ** -15);
    await expectRejection(decodeAudio(trickle(file)), 'invalid-data', /cannot be read as a stream/);
  });

  test.skipIf(missing('ffmpeg'))('the pauses of gaps.webm keep their time in Ogg too', async () => {
    const file = tool('ffmpeg', [
      '-v',
      'error',
      '-i',
      shared('faults/gaps.webm'),
      '-c',
      'copy',
      '-f',
      'ogg',
      '-',
    ]);
    // The copy does not trim the last packet, which has 648 samples of padding.
    expect((await expectConsistent(file, random)).channelData[0].length).toBe(3_888_648);
  });

  test.each([
    ['album-and-song-tags.mka', { ALBUM: 'The Album', TITLE: 'The Song' }],
    ['tag-names.webm', { ALBUMARTIST: 'Band', DISCNUMBER: '1' }],
    ['id3-title.flac', { TITLE: 'Song' }],
  ])('the tags of %s have their usual names', async (name, tags) => {
    expect((await decodeAudio(read(name))).tags).toMatchObject(tags);
  });

  test('a mask of 0 gives no positions, and the mix has the fourth channel', async () => {
    expect((await decodeAudio(read('mask-0.wav'))).channelMask).toBe(0);
    const { channelData } = await decodeAudio(read('mask-0.wav'), { channels: 2 });
    expect(Math.max(...channelData.map(peakOf))).toBeGreaterThan(0.01);
  });

  test.each(['layout-4.0.wav', 'layout-4.0.aiff'])('%s has a front and a back centre', async (name) => {
    expect((await decodeAudio(read(name))).channelMask).toBe(0x107);
  });

  test('ten hours are refused before 100 MB are taken, and ten minutes take little more than their samples', () => {
    const [code, refused] = costOf('ten-hours.flac', {});
    expect(code).toBe('limit');
    expect(refused).toBeLessThan(100);
    const [length, taken] = costOf('ten-hours.flac', { startSeconds: 30_000, endSeconds: 30_600 });
    expect(length).toBe(600 * 48000);
    expect(taken).toBeLessThan((8 * length) / 2 ** 20 + 100);
  });

  test('resampling 1024 channels of 16 samples takes little memory', () => {
    const [length, taken] = costOf('1024-channels.wav', { sampleRate: 16000 });
    expect(length).toBe(0);
    expect(taken).toBeLessThan(100);
  });

  test('limits refuse the costly files', async () => {
    await expectRejection(
      decodeAudio(read('1024-channels.wav'), { maxChannels: 8 }),
      'limit',
      /1024 channels/,
    );
    await expectRejection(
      decodeAudio(read('1024-channels.wav'), { maxSampleRate: 192000 }),
      'limit',
      /maxSampleRate/,
    );
    await expectRejection(openVideo(read('8k.ogv'), { maxPixels: 1920 * 1088 }), 'limit', /maxPixels/);
  });

  test('a chain of many rates lets a timer abort its decoding', async () => {
    const source = counted(read('many-rates.oga'));
    const controller = new AbortController();
    // The timer starts after the first read, when all modules have been loaded.
    const watched = {
      ...source,
      read(offset, length) {
        if (offset > 0) setTimeout(() => controller.abort(new Error('Enough.')));
        return source.read(offset, length);
      },
    };
    const options = { sampleRate: 16000, channels: 1, signal: controller.signal };
    await expect(decodeAudio(watched, options)).rejects.toThrow('Enough.');
    expect(source.bytesRead).toBeLessThan(source.size);
  });
});
