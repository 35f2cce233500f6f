// The same command lines, through our oggenc and oggdec and through Debian's.

import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { decodeSkeleton, OggDemuxer } from 'timbrel/ogg';
import { encodeWav } from 'timbrel/wav';
import { beforeAll, describe, expect, test } from 'vitest';
import { toVorbisOrder } from '#dist/src/pcm/speakers.js';
import { music } from '../support/audio.js';
import { scratchFolder, timbrel } from '../support/cli.js';
import { asArray, missing, nativePeer, shared, tool } from '../support/peers.js';
import { interleave, peakError, range, snrDb } from '../support/signals.js';

const path = scratchFolder();
const absent = missing(
  'oggenc',
  'oggdec',
  'ogginfo',
  'vorbiscomment',
  'oggz-validate',
  'flac',
  'sox',
  'cc',
  'corpus/audio',
  '/usr/include/kate/oggkate.h',
);

/** Runs a command line with each program, in a folder of its own. Returns the names of what they wrote. */
function runBoth(program, args) {
  const names = ['ours', 'theirs'].map((side) => {
    rmSync(path(side), { recursive: true, force: true });
    mkdirSync(path(side));
    const inputs = args.filter((arg) => readdirSync(path('in')).includes(arg));
    for (const input of inputs) cpSync(path('in', input), path(side, input));
    if (side === 'ours') timbrel([program, '-Q', ...args], { cwd: path(side) });
    else tool(program, ['-Q', ...args], { cwd: path(side) });
    return readdirSync(path(side), { recursive: true })
      .filter((name) => /\.\w+$/.test(name) && !inputs.includes(name))
      .sort();
  });
  expect(names[0]).toEqual(names[1]);
  return names[0];
}

const inBoth = (name, use) => ['ours', 'theirs'].map((side) => use(path(side, name)));
const decoded = (file) =>
  Float32Array.from(asArray(Int16Array, tool('oggdec', ['-Q', '-R', '-o', '-', file])), (x) => x / 32768);

function expectValid(file) {
  const { status, stdout, stderr } = spawnSync('ogginfo', [file], { encoding: 'utf8' });
  expect([status, `${stdout}${stderr}`.match(/.*(warning|error).*/gi)], stdout).toEqual([0, null]);
  tool('oggz-validate', [file]);
}

function expectAlike(name, source) {
  const [ours, theirs] = inBoth(name, (file) => readFileSync(file).length);
  expect(Math.abs(ours / theirs - 1)).toBeLessThan(0.01);
  const [snr, wanted] = inBoth(name, (file) => snrDb(decoded(file), interleave(source)));
  expect(Math.abs(snr - wanted)).toBeLessThan(0.1);
  expectValid(path('ours', name));
}

describe.skipIf(absent)('the Vorbis tools', () => {
  beforeAll(async () => {
    mkdirSync(path('in'));
    const sox = (from, to, ...flags) =>
      tool('sox', ['-D', shared('corpus/audio', from), ...flags, path('in', to), 'trim', 0, 8]);
    sox('music-48k.flac', 'music.wav');
    sox('music-48k.flac', 'music.aiff');
    // Rate management is chaotic: on 8 s, scaling the input by 0.01 % moves Debian's own SNR by up to 0.15 dB.
    tool('sox', [shared('corpus/audio/music-48k.flac'), path('in/long.wav')]);
    sox('transient-tabla.flac', 'tabla.wav', '-b', 16);
    sox('hires-96k-24bit.flac', 'hires.wav');
    for (const rate of [4000, 8000, 11025, 16000, 22050, 32000, 192000])
      sox('speech-male.flac', `${rate}.wav`, '-r', rate);
    for (const channels of [3, 4, 5, 6, 7, 8, 255])
      writeFileSync(
        path('in', `${channels}ch.wav`),
        encodeWav(music(44100, channels, channels > 8 ? 0.2 : 2)),
      );
    tool('flac', ['-s', '-T', 'ALBUM=Kept', '-o', path('in/tagged.flac'), path('in/tabla.wav')]);
    for (const name of ['tabla', '6ch', '8000'])
      tool('oggenc', ['-Q', '-o', path('in', `coded-${name}.ogg`), path('in', `${name}.wav`)]);
  });
  const advanced = (...options) => options.map((option) => `--advanced-encode-option ${option}`).join(' ');

  test.each([
    ...range(12, (quality) => `music.wav -q ${quality - 1}`),
    ...['tabla.wav', 'tabla.wav -q 2.5', 'music.aiff', 'hires.wav -q 6'],
    ...[4000, 8000, 11025, 16000, 22050, 32000, 192000].flatMap((rate) => [
      `${rate}.wav`,
      `${rate}.wav -q -1`,
    ]),
    ...[3, 4, 5, 6, 7, 8, 255].map((channels) => `${channels}ch.wav`),
    ...['6ch.wav -q -1', '6ch.wav -q 9', '6ch.wav -b 256 --managed', '16000.wav -b 32 -M 40'],
    ...[
      '-b 200',
      '-b 80 --managed',
      '-M 96',
      '-m 160',
      '-m 64 -M 128',
      '-b 128 -m 128 -M 128',
      '-q 2 -M 100',
      '-q 1 -b 200',
    ].map((flags) => `long.wav ${flags}`),
    `tabla.wav ${advanced('lowpass_frequency=6', 'impulse_noisetune=-12')}`,
    `music.wav ${advanced('disable_coupling')}`,
    `long.wav -b 128 --managed ${advanced('bitrate_average=100', 'bitrate_average_damping=0.3')}`,
    `long.wav -b 96 --managed ${advanced('bitrate_hard_min=90', 'bitrate_hard_max=100', 'bit_reservoir_bits=9000', 'bit_reservoir_bias=0.7')}`,
  ])('oggenc %s', async (line) => {
    const [input, ...flags] = line.split(' ');
    const [name] = runBoth('oggenc', [input, ...flags]);
    expectAlike(name, toVorbisOrder((await decodeAudio(path('in', input))).channelData));
  });

  test.each([
    ['-r', 's16le', 44100, 2],
    ['-B 8 -C 1 -R 22050', 'u8', 22050, 1],
    ['--raw-endianness 1 --raw-chan=6 --raw-rate=48000', 's16be', 48000, 6],
  ])('oggenc %s', async (flags, encoding, sampleRate, channels) => {
    const type = [
      '-b',
      encoding.match(/\d+/)[0],
      '-e',
      encoding === 'u8' ? 'unsigned' : 'signed',
      encoding.endsWith('be') ? '-B' : '-L',
    ];
    tool('sox', ['-D', '-', '-t', 'raw', ...type, path('in/pcm.raw')], {
      input: encodeWav(music(sampleRate, channels, 2)),
    });
    const [name] = runBoth('oggenc', [...flags.split(' '), 'pcm.raw']);
    expectAlike(
      name,
      (await decodeAudio(path('in/pcm.raw'), { raw: { encoding, sampleRate, channels } })).channelData,
    );
  });

  test('oggenc mixes down, scales and resamples', async () => {
    const [mono] = (await decodeAudio(path('in/music.wav'), { channels: 1 })).channelData;
    expectAlike(runBoth('oggenc', ['--downmix', '--scale', '0.5', '--ignorelength', 'music.wav'])[0], [
      mono.map((x) => x / 2),
    ]);
    // The resamplers differ, in their filters and at the end.
    const [name] = runBoth('oggenc', ['--resample', '22050', '--downmix', 'music.wav']);
    const source = tool('sox', ['-D', path('in/music.wav'), '-t', 'f32', '-c', 1, '-r', 22050, '-']);
    const [ours, theirs] = inBoth(name, (file) =>
      snrDb(decoded(file).subarray(0, 170_000), asArray(Float32Array, source).subarray(0, 170_000)),
    );
    expect(ours).toBeGreaterThan(theirs - 0.1);
    expect(decoded(path('ours', name)).length).toBe(8 * 22050);
  });

  test.each([
    [
      [
        '-c',
        'mood=a=b',
        '-t',
        'Étude',
        '-a',
        'A',
        '-l',
        'L',
        '-G',
        'G',
        '-d',
        '1999',
        '-N',
        '4',
        '--utf8',
        'tagged.flac',
      ],
    ],
    [['--discard-comments', '-t', 'T', '-o', 'new/folder/x.ogg', 'tagged.flac']],
    [
      [
        '-a',
        'AC/DC',
        '-t',
        'One',
        '8000.wav',
        '-t',
        'Two',
        '-N',
        '1',
        '4000.wav',
        '11025.wav',
        '-n',
        '%a/%n %t %l%% %d%g/%t.ogg',
        '-l',
        'x',
        '-t',
        '3',
      ],
    ],
    [['-t', 'a b:c', '-X', ' :', '-P', '_', '--names=%t.ogg', '8000.wav']],
  ])('oggenc %j gives the same names, tags and serial numbers', (args) => {
    for (const name of runBoth('oggenc', ['-s', '77', ...args])) {
      const [ours, theirs] = inBoth(name, (file) => [
        String(tool('vorbiscomment', ['-l', '-R', file])),
        readFileSync(file).readUInt32LE(14),
      ]);
      expect(ours).toEqual(theirs);
    }
  });

  test('oggenc -k writes the same Skeleton, in the same places', () => {
    const [name] = runBoth('oggenc', ['-k', '-s', '5', '8000.wav']);
    const [ours, theirs] = inBoth(name, (file) => new OggDemuxer().push(readFileSync(file)).slice(0, 6));
    expect(ours.map((packet) => (packet.serial === 6 ? packet : packet.serial))).toEqual(
      theirs.map((packet) => (packet.serial === 6 ? packet : packet.serial)),
    );
    expect(decodeSkeleton(theirs.map(({ data }) => data))).toMatchObject([
      { serial: 5, granuleRate: [8000, 1], fields: { 'Content-Type': 'audio/vorbis' } },
    ]);
    expectValid(path('ours', name));
  });

  test.each([
    [
      '1\n00:00:01,000 --> 00:00:04,500\nTwo\nlines\n\n2\n00:00:02,000 --> 00:00:03,000\n日本語\n\n3\n00:00:20,000 --> 00:00:21,000\nLate\n',
      ['1 1 4.5 Two\nlines', '2 2 3 日本語', '20 20 21 Late', '21 end en_GB LRC'],
    ],
    [
      '[00:00.00]First\n[00:06.25]<00:06.25>Last <00:07.00>one\n',
      ['0 0 6.25 First', '6.25 6.25 8 Last one', '8 end en_GB LRC'],
    ],
  ])('libkate reads back lyrics %#, and the audio is as without them', (lyrics, expected) => {
    writeFileSync(path('lyrics.txt'), lyrics);
    timbrel([
      'oggenc',
      '-s',
      1,
      '-L',
      path('lyrics.txt'),
      '-Y',
      'en_GB',
      '-o',
      path('sung.oga'),
      path('in/tabla.wav'),
    ]);
    timbrel(['oggenc', '-o', path('plain.ogg'), path('in/tabla.wav')]);
    expect(
      String(tool(nativePeer(path, 'kate-peer', 'oggkate', 'kate', 'ogg'), [path('sung.oga'), 3])).split(
        '\0',
      ),
    ).toEqual(expected);
    expectValid(path('sung.oga'));
    expect(peakError(decoded(path('sung.oga')), decoded(path('plain.ogg')))).toBe(0);
  });

  test('oggdec and ogginfo take what encodeAudio writes, however short', async () => {
    for (const frames of [1, 300, 5000]) {
      const channelData = music(44100, 2, 1).channelData.map((plane) => plane.subarray(0, frames));
      writeFileSync(
        path('short.ogg'),
        await encodeAudio({ sampleRate: 44100, channelData }, { format: 'vorbis', maxPageDelayMs: 0 }),
      );
      expect(decoded(path('short.ogg')).length).toBe(2 * frames);
      expectValid(path('short.ogg'));
    }
  });

  test.each([
    'coded-tabla.ogg coded-8000.ogg',
    '-b 8 coded-tabla.ogg',
    '--bits=8 -s 0 -o out.wav coded-tabla.ogg',
    '-R -e 1 coded-tabla.ogg',
    '--raw --sign 0 --endianness 1 coded-6ch.ogg',
    '-R -s 0 -o all.pcm coded-tabla.ogg coded-8000.ogg',
  ])('oggdec %s', (line) => {
    for (const name of runBoth('oggdec', line.split(' '))) {
      const [ours, theirs] = inBoth(name, readFileSync);
      const start = /-R|--raw/.test(line) ? 0 : 44;
      expect(ours.subarray(0, start)).toEqual(theirs.subarray(0, start));
      const width = /-b|--bits/.test(line) ? 1 : 2;
      const read = `read${/-s 0|--sign 0/.test(line) ? 'U' : ''}Int${/-e|--end/.test(line) ? 'BE' : 'LE'}`;
      const samples = (bytes) =>
        range((bytes.length - start) / width, (i) => bytes[read](start + width * i, width));
      expect(peakError(samples(ours), samples(theirs))).toBeLessThanOrEqual(1);
    }
  });

  test('oggdec puts 5.1 in the order of WAV, as it went in', async () => {
    runBoth('oggdec', ['coded-6ch.ogg']);
    const [{ channelData }, source] = await Promise.all(
      [path('ours/coded-6ch.wav'), path('in/6ch.wav')].map((file) => decodeAudio(file)),
    );
    for (const channel of [0, 1, 2, 4, 5])
      expect(snrDb(channelData[channel], source.channelData[channel])).toBeGreaterThan(5);
  });
});
