import { writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openChromium } from '../../bench/hosts/chromium.mjs';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { blocks, printedBy } from '../support/docs.js';
import { fakeMicrophone, TUNE } from '../support/microphone.js';
import { ffmpegSamples, missing, tool } from '../support/peers.js';
import { toneLevel } from '../support/processes.js';
import { expectSame, range, sum } from '../support/signals.js';

const path = scratchFolder();

/** How like the tune the best of some short stretches is, at its best lag: 1 for the same shape. */
function likeness(samples) {
  const LENGTH = 480;
  const energy = (array, at) => sum(LENGTH, (i) => array[at + i] ** 2);
  let best = 0;
  for (const start of range(3, (i) => 20000 + 15000 * i)) {
    for (let lag = 0; lag < 4 * 48000; lag++) {
      let product = 0;
      for (let i = 0; i < LENGTH; i++) product += samples[start + i] * TUNE[lag + i];
      if (product > 0) best = Math.max(best, product / Math.sqrt(energy(samples, start) * energy(TUNE, lag)));
    }
  }
  return best;
}

describe.skipIf(missing('chromium', 'ffmpeg', 'opusinfo', 'dlc3'))('timbrel/web in Chromium', () => {
  let host;
  const call = (...args) => host.call('test/support/web-page.js', ...args);
  beforeAll(async () => {
    host = await openChromium(...fakeMicrophone(path('tune.wav')));
  });
  afterEach(() => expect.poll(() => host.tab.workers().length, { timeout: 20_000 }).toBe(0));
  afterAll(() => host.close());

  test.each(['opus', 'lc3'])(
    'records %s, off the main thread, with a pause and live chunks',
    async (format) => {
      const result = await call('record', { format, sampleRate: 48000, bitrate: 128_000 });
      expect(result).toMatchObject({ state: 'stopped', compiled: 0, pause: { state: 'paused', grown: 0 } });
      expect(result.pause.peak).toBeGreaterThan(0.05);
      expect(result.liveChunks).toBeGreaterThan(3);
      const [file, live] = [result.file, result.live].map((text) => Buffer.from(text, 'base64'));
      writeFileSync(path(`made.${format}`), file);
      if (format === 'lc3') tool('dlc3', [path('made.lc3'), path('made.wav')]);
      else expect(tool('opusinfo', [path('made.opus')]).toString()).not.toMatch(/WARNING/);
      const samples = ffmpegSamples(path(format === 'lc3' ? 'made.wav' : 'made.opus'));
      expect(samples.length / 48000).toBeCloseTo(result.durationSeconds, 3);
      expect(likeness(samples)).toBeGreaterThan(0.99);
      const [whole, streamed] = await Promise.all([file, live].map((bytes) => decodeAudio(bytes)));
      expect([...whole.warnings, ...streamed.warnings]).toEqual([]);
      expectSame(streamed.channelData[0].subarray(0, samples.length), whole.channelData[0]);
    },
  );

  test.each([
    ['mp3', 'audio/mpeg'],
    ['m4a', 'audio/mp4'],
    ['aac', 'audio/aac'],
    ['flac', 'audio/flac'],
  ])('records %s, which plays as a file and as its live chunks', async (format, type) => {
    const result = await call('record', { format, sampleRate: 48000 });
    expect([result.type, result.liveChunks > 3]).toEqual([type, true]);
    const [file, live] = [result.file, result.live].map((text) => Buffer.from(text, 'base64'));
    writeFileSync(path(`made.${format}`), file);
    // ADTS cannot mark the delay of AAC.
    const samples = ffmpegSamples(path(`made.${format}`)).subarray(format === 'aac' ? 1024 : 0);
    expect(likeness(samples)).toBeGreaterThan(0.99);
    const [whole, streamed] = await Promise.all([file, live].map((bytes) => decodeAudio(bytes)));
    expect([...whole.warnings, ...streamed.warnings]).toEqual([]);
    if (format !== 'aac') expect(whole.channelData[0].length / 48000).toBeCloseTo(result.durationSeconds, 3);
    expect(streamed.channelData[0].length).toBeGreaterThanOrEqual(whole.channelData[0].length);
  });

  test('records all tracks of a stream, until the last has ended', async () => {
    const { file, states } = await call('recordTracks', [400, 3000]);
    expect(states).toEqual(['recording', 'stopped']);
    writeFileSync(path('tracks.opus'), Buffer.from(file, 'base64'));
    const samples = ffmpegSamples(path('tracks.opus')).subarray(12_000);
    for (const frequency of [400, 3000])
      expect(toneLevel(samples, 48000, frequency).median).toBeCloseTo(0.25, 1);
  });

  test('without a click, recording and playing say why they cannot start, and after one they do', async () => {
    const { tab, close } = await openChromium('--autoplay-policy=document-user-activation-required');
    onTestFinished(close);
    await tab.addInitScript(
      "addEventListener('load', () => { window.result = import('/test/support/web-page.js').then((page) => page.withoutClick()); })",
    );
    const ready = tab.waitForEvent('console', {
      predicate: (line) => /Ready/.test(line.text()),
      timeout: 60_000,
    });
    await tab.reload();
    await ready;
    await tab.mouse.click(5, 5);
    const refusal = expect.stringMatching(/^io: .*after a click/);
    expect(await tab.evaluate('result')).toEqual({
      recorded: refusal,
      played: refusal,
      state: 'paused',
      warnings: [expect.stringMatching(/after a click/)],
      waiting: 'fine',
    });
  });

  test('100 recordings leave no worker, and no microphone on', { timeout: 300_000 }, async () => {
    expect(await call('cycle', 100)).toEqual(Array(100).fill('ended'));
  });

  test('the player seeks, pauses, ends and starts over, and reads only what it plays', async () => {
    const log = await call('playAndSeek');
    expect(log).toMatchObject({ opened: ['paused', true, 90], paused: [0, 0], ended: ['ended', 90] });
    for (const ahead of [log.start, log.sought - 60, log.again]) {
      expect(ahead).toBeGreaterThan(0.25);
      expect(ahead).toBeLessThan(2.5);
    }
    expect(log.shareRead).toBeLessThan(0.3);
    expect(log.closed).toMatch(/^disposed/);
  });

  test('the player starts before a stream has ended, and cancels it on closing', async () => {
    expect(await call('playLive')).toEqual({ seek: expect.stringMatching(/^unsupported/), cancelled: true });
  });

  test('mistakes are told in words', async () => {
    expect(await call('mistakes')).toEqual(
      [/^(unsupported|invalid-data): /, /^invalid-argument: .*bitrate/, /^io: .*Allow it/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
  });

  test.each(blocks('js browser'))('%s, example %i', async (_page, _number, code) => {
    const body = Buffer.from(await encodeAudio(music(48000, 2, 3), { format: 'opus' }));
    await host.tab.route('**/in.opus', (route) => route.fulfill({ body }));
    const module = `export let printed = ''; const console = { log: (line) => { printed += line + '\\n'; } };\n${code}`;
    const url = `data:text/javascript,${encodeURIComponent(module)}`;
    expect(await host.tab.evaluate(`import(${JSON.stringify(url)}).then(({ printed }) => printed)`)).toBe(
      printedBy(code),
    );
  });

  test('toAudioBuffer', async () => {
    expect(await call('buffer')).toEqual([true, 2, 1, Math.fround(0.005)]);
  });
});
