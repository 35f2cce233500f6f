import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { readLyricsFile } from '#dist/src/cli/commands/vorbis-tools/lyrics-file.js';
import { music } from '../../support/audio.js';
import { scratchFolder, timbrel, tryTimbrel } from '../../support/cli.js';
import { expectRejection } from '../../support/signals.js';

const path = scratchFolder();
const here = { cwd: path() };
writeFileSync(path('in.wav'), encodeWav(music(44100, 2, 1)));

test('convert writes Vorbis for .ogg, by quality or by bitrate, and info describes it', () => {
  const nominal = (...flags) => {
    timbrel(['convert', 'in.wav', 'converted.ogg', ...flags], here);
    return timbrel(['info', 'converted.ogg', '--json'], here).text.match(/"nominalBitrate": ?(\d+)/)[1];
  };
  expect([nominal(), nominal('--quality', '-1'), nominal('--bitrate', '150k')]).toEqual([
    '112000',
    '45000',
    '150000',
  ]);
  timbrel(['convert', 'in.wav', 'many/', '--format', 'vorbis'], here);
  expect(readdirSync(path('many'))).toEqual(['in.ogg']);
});

test.each([
  [['-a', '..', '-t', 'x'], '%a/%t.ogg', '__/x.ogg'],
  [['-a', '', '-t', 'x'], '%a/%t.ogg', '_/x.ogg'],
  [['-a', '.', '-t', '.'], '%a%t/x.ogg', '__/x.ogg'],
  [['-t', '../../up'], '%t.ogg', '....up.ogg'],
  [['-t', '/../up', '-X', 'z'], '%t.ogg', '..up.ogg'],
  [['-t', 'xxyup', '-X', 'xy', '-P', './'], '%t.ogg', '..up.ogg'],
  [['-t', '-'], '%t', '_'],
  [['-t', '%a', '-a', '..'], '%t/100%%.ogg', '%a/100%.ogg'],
])('the tags %j do not lead the pattern %s out of its folder', (tags, pattern, expected) => {
  const cwd = path(`names-${readdirSync(path()).length}`);
  mkdirSync(cwd);
  timbrel(['oggenc', '-Q', ...tags, '-n', pattern, '../in.wav'], { cwd });
  expect(existsSync(`${cwd}/${expected}`)).toBe(true);
});

test.each([
  [['oggenc', 'in.wav', '-o', './in.wav'], /overwrite/],
  [['oggenc', 'in.wav', 'converted.ogg', '-n', '%t.ogg'], /overwrite/],
  [['oggenc', 'in.wav', 'in.wav', '-o', 'x.ogg'], /one input only/],
  [['oggenc', 'in.wav', '-n', '%q'], /no %q/],
  [['oggenc', 'in.wav', '-b', '8'], /no bitrate of 8000/],
  [['oggenc', 'in.wav', '-c', 'plain'], /NAME=VALUE/],
  [['oggenc', 'in.wav', '--advanced-encode-option', 'other=1'], /lowpass_frequency/],
  [['oggenc', 'in.wav', '-L', 'x.lrc', '-Y', 'a very long language'], /15 characters/],
  [['oggdec', 'in.wav'], /overwrite/],
  [['oggdec', 'a.ogg', 'b.ogg', '-o', 'x.wav'], /--raw/],
])('%j is wrong usage, and writes nothing', (args, pattern) => {
  const before = readdirSync(path());
  expect(tryTimbrel(args, here)).toMatchObject({ status: 2, stderr: expect.stringMatching(pattern) });
  expect(readdirSync(path())).toEqual(before);
});

test('oggenc goes on after an input that fails, and both tools work in pipes', async () => {
  expect(tryTimbrel(['oggenc', '-Q', 'absent.wav', 'in.wav'], here)).toMatchObject({
    status: 1,
    stderr: /absent/,
  });
  const { stdout } = timbrel(['oggenc', '-Q', '-'], { input: readFileSync(path('in.wav')) });
  const back = await decodeAudio(timbrel(['oggdec', '-Q', '-'], { input: stdout }).stdout);
  expect(back.channelData[1].length).toBe(44100);
  expect(stdout.length).toBe(readFileSync(path('in.ogg')).length);
  for (const flag of ['-v', '-V']) expect(timbrel(['oggenc', flag]).text).toMatch(/^oggenc from Timbrel/);
});

describe('lyrics', () => {
  const cuesOf = async (content) => {
    writeFileSync(path('lyrics'), content);
    return (await readLyricsFile(path('lyrics'), 90_000)).map(({ startMs, endMs, text }) => [
      startMs,
      endMs,
      text,
    ]);
  };
  const SRT =
    '1\n00:00:01,000 --> 00:00:02,500\n<i>Café</i> 1 < 2\n1984\n\n2\n01:00:02.25 --> 01:00:04,000 X1:5\n{\\an8}2\n';
  const LRC =
    '[ti:Song]\n[offset:+500]\n[00:10.50][01:00]Café [live]\n[00:20:25]<00:20.25> Two <00:21.00> words\n[00:30.125]\n';
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const SAVED = {
    'as it is': (text) => text,
    'with a byte-order mark and CR LF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
    'with CR, and no last line end': (text) => text.trim().replaceAll('\n', '\r'),
    'with spaces and empty lines': (text) => `\n\n${text.replaceAll('\n', ' \t\n\n')}`,
    'in Windows-1252': (text) => Buffer.from(text, 'latin1'),
    'in UTF-16': (text) => utf16(`\ufeff${text}`),
    'in big-endian UTF-16 without a mark': (text) => utf16(text).swap16(),
  };

  test.each(Object.keys(SAVED))('SRT and LRC are read %s', async (how) => {
    expect(await cuesOf(SAVED[how](SRT))).toEqual([
      [1000, 2500, 'Café 1 < 2\n1984'],
      [3_602_250, 3_604_000, '2'],
    ]);
    expect(await cuesOf(SAVED[how](LRC))).toEqual([
      [10_000, 19_750, 'Café [live]'],
      [19_750, 29_625, 'Two words'],
      [59_500, 90_000, 'Café [live]'],
    ]);
  });

  test.each([
    ['Only words', 'invalid-data', /no times/],
    [SRT.replace('02,500', '00,500'), 'invalid-data', /Line 2 .* ends before it starts/],
    [SRT.replace('01:00:04', 'soon'), 'invalid-data', /Line 7 .* is not like/],
    ['[00:01]a\n[00:0x]b', 'invalid-data', /Line 2/],
    ['[00:01]a\n'.repeat(70_000), 'limit', /65536 timed lines/],
    ['x'.repeat(5000), 'limit', /4096 characters/],
    ['\n'.repeat(5e6), 'limit', /4194304 bytes/],
  ])('wrong lyrics %# are refused', (content, code, pattern) =>
    expectRejection(cuesOf(content), code, pattern),
  );
});
