import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { beforeAll, expect, test } from 'vitest';
import { music } from '../../support/audio.js';
import { scratchFolder, timbrel, tryTimbrel } from '../../support/cli.js';
import { parseLc3File } from '../../support/lc3-file.js';
import { asArray } from '../../support/peers.js';
import { range, snrDb } from '../../support/signals.js';

const path = scratchFolder();
const audio = music(16000, 2, 0.995);
const run = (line, options) => timbrel(line.split(' '), { cwd: path(''), ...options });
const left = async (name) => (await decodeAudio(path(name))).channelData[0];
const numbersOf = (name) => Array.from(asArray(Int16Array, readFileSync(path(name))));
const switching = (name, ...values) => writeFileSync(path(name), BigInt64Array.from(values, BigInt));

beforeAll(async () => writeFileSync(path('in.wav'), await encodeAudio(audio, { format: 'wav' })));

test.each([
  [0, 40],
  [1, 0],
  [2, 0],
])(
  'with -dc %i, coding there and back equals -E and then -D, and lags by %i samples',
  async (compensation, lag) => {
    run(`LC3plus -dc ${compensation} -bps 24 in.wav both.wav 160000`);
    run(`LC3plus -dc ${compensation} -E in.wav out.bin 160000`);
    run(`LC3plus -dc ${compensation} -bps 24 -D out.bin out.wav`);
    expect(readFileSync(path('both.wav')).equals(readFileSync(path('out.wav')))).toBe(true);
    const decoded = await left('out.wav');
    expect(decoded.length).toBe(15920);
    expect(
      snrDb(decoded.subarray(100 + lag, 15000 + lag), audio.channelData[0].subarray(100, 15000)),
    ).toBeGreaterThan(25);
  },
);

test('switching files start over, and a bitrate in one is for each channel', () => {
  switching('rates', 32000, 64000, 96000);
  switching('modes', 100, 400);
  switching('widths', 4000, 9000);
  const { stderr } = run('LC3plus -E -v -epmode modes -bandwidth widths in.wav out.bin rates');
  expect(stderr).toMatch(/Frame 2: bitrate is now 128000\n.*protectionMode is now 4\n.*9000 Hz is ignored/);
  const { packets } = parseLc3File(readFileSync(path('out.bin')));
  expect(packets.map(({ length }) => length)).toEqual(range(100, (i) => 80 + 80 * (i % 3)));
  run('LC3plus -D -ep_dbg report out.bin out.wav');
  expect(['bfi', 'epmr', 'error_report'].map((kind) => numbersOf(`report.${kind}`))).toEqual(
    range(3, () => range(100, () => 0)),
  );
});

test.each([
  [0, 1],
  [0x6b21, 0x6b20],
])('a pattern of %i and %i loses the same frames at either end', (good, bad) => {
  writeFileSync(path('losses'), Uint16Array.of(good, good, bad, good));
  run('LC3plus -E -ept -epf losses in.wav marked.bin 64000');
  run('LC3plus -D -edf marked.edf marked.bin marked.wav');
  run('LC3plus -epf losses -edf lost.edf in.wav lost.wav 64000');
  expect(numbersOf('marked.edf')).toEqual(range(100, (i) => Number(i % 4 === 2)));
  expect(numbersOf('lost.edf')).toEqual(numbersOf('marked.edf'));
  expect(readFileSync(path('lost.wav')).equals(readFileSync(path('marked.wav')))).toBe(true);
});

test('-y and -z pick frames, -cfgG192 names the header, and pipes work', async () => {
  run('LC3plus -E -y 11 -z 30 -formatG192 -cfgG192 header in.wav out.g192 64000');
  expect(existsSync(path('out.g192.cfg'))).toBe(false);
  run('LC3plus -D -formatG192 -cfgG192 header - out.wav', { input: readFileSync(path('out.g192')) });
  const decoded = await left('out.wav');
  expect(decoded.length).toBe(3200);
  expect(snrDb(decoded.subarray(200, 3000), audio.channelData[0].subarray(1800, 4600))).toBeGreaterThan(10);
  const { stdout } = run('LC3plus -E - - 64000', { input: readFileSync(path('in.wav')) });
  run('LC3plus -D -z 7 - out.wav', { input: stdout });
  expect((await left('out.wav')).length).toBe(7 * 160);
});

test('convert and info know both kinds of file', async () => {
  run('convert in.wav a.lc3plus --protection 3 --frame-ms 2.5 --bitrate 400k');
  run('convert a.lc3plus a.g192');
  expect(JSON.parse(run('info a.lc3plus --json').text)).toMatchObject({
    codec: 'lc3plus',
    protected: true,
    bitrate: 400000,
  });
  expect(JSON.parse(run('info a.g192 --json').text)).toMatchObject({
    format: 'g192',
    channels: 2,
    length: 15920,
    protected: false,
  });
  run('convert a.g192 a.wav');
  expect(snrDb(await left('a.wav'), audio.channelData[0])).toBeGreaterThan(10);
  expect(tryTimbrel(['dlc3', path('a.lc3plus'), path('b.wav')]).stderr).toMatch(
    /LC3plus file with error protection/,
  );
});

test.each([
  ['in.wav x', 2, /needs a bitrate/],
  ['-E -D in.wav x 64000', 2, /do not go together/],
  ['-ept in.wav x 64000', 2, /needs -E and -epf/],
  ['-fast in.wav x 64000', 2, /no option -fast/],
  ['-frame_ms 20 in.wav x 64000', 2, /1.25, 2.5, 5, 7.5 or 10/],
  ['in.wav x 8000', 2, /from 32000 to 443200/],
  ['-lfe 1 in.wav x 64000', 2, /2 channels/],
  ['-hrmode in.wav x 64000', 2, /48000 or 96000/],
  ['-E in.wav x late', 2, /from 32000 to 443200/],
  ['-E in.wav x absent', 1, /read absent/],
  ['-E in.wav x empty', 1, /numbers of 64 bits/],
  ['-D in.wav x', 1, /no LC3 file/],
  ['-D -formatG192 in.wav x', 1, /in\.wav\.cfg/],
])('%s fails with %i, and leaves no file', (line, code, pattern) => {
  switching('late', ...range(90, () => 32000), 100);
  switching('empty');
  const { status, stderr } = tryTimbrel(['LC3plus', ...line.split(' ')], { cwd: path('') });
  expect([status, existsSync(path('x'))]).toEqual([code, false]);
  expect(stderr).toMatch(pattern);
});
