// convert with Ogg Opus and with many files, and what of opusenc and opusdec needs no original to compare with.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { expect, test, vi } from 'vitest';
import { music } from '../../support/audio.js';
import { BIN, scratchFolder, timbrel, tryTimbrel } from '../../support/cli.js';
import { packetsOf, png } from '../../support/ogg.js';
import { expectSame, range } from '../../support/signals.js';

const path = scratchFolder();
const here = () => ({ cwd: path() });
const info = (name) => JSON.parse(timbrel(['info', '--json', name], here()).text);
const audio = music(44100, 2, 1);
writeFileSync(path('in.wav'), encodeWav(audio, { tags: { TITLE: 'kept' } }));
writeFileSync(path('in.opus'), await encodeAudio(audio, { format: 'opus', tags: { TITLE: 'a\x1b[2J' } }));
writeFileSync(path('cover.png'), png());

test('convert writes Ogg Opus with tags and a cover, which info describes', () => {
  timbrel(
    [
      'convert',
      'in.wav',
      'out.opus',
      '--bitrate',
      '48k',
      '--frame-ms',
      60,
      '--tag',
      'ARTIST=Me',
      '--picture',
      'cover.png',
    ],
    here(),
  );
  expect(info('out.opus')).toMatchObject({
    format: 'ogg',
    codec: 'opus',
    length: 48000,
    originalSampleRate: 44100,
    tags: { TITLE: 'kept', ARTIST: 'Me' },
    pictures: [{ mimeType: 'image/png' }],
  });
});

test('--copy edits tags in place, and keeps the packets', () => {
  writeFileSync(path('copy.opus'), readFileSync(path('in.opus')));
  timbrel(['convert', '--copy', 'copy.opus', 'copy.opus', '--tag', 'TITLE=new'], here());
  expect(info('copy.opus').tags).toEqual({ TITLE: 'new' });
  expect(packetsOf(readFileSync(path('copy.opus'))).slice(2)).toEqual(
    packetsOf(readFileSync(path('in.opus'))).slice(2),
  );
});

test('--raw describes an input with no header', async () => {
  const { stdout } = timbrel(['convert', '--raw', 'f32le:8000:1', '-', '-'], {
    input: Float32Array.of(0.5, -0.25),
  });
  expectSame((await decodeAudio(stdout)).channelData[0], [0.5, -0.25]);
});

test('of many files, one that is bad or would replace another does not stop the rest', () => {
  mkdirSync(path('many/sub'), { recursive: true });
  const names = ['a.wav', 'bad.wav', 'b $(c).x.wav', 'sub/a.wav', 'absent.wav', '-d.wav'];
  for (const name of names.filter((each) => each !== 'absent.wav'))
    writeFileSync(path('many', name), name === 'bad.wav' ? 'text' : readFileSync(path('in.wav')));
  const { status, stderr } = tryTimbrel(['convert', '--channels', 1, '--', ...names, 'new/folder'], {
    cwd: path('many'),
  });
  expect(status).toBe(1);
  for (const pattern of [
    /bad.wav: This is no audio/,
    /sub.a.wav: Its output .* a.wav too/,
    /absent.wav: no such file/,
    /3 of 6 files/,
  ])
    expect(stderr).toMatch(pattern);
  expect(readdirSync(path('many/new/folder')).sort()).toEqual(['-d.opus', 'a.opus', 'b $(c).x.opus']);
  expect(info('many/new/folder/a.opus')).toMatchObject({ channels: 1, length: 48000 });
  expect(tryTimbrel(['convert', 'a.wav', '.', '--format', 'wav'], { cwd: path('many') }).stderr).toMatch(
    /is one of the inputs/,
  );
  expect(timbrel(['convert', 'in.opus', 'one/', '--format', 'lc3', '--jobs', 1], here()).stderr).toBe('');
  expect(readdirSync(path('one'))).toEqual(['in.lc3']);
});

test('Ctrl-C in a batch leaves no temporary file', async () => {
  const long = encodeWav(music(48000, 2, 60));
  const names = range(8, (i) => path(`long${i}.wav`));
  for (const name of names) writeFileSync(name, long);
  mkdirSync(path('stop'));
  const child = spawn(process.execPath, [BIN, 'convert', ...names, path('stop'), '--jobs', '2']);
  await vi.waitUntil(() => readdirSync(path('stop')).some((name) => name.endsWith('.tmp')), {
    timeout: 30_000,
    interval: 5,
  });
  child.kill('SIGINT');
  expect((await once(child, 'exit'))[1]).toBe('SIGINT');
  for (const name of readdirSync(path('stop'))) expect(info(path('stop', name)).durationSeconds).toBe(60);
});

test.each([
  [2, 'convert in.wav in.opus old.opus', /several inputs and a folder/],
  [2, 'convert --copy in.opus old.opus --bitrate 9k', /not go with --bitrate/],
  [1, 'convert --copy in.wav old.opus', /in.wav: Only Opus/],
  [2, 'opusenc in.wav', /an input and an output/],
  [2, 'opusenc --bitrate 96000 in.wav old.opus', /in kbit\/s/],
  [2, 'opusenc --framesize 30 in.wav old.opus', /--framesize/],
  [2, 'opusenc --comment plain in.wav old.opus', /NAME=VALUE/],
  [2, 'opusenc --set-ctl-int 4010=99 in.wav old.opus', /does not take/],
  [2, 'opusenc --set-ctl-int 3:4010=1 in.wav old.opus', /stream 3/],
  [2, 'opusenc --picture 2||||cover.png --picture 2||||cover.png in.wav old.opus', /only one/],
  [1, 'opusenc --picture 1||||cover.png in.wav old.opus', /32x32/],
  [1, 'opusenc --picture in.wav in.wav old.opus', /no JPEG/],
  [1, 'opusdec in.wav old.opus', /in.wav: No Ogg stream/],
])('exits with %i for %s, and leaves the old output', (status, line, pattern) => {
  writeFileSync(path('old.opus'), 'old');
  expect(tryTimbrel(line.split(' '), here())).toMatchObject({
    status,
    stderr: expect.stringMatching(pattern),
  });
  expect(readFileSync(path('old.opus'), 'utf8')).toBe('old');
});

test('opusenc stores the address of a picture', async () => {
  timbrel(['opusenc', '--picture', '|-->|far|5x6x24|http://localhost/a.png', 'in.wav', 'url.opus'], here());
  const [{ data, ...rest }] = (await decodeAudio(path('url.opus'))).pictures;
  expect([Buffer.from(data).toString(), rest]).toMatchObject([
    'http://localhost/a.png',
    { mimeType: '-->', width: 5, height: 6 },
  ]);
});

test.skipIf(process.platform === 'win32')(
  'opusdec plays through a player, and prints tags as text',
  async () => {
    mkdirSync(path('bin'));
    const env = { PATH: path('bin') };
    expect(tryTimbrel(['opusdec', 'in.opus'], { ...here(), env })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/needs one of aplay/),
    });
    writeFileSync(
      path('bin/play'),
      `#!${process.execPath}\nprocess.stdin.pipe(require('fs').createWriteStream('played.wav'));`,
    );
    chmodSync(path('bin/play'), 0o755);
    expect(timbrel(['opusdec', 'in.opus'], { ...here(), env }).stderr).toContain('TITLE=a\\u001b[2J');
    expect(info('played.wav')).toMatchObject({ sampleRate: 48000, length: 48000 });
  },
);
