import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeWav } from 'timbrel/wav';
import { expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../bench/hosts/browsers.mjs';
import { root } from '../../bench/hosts/index.mjs';
import { importMap, serveFolder } from '../../bench/hosts/site.mjs';
import { music } from '../support/audio.js';
import { node, ROOT, scratchFolder } from '../support/cli.js';
import { parseLc3File } from '../support/lc3-file.js';
import { fakeMicrophone } from '../support/microphone.js';
import { startUntil } from '../support/packed.js';
import { asArray, ffmpegSamples, missing, tool } from '../support/peers.js';
import { freePort } from '../support/server.js';
import { peakError, range, rmsDb, snrDb } from '../support/signals.js';

const path = scratchFolder();

test.skipIf(missing('chromium', 'opusinfo', 'ffmpeg'))('a voice note', async () => {
  const browser = await launchChromium(...fakeMicrophone(path('tune.wav')));
  onTestFinished(() => browser.close());
  const page = importMap() + readFileSync(join(ROOT, 'examples/voice-note/index.html'));
  const site = await serveFolder(root, { '/examples/voice-note/': page });
  onTestFinished(site.close);
  const tab = await browser.newPage();
  await tab.goto(`${site.url}examples/voice-note/`);
  await tab.click('text=Record');
  await tab.waitForFunction(() => document.querySelector('meter').value > 0.01);
  await tab.waitForTimeout(1000);
  await tab.click('text=Stop');
  await tab.waitForSelector('text=Played');
  const [download] = await Promise.all([tab.waitForEvent('download'), tab.click('text=Download')]);
  await download.saveAs(path('note.opus'));
  expect(tool('opusinfo', [path('note.opus')]).toString()).toMatch(
    /Channels: 1.*rate: 16000.*60\.0ms \(max\)/s,
  );
  expect(rmsDb(ffmpegSamples(path('note.opus')))).toBeGreaterThan(-60);
});

test.skipIf(missing('ffmpeg', 'sox')).each(['flac', 'ogg', 'opus', 'webm', 'aiff'])(
  '%s for speech recognition',
  (format) => {
    tool('ffmpeg', ['-v', 'error', '-y', '-i', '-', path(`in.${format}`)], {
      input: encodeWav(music(48000, 2, 2)),
    });
    tool('ffmpeg', ['-v', 'error', '-y', '-i', path(`in.${format}`), '-c:a', 'pcm_f32le', path('full.wav')]);
    const expected = asArray(
      Int16Array,
      tool('sox', ['-D', path('full.wav'), '-r', 16000, '-c', 1, '-t', 's16', '-']),
    );
    const { status, stdout } = node(['examples/speech.mjs'], { input: readFileSync(path(`in.${format}`)) });
    expect([status, stdout.length]).toEqual([0, 2 * 32000]);
    expect(snrDb(asArray(Int16Array, stdout), expected.subarray(0, 32000))).toBeGreaterThan(40);
  },
);

test.skipIf(missing('elc3', 'dlc3', 'ffmpeg'))('LC3 frames in notifications', () => {
  writeFileSync(path('said.wav'), encodeWav(music(16000, 1, 2)));
  tool('elc3', ['-m', 7.5, '-b', 32000, path('said.wav'), path('said.lc3')]);
  tool('dlc3', [path('said.lc3'), path('theirs.wav')]);
  const input = Buffer.concat(parseLc3File(readFileSync(path('said.lc3'))).packets);
  expect(node(['examples/ble.mjs', path('ours.wav')], { input })).toMatchObject({ status: 0, stderr: '' });
  expect(
    peakError(ffmpegSamples(path('ours.wav')).subarray(64, 64 + 32000), ffmpegSamples(path('theirs.wav'))),
  ).toBeLessThanOrEqual(1 / 32768);
});

test.skipIf(missing('elc3', 'dlc3', 'ffmpeg')).each([
  ['one notification', [200]],
  ['one inside a frame', [201]],
  ['one that ends a frame', [202]],
  ['the first', [0]],
  ['two in a row', [150, 151]],
  ['three apart', [40, 170, 300]],
])('after losing %s, the frames are concealed and in step again', (_, lost) => {
  writeFileSync(path('lossy.wav'), encodeWav(music(16000, 1, 2)));
  tool('elc3', ['-m', 7.5, '-b', 32000, path('lossy.wav'), path('lossy.lc3')]);
  tool('dlc3', [path('lossy.lc3'), path('whole.wav')]);
  const sent = Buffer.concat(parseLc3File(readFileSync(path('lossy.lc3'))).packets);
  const input = sent.filter((_, at) => !lost.includes(Math.floor(at / 20)));
  const { status, stderr } = node(['examples/ble.mjs', path('mended.wav')], { input });
  expect([status, /concealed/.test(stderr)]).toEqual([0, true]);
  const [ours, theirs] = [ffmpegSamples(path('mended.wav')), ffmpegSamples(path('whole.wav'))];
  expect(ours.length).toBe(4 * sent.length);
  const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  expect(peak(ours)).toBeLessThan(1.5 * peak(theirs));
  // A notification has the time of 80 samples. From 200 ms away, a loss leaves no trace.
  const isFar = (_, i) => i < 32000 && lost.every((index) => Math.abs(i - 80 * index) > 3200);
  expect(peakError(ours.subarray(64).filter(isFar), theirs.filter(isFar))).toBeLessThanOrEqual(1 / 32768);
});

test.skipIf(missing('redis-server', 'opusdec'))('a batch loses nothing when a worker is killed', async () => {
  const env = { ...process.env, REDIS_PORT: String(await freePort()) };
  await startUntil(
    /Ready to accept/,
    'redis-server',
    ['--bind', '127.0.0.1', '--port', env.REDIS_PORT, '--save', ''],
    { cwd: path() },
  );
  const startWorker = () =>
    startUntil(/Ready/, process.execPath, ['examples/batch/worker.mjs'], { cwd: ROOT, env });
  const seconds = [200, 1, 2];
  for (const length of seconds) writeFileSync(path(`${length}.wav`), encodeWav(music(48000, 2, length)));
  writeFileSync(path('text.wav'), 'This is no audio file at all, whatever its name says.');

  const { child } = await startWorker();
  const args = [
    'examples/batch/submit.mjs',
    path('out'),
    ...[...seconds, 'text'].map((name) => path(`${name}.wav`)),
  ];
  const submitted = new Promise((resolve) =>
    execFile(process.execPath, args, { cwd: ROOT, env }, (error, _, stderr) =>
      resolve([error?.code, stderr]),
    ),
  );
  const started = () => existsSync(path('out/.job-1')) && readdirSync(path('out/.job-1')).length > 0;
  await expect.poll(started, { interval: 5, timeout: 30_000 }).toBe(true);
  child.kill('SIGKILL');
  expect(readdirSync(path('out'))).toEqual(['.job-1']);

  await Promise.all(range(2, startWorker));
  expect(await submitted).toEqual([1, expect.stringMatching(/^\S*text\.wav: [^\n]+\n$/)]);
  expect(readdirSync(path('out')).sort()).toEqual(seconds.map((length) => `${length}.wav.opus`).sort());
  for (const length of seconds)
    expect(tool('opusdec', ['--quiet', path(`out/${length}.wav.opus`), '-']).length).toBe(4 * 48000 * length);
});
