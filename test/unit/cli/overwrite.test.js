import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { OggDemuxer } from 'timbrel/ogg';
import { expect, test } from 'vitest';
import { scratchFolder, tryTimbrel } from '../../support/cli.js';
import { synthesize } from '../../support/signals.js';

const path = scratchFolder();
const song = (seed, format, options) =>
  encodeAudio({ sampleRate: 48000, channelData: [synthesize(48000, 0.5, seed)] }, { format, ...options });
const files = {
  'a.wav': await song(1, 'wav'),
  'b.wav': await song(2, 'wav'),
  'a.opus': await song(1, 'opus', { bitrate: 192_000 }),
  'b.opus': await song(2, 'opus', { bitrate: 192_000 }),
  'a.ogg': await song(1, 'vorbis', { quality: 8 }),
  'a.lc3': await song(1, 'lc3'),
  'c.mp3': Buffer.from('ID3\x04\0\0\0\0\0\0\xff\xfb\x90\0', 'latin1'),
};

let count = 0;
function folder() {
  const name = path(String(count++));
  mkdirSync(name);
  for (const [file, bytes] of Object.entries(files)) writeFileSync(`${name}/${file}`, bytes);
  return {
    at: (file) => `${name}/${file}`,
    run: (line) => tryTimbrel(line.split(' '), { cwd: name }),
    changed: () => Object.keys(files).filter((file) => !readFileSync(`${name}/${file}`).equals(files[file])),
  };
}

test.each([
  ['convert a.wav b.wav --format opus', 2, 'b.wav', /name a folder/],
  ['convert a.wav b.wav', 2, 'b.wav', /name a folder/],
  ['convert a.wav b.wav --rate 16000', 2, 'b.wav', /name a folder/],
  ['convert a.opus b.opus --bitrate 32k', 2, 'b.opus', /name a folder/],
  ['convert a.opus b.opus --copy --tag A=b', 2, 'b.opus', /name a folder/],
  ['convert a.wav c.mp3 --format opus', 2, 'c.mp3', /another format/],
  ['convert a.wav a.wav --format opus', 2, 'a.wav', /another format/],
  ['convert a.opus . --format wav', 1, 'a.wav', /no earlier output/],
  ['opusenc a.wav b.wav', 2, 'b.wav', /second input/],
  ['opusenc a.opus b.wav', 2, 'b.wav', /another format/],
  ['opusdec a.opus b.opus', 2, 'b.opus', /second input/],
  ['elc3 -b 64000 a.wav b.wav', 2, 'b.wav', /second input/],
  ['LC3plus -E a.wav b.wav 64000', 2, 'b.wav', /second input/],
  ['opus_demo audio 48000 1 32000 a.wav b.wav', 2, 'b.wav', /second input/],
  ['celp13k -i a.wav -o b.opus', 2, 'b.opus', /another format/],
  ['oggdec a.ogg', 2, 'a.wav', /no earlier output/],
])('%s is refused without --force', (line, status, replaced, pattern) => {
  const { run, changed } = folder();
  expect(run(line)).toMatchObject({ status, stderr: expect.stringMatching(pattern) });
  expect(changed()).toEqual([]);
  expect(run(`${line} --force`).status).toBe(0);
  expect(changed()).toEqual([replaced]);
});

test.each([
  ['convert a.wav out.wav', 'a.wav', 'b.wav'],
  ['convert a.opus out.opus --bitrate 32k', 'a.opus', 'b.opus'],
  ['convert a.opus converted/ --format wav', 'a.opus', 'b.opus'],
  ['convert a.wav out.opus', 'a.wav', 'b.wav'],
])('%s replaces its earlier output, also when the input has changed', (line, input, other) => {
  const { at, run } = folder();
  expect(run(line).status).toBe(0);
  writeFileSync(at(input), files[other]);
  expect(run(line)).toMatchObject({ status: 0, stderr: '' });
});

test.each([
  ['convert a.wav out.wav', 'out.wav'],
  ['convert a.wav out.wav --rate 16k', 'out.wav', 'a.wav', 'b.wav'],
  ['convert a.opus out.opus', 'out.opus'],
  ['convert a.opus converted/ --format wav', 'converted/a.wav'],
  ['convert a.wav converted/', 'converted/a.opus', 'a.wav', 'b.wav'],
])('%s knows an earlier output that has lost its stamp', (line, output, input, other) => {
  const { at, run } = folder();
  run(line);
  writeFileSync(at(output), readFileSync(at(output)));
  if (input) writeFileSync(at(input), files[other]);
  expect(run(line)).toMatchObject({ status: 0, stderr: '' });
});

test('two outputs of other inputs are masters to a pattern that matches both', () => {
  const { run } = folder();
  for (const name of 'ab') run(`convert ${name}.wav ${name}2.opus`);
  expect(run('convert a2.opus b2.opus --bitrate 16k').status).toBe(2);
});

test('--no-clobber keeps every file, and a batch goes on with the rest', async () => {
  const { at, run, changed } = folder();
  expect(run('convert a.wav b.opus --no-clobber')).toMatchObject({ status: 2, stderr: /exists/ });
  expect(run('oggenc --no-clobber a.wav').status).toBe(2);
  expect(run('convert a.wav b.wav . --format vorbis --no-clobber')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/a.ogg exists, and was kept/),
  });
  expect([changed(), (await decodeAudio(at('b.ogg'))).channelData[0].length]).toEqual([[], 24000]);
});

test('a value that looks like --force stays a value', async () => {
  const { at, run } = folder();
  expect(run('opusenc --title --force a.wav b.wav').status).toBe(2);
  run('opusenc --title --force a.wav new.opus');
  expect((await decodeAudio(at('new.opus'))).tags.TITLE).toBe('--force');
});

test.each(['a.opus', 'a.ogg'])('converting %s onto itself changes only the tags', async (name) => {
  const { at, run } = folder();
  expect(run(`convert ${name} ${name} --tag TITLE=x`)).toMatchObject({ status: 0, stderr: '' });
  const packets = (bytes) => new OggDemuxer().push(bytes).flatMap(({ data }, i) => (i === 1 ? [] : [data]));
  expect(packets(readFileSync(at(name)))).toEqual(packets(files[name]));
  expect(await decodeAudio(at(name))).toMatchObject({ tags: { TITLE: 'x' }, warnings: [] });
});

test('converting an LC3 file onto itself keeps its packets', () => {
  const { run, changed } = folder();
  expect(run('convert a.lc3 a.lc3')).toMatchObject({ status: 0, stderr: '' });
  expect(changed()).toEqual([]);
});

test.each([
  ['--format OPUS --bitrate 96kbps --channels Stereo', { codec: 'opus', channels: 2 }],
  [
    '--format .wav --rate 44.1kHz --channels mono --bits 24-bit',
    { sampleRate: 44100, channels: 1, bits: 24 },
  ],
  ['--format ogg --rate 16000Hz --bitrate 32kbit/s', { codec: 'vorbis', sampleRate: 16000 }],
  ['--format lc3 --bitrate 64kb/s --frame-ms 7.5ms', { bitrate: 64000 }],
])('values are taken as people write them: %s', async (flags, expected) => {
  const { at, run } = folder();
  expect(run(`convert a.wav out ${flags}`)).toMatchObject({ status: 0, stderr: '' });
  expect((await openAudio(readFileSync(at('out')))).info).toMatchObject(expected);
});

test('the unit of another flag is refused', () => {
  expect(folder().run('convert a.wav out.wav --rate 96kbps').status).toBe(2);
});
