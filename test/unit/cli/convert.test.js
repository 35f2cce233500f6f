import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { decodeWav, encodeWav } from 'timbrel/wav';
import { expect, test, vi } from 'vitest';
import { BIN, node, scratchFolder, timbrel, tryTimbrel } from '../../support/cli.js';
import { expectSame, peakError, snrDb, synthesize } from '../../support/signals.js';

const path = scratchFolder();
const audio = { sampleRate: 48000, channelData: [1, 2].map((seed) => synthesize(48000, 1.01, seed)) };
const wav = encodeWav(audio, { bits: 24, tags: { TITLE: 'Old', ARTIST: 'Kept' } });
/** With the size that a program writes into a pipe. */
const streamed = encodeWav(audio, { bits: 24 }).fill(255, 40, 44);
writeFileSync(path('in.wav'), wav);
const info = (file) => JSON.parse(timbrel(['info', file, '--json']).text);

test('WAV to LC3 and back, silently', async () => {
  expect(
    timbrel(['convert', path('in.wav'), path('a.LC3'), '--bitrate', '256k', '--frame-ms', 5]),
  ).toMatchObject({ text: '', stderr: '' });
  expect(info(path('a.LC3'))).toMatchObject({
    format: 'lc3',
    channels: 2,
    length: 48480,
    bitrate: 256000,
    frameDurationMs: 5,
  });
  timbrel(['convert', path('a.LC3'), path('a.wav')]);
  expect(snrDb((await decodeAudio(path('a.wav'))).channelData[1], audio.channelData[1])).toBeGreaterThan(25);
  expect(timbrel(['info', path('a.wav')]).text).toMatch(/bits: +16\nduration: +0:01.010 \(48480 samples\)/);
});

test('rate, channels, bits and tags', () => {
  timbrel([
    'convert',
    path('in.wav'),
    path('b.wav'),
    '--rate',
    '16k',
    '--channels',
    1,
    '--tag',
    'title=a=b',
    '--tag',
    'X=1',
    '--tag',
    'X=2',
  ]);
  expect(info(path('b.wav'))).toMatchObject({ sampleRate: 16000, channels: 1, length: 16160, bits: 24 });
  expect(info(path('b.wav')).tags).toEqual({ TITLE: 'a=b', ARTIST: 'Kept', X: ['1', '2'] });
});

test('dropped bits are dithered unless that is switched off', () => {
  const error = (...flags) =>
    peakError(
      decodeWav(timbrel(['convert', path('in.wav'), '-', '--bits', 16, ...flags]).stdout).channelData[0],
      decodeWav(wav).channelData[0],
    ) * 32768;
  expect(error('--no-dither')).toBeLessThanOrEqual(0.5);
  expect(error()).toBeGreaterThan(1);
  expect(error()).toBeLessThan(1.51);
});

test('pipes, also of a length that is not known', async () => {
  const expected = await encodeAudio(decodeWav(wav), { format: 'lc3' });
  for (const input of [wav, streamed]) {
    expectSame(timbrel(['convert', '-', '-', '--format', 'lc3'], { input }).stdout, expected);
    expectSame(timbrel(['elc3', '-b', 192000], { input }).stdout, expected);
    timbrel(['convert', '-', path('c.lc3')], { input });
    expectSame(readFileSync(path('c.lc3')), expected);
    expect(JSON.parse(timbrel(['info', '-', '--json'], { input }).text).length).toBe(48480);
  }
  expectSame(timbrel(['dlc3'], { input: expected }).stdout, encodeWav(await decodeAudio(expected)));
});

test('elc3 brings the bitrate within the limits, and says so', () => {
  expect(timbrel(['elc3', '-b', 1000, path('in.wav'), path('d.lc3')]).stderr).toBe(
    'Bitrate adjusted to 32000 bps\n',
  );
});

test('a file can be converted onto itself, and keeps its mode and its links', () => {
  writeFileSync(path('own.wav'), wav);
  chmodSync(path('own.wav'), 0o640);
  symlinkSync('own.wav', path('link.wav'));
  timbrel(['convert', path('own.wav'), path('link.wav'), '--channels', 1]);
  expect([
    lstatSync(path('link.wav')).isSymbolicLink(),
    statSync(path('own.wav')).mode & 0o777,
    info(path('own.wav')).channels,
  ]).toEqual([true, 0o640, 1]);
});

test('damage is a warning, and the exit code stays 0', () => {
  writeFileSync(path('cut.wav'), wav.subarray(0, 9000));
  expect(timbrel(['convert', path('cut.wav'), path('cut.lc3')]).stderr).toMatch(
    /^timbrel: warning: .*cut.wav: The file is cut off/,
  );
});

test.each([
  [2, [], /command is needed/],
  [2, ['play'], /no command play/],
  [2, ['convert', 'in.wav'], /an input and an output/],
  [2, ['convert', 'in.wav', 'old.wma'], /does not tell a format/],
  [2, ['convert', 'in.wav', 'old.lc3', '--loud'], /Unknown option '--loud'/],
  [2, ['convert', 'in.wav', 'old.lc3', '--bitrate', 'high'], /takes a number/],
  [2, ['convert', 'in.wav', 'old.lc3', '--bitrate', '-5'], /32000 to 640000/],
  [2, ['convert', 'in.wav', 'old.lc3', '--tag', 'TITLE'], /NAME=VALUE/],
  [2, ['elc3', 'in.wav', 'old.lc3'], /needs a bitrate/],
  [2, ['dlc3', '-b', 8, 'old.lc3', 'x.wav'], /16 or 24/],
  [1, ['convert', 'absent.wav', 'old.lc3'], /absent.wav: no such file/],
  [1, ['convert', 'old.lc3', 'old.lc3'], /old.lc3: This is no audio file/],
  [1, ['convert', 'in.wav', 'absent/x.lc3'], /Could not write absent.x.lc3/],
  [1, ['dlc3', 'in.wav', 'x.wav'], /no LC3 file/],
])('exits with %i for %j, and leaves the old output', (status, args, pattern) => {
  writeFileSync(path('old.lc3'), 'old');
  const before = readdirSync(path());
  const result = tryTimbrel(args, { cwd: path() });
  expect(result).toMatchObject({ status, text: '', stderr: expect.stringMatching(pattern) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect([readdirSync(path()), readFileSync(path('old.lc3'), 'utf8')]).toEqual([before, 'old']);
});

test.skipIf(!existsSync('/dev/full'))('a full disk is a failure', () => {
  expect(tryTimbrel(['convert', path('in.wav'), '/dev/full', '--format', 'wav'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no space left/),
  });
});

test('Ctrl-C leaves the old output, and nothing else', async () => {
  mkdirSync(path('stop'));
  writeFileSync(path('stop/out.wav'), 'old');
  const child = spawn(process.execPath, [BIN, 'convert', '-', path('stop/out.wav')]);
  child.stdin.on('error', () => {}).write(streamed);
  await vi.waitUntil(() => readdirSync(path('stop')).length === 2, 30_000);
  child.kill('SIGINT');
  expect((await once(child, 'exit'))[1]).toBe('SIGINT');
  expect([readdirSync(path('stop')), readFileSync(path('stop/out.wav'), 'utf8')]).toEqual([
    ['out.wav'],
    'old',
  ]);
});

test('tags cannot send control codes to a terminal', () => {
  const TITLE = 'a\x1b]0;b\x07\u009b2J\nc\u202e';
  writeFileSync(path('evil.wav'), encodeWav(audio, { tags: { TITLE } }));
  for (const flags of [[], ['--json']]) {
    expect(timbrel(['info', path('evil.wav'), ...flags]).text.replaceAll('\n', '')).not.toMatch(
      /[\p{Cc}\u202e]/u,
    );
  }
  expect(info(path('evil.wav')).tags.TITLE).toBe(TITLE);
});

test('help and version', () => {
  for (const name of ['convert', 'info', 'elc3', 'dlc3', 'opus_demo', 'opusenc', 'opusdec'])
    expect(timbrel([name, '-h']).text).toMatch(`Usage: timbrel ${name}`);
  expect(timbrel(['--version']).text).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test('what npm start runs converts from the folder that the user stands in, or shows a round trip', () => {
  expect(
    node(['examples/start.mjs', 'in.wav', 'start.lc3'], { env: { ...process.env, INIT_CWD: path() } }).status,
  ).toBe(0);
  expect(info(path('start.lc3')).length).toBe(48480);
  expect(node(['examples/start.mjs']).text).toMatch(
    /size: +\d+ bytes.*\nSNR: +[23]\d\.\d dB\nspeed: encoding \d+x/,
  );
});
