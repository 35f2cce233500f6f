// The same command lines through Debian's opusenc and opusdec, and through ours.

import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { encodeWav } from 'timbrel/wav';
import { beforeAll, describe, expect, test } from 'vitest';
import { music } from '../support/audio.js';
import { scratchFolder, timbrel } from '../support/cli.js';
import { png } from '../support/ogg.js';
import { expectValid, noOpusTools, opusdec } from '../support/opus-tools.js';
import { asArray, missing, shared, tool } from '../support/peers.js';
import { peakError, rmsDb, snrDb } from '../support/signals.js';

const path = scratchFolder();
const here = () => ({ cwd: path() });
const words = (line) => line.split(' ').filter(Boolean);
const flagsOf = (program) =>
  new Set(
    tool(program, ['--help'])
      .toString()
      .match(/--[a-z-]+/g),
  );

/** All that opusinfo says, but for the names of programs and what depends on the bytes. */
const factsOf = (file) =>
  expectValid(file)
    .split('\n')
    .filter(
      (line) =>
        !/^Processing|^Encoded with|ENCODER=opusenc|Total data|Average bitrate|Page duration/.test(line),
    )
    .map((line) => line.replace(/serial: (?!0000002a)\w+/, ''));

describe.skipIf(noOpusTools || missing('flac', 'corpus/audio'))('the Opus tools', () => {
  beforeAll(() => {
    const sox = (name, line) =>
      tool('sox', ['-D', shared('corpus/audio', `${name}.flac`), ...words(line), 'trim', 0, 4.01], here());
    sox('music-48k', '-b 16 48.wav');
    sox('music-48k', '-b 16 -r 44100 44.aiff');
    sox('speech-female', '-b 16 -r 16000 -c 1 16.wav');
    sox('music-48k', '-t s16 48.raw');
    sox('music-48k', '-t s16 -B -r 22050 -c 1 22.raw');
    sox('music-48k', '-t s24 -r 96000 96.raw');
    sox('music-48k', '-t u8 -r 8000 8.raw');
    writeFileSync(path('6.wav'), encodeWav(music(48000, 6, 2)));
    writeFileSync(path('cover.png'), png());
    writeFileSync(path('icon.png'), png(32));
    const short = readFileSync(path('48.wav'));
    short.writeUInt32LE(200_000, short.indexOf('data') + 4);
    writeFileSync(path('short.wav'), short);
    tool(
      'flac',
      words('-s --replay-gain -T TITLE=old -T x=1 --picture cover.png 44.aiff -o 44.flac'),
      here(),
    );
    tool('flac', words('-s --ogg -T TITLE=old 16.wav -o 16.oga'), here());
    for (const name of ['48.wav', '44.flac', '16.wav', '6.wav'])
      tool('opusenc', ['--quiet', name, `${Number.parseInt(name, 10)}.opus`], here());
    const chain = (name, ...parts) =>
      writeFileSync(path(name), Buffer.concat(parts.map((part) => readFileSync(path(`${part}.opus`)))));
    chain('mixed.opus', 16, 6, 48);
  });

  test.each(['opusenc', 'opusdec'])('our help for %s names every flag', (program) => {
    const { text } = timbrel([program, '--help']);
    expect([...flagsOf(program)].filter((flag) => flag !== '--help' && !text.includes(flag))).toEqual([]);
    expect(timbrel([program, '-V']).text).toMatch(new RegExp(`^${program} .*libopus`));
  });

  test.each([
    '48.wav',
    '44.aiff --serial 42',
    '16.wav --speech --bitrate 16.5 --expect-loss 10',
    '16.oga --music --cvbr --framesize 60',
    '6.wav',
    '6.wav --downmix-stereo',
    '6.wav --downmix-mono',
    '6.wav --bitrate 64',
    '48.wav --downmix-mono --cvbr --comp 3',
    '48.wav --hard-cbr --bitrate 160 --framesize 2.5 --no-phase-inv',
    '48.wav --hard-cbr --vbr --bit=48 --max-delay 100 --padding 0',
    '48.wav --title T --artist A --artist B --album L --tracknumber 3 --genre G --date 2020-01-02 --comment k=v=w',
    '48.wav --picture cover.png --picture 1||icon||icon.png --picture 4|image/jpeg|back|9x9x9|cover.png',
    '44.flac --title new',
    '44.flac --discard-pictures',
    '44.flac --discard-comments',
    '48.raw --raw',
    '96.raw --raw-bits 24 --raw-rate 96000',
    '22.raw --raw-rate 22050 --raw-chan 1 --raw-endianness 1',
    '8.raw --raw-bits 8 --raw-rate 8000',
    'short.wav --ignorelength',
    '48.wav --set-ctl-int 4008=1103 --set-ctl-int 0:4022=1',
  ])('opusenc %s', (line) => {
    const [input, ...flags] = words(line);
    tool('opusenc', ['--quiet', ...flags, input, 'theirs.opus'], here());
    expect(timbrel(['opusenc', '--quiet', ...flags, input, 'ours.opus'], here())).toMatchObject({
      text: '',
      stderr: '',
    });
    expect(factsOf(path('ours.opus'))).toEqual(factsOf(path('theirs.opus')));
    expect(statSync(path('ours.opus')).size / statSync(path('theirs.opus')).size).toBeCloseTo(1, 1);
    const [ours, theirs] = [opusdec(path('ours.opus')), opusdec(path('theirs.opus'))];
    expect(rmsDb(ours)).toBeCloseTo(rmsDb(theirs), 0);
    // Two lossy codings of one sound, by two versions of libopus.
    expect(snrDb(ours, theirs)).toBeGreaterThan(8);
  });

  test.each(['48.wav', '16.wav --bitrate 12', '6.wav --framesize 60'])(
    'the ranges of opusenc %s are those that both decoders find',
    (line) => {
      const { stdout } = timbrel(
        ['opusenc', '--save-range', 'encoded.txt', ...words(line).slice(1), '-', '-'],
        { ...here(), input: readFileSync(path(words(line)[0])) },
      );
      writeFileSync(path('ours.opus'), stdout);
      tool('opusdec', words('--quiet --save-range theirs.txt ours.opus out.raw'), here());
      timbrel(words('opusdec --save-range decoded.txt ours.opus out.raw'), here());
      const [encoded, theirs, decoded] = ['encoded', 'theirs', 'decoded'].map((name) =>
        readFileSync(path(`${name}.txt`), 'utf8'),
      );
      expect([encoded, decoded]).toEqual([theirs, theirs]);
      expect(theirs.length).toBeGreaterThan(1000);
    },
  );

  /** The format chunk, and the samples. */
  function read(name, float) {
    const file = readFileSync(path(name));
    const isWav = file.toString('latin1', 0, 4) === 'RIFF';
    return [
      isWav && file.toString('hex', 22, 36),
      asArray(float ? Float32Array : Int16Array, file.subarray(isWav ? file.indexOf('data') + 8 : 0)),
    ];
  }

  test.each([
    ['48.opus wav --no-dither', 80],
    ['48.opus wav', 55],
    ['48.opus pcm --force-wav --float --gain -3.5', 100],
    ['48.opus raw --gain 12 --no-dither', 40],
    ['48.opus wav --rate 22050 --float', 25],
    ['44.opus wav --float', 35],
    ['16.opus wav --force-stereo --float', 25],
    ['6.opus wav --float', 100],
    ['6.opus raw --float', 100],
    ['6.opus wav --float --force-stereo', 60],
    ['mixed.opus wav --float', 60],
  ])('opusdec %s', (line, leastSnr) => {
    const [input, extension, ...flags] = words(line);
    tool('opusdec', ['--quiet', ...flags, input, `theirs.${extension}`], here());
    expect(timbrel(['opusdec', '--quiet', ...flags, input, `ours.${extension}`], here())).toMatchObject({
      text: '',
      stderr: '',
    });
    const [ours, theirs] = ['ours', 'theirs'].map((name) =>
      read(`${name}.${extension}`, flags.includes('--float')),
    );
    expect(ours[0]).toBe(theirs[0]);
    expect(snrDb(ours[1], theirs[1])).toBeGreaterThan(leastSnr);
  });

  test('opusdec takes pipes and file URLs, and conceals the loss that it is asked for', () => {
    const theirs = asArray(Int16Array, tool('opusdec', words('--quiet --no-dither 48.opus -'), here()));
    const ours = (line, input) =>
      asArray(
        Int16Array,
        timbrel(['opusdec', '--no-dither', ...words(line), '-'], { ...here(), input }).stdout,
      );
    expect(peakError(ours('-', readFileSync(path('48.opus'))), theirs)).toBeLessThanOrEqual(1);
    expect(peakError(ours('file:48.opus'), theirs)).toBeLessThanOrEqual(1);
    expect(snrDb(ours('--packet-loss 20 48.opus'), theirs)).toSatisfy((snr) => snr > 0 && snr < 15);
  });
});
