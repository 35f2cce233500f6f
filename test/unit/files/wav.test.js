import { decodeWav, encodeWav } from 'timbrel/wav';
import { expect, test } from 'vitest';
import { expectError, expectSame, peakError, range, seeded, sine } from '../../support/signals.js';

const u32 = (value) => Buffer.from(Uint32Array.of(value).buffer);
const chunk = (id, body, size = body.length) => Buffer.concat([Buffer.from(id), u32(size), body]);
const riff = (...parts) => chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...parts]));
const FORMAT = chunk('fmt ', Buffer.from('01000100401f0000803e000002001000', 'hex'));
const SAMPLES = Buffer.from('00400080ff7f0100', 'hex');
const DATA = chunk('data', SAMPLES);
const VALUES = [0.5, -1, 32767 / 32768, 1 / 32768];
const audio = { sampleRate: 8000, channelData: [Float32Array.from(VALUES)] };

test('a plain file has the plain 44-byte header', () => {
  expect(Buffer.from(encodeWav(audio))).toEqual(riff(FORMAT, DATA));
});

test.each([
  [16, 2 ** -16],
  [24, 2 ** -24],
  [32, 2 ** -32],
  ['f32', 0],
])('%s bits keep their precision', (bits, error) => {
  const channelData = range(3, (seed) => Float32Array.from(seeded(seed).noise(30001, 0.9)));
  const decoded = decodeWav(encodeWav({ sampleRate: 44100, channelData }, { bits }));
  for (const i of range(3))
    expect(peakError(decoded.channelData[i], channelData[i])).toBeLessThanOrEqual(error);
  expect(decoded.warnings).toEqual([]);
});

test.each(
  Object.entries({
    'an odd chunk with its padding': [FORMAT, chunk('junk', Buffer.from('abc\0'), 3), DATA],
    'an odd chunk without it': [FORMAT, chunk('junk', Buffer.from('abc')), DATA],
    'the format after the samples': [DATA, FORMAT],
    'a size of 0 that was never filled in': [FORMAT, chunk('data', SAMPLES, 0)],
    'the size of a stream': [FORMAT, chunk('data', SAMPLES, 0xffffffff)],
    'a few bytes after the end': [FORMAT, DATA, Buffer.alloc(5)],
  }),
)('reads a file with %s', (_, parts) => {
  const { channelData, warnings } = decodeWav(riff(...parts));
  expect([[...channelData[0]], warnings]).toEqual([VALUES, []]);
});

test('a size that is wrong gives the audio and a warning', () => {
  const cut = decodeWav(riff(FORMAT, chunk('data', SAMPLES, 1e9)));
  expect([[...cut.channelData[0]], cut.warnings]).toEqual([
    VALUES,
    ['The file is cut off: it holds 4 of its 500000000 samples.'],
  ]);
  expect(decodeWav(riff(FORMAT, DATA, Buffer.alloc(9000, 1))).warnings[0]).toMatch(/goes on after/);
});

test('a damaged header gives audio or a CodecError, wherever it is cut or changed', () => {
  const file = encodeWav(audio, { tags: { TITLE: 'a', MOOD: 'b' } });
  const random = seeded(7);
  const codes = new Set();
  for (let i = 0; i < 3000; i++) {
    const damaged =
      i < file.length
        ? file.slice(0, i)
        : file.with(random.int(0, file.length - 1), random.pick([0, 255, random.int(0, 255)]));
    try {
      codes.add(typeof decodeWav(damaged).sampleRate);
    } catch (error) {
      codes.add(error.code);
    }
  }
  expect([...codes].sort()).toEqual(['invalid-data', 'limit', 'number', 'unsupported']);
});

test('tags of any name and script come back, and can be replaced', () => {
  const tags = { TITLE: 'Ünï 日本 🎵', ARTIST: ['a', 'b'], 'MY TAG': 'x=y' };
  const decoded = decodeWav(encodeWav(audio, { tags }));
  expect(decoded.tags).toEqual(tags);
  expect(decodeWav(encodeWav(decoded, { tags: { title: 'new', ARTIST: [] } })).tags).toEqual({
    TITLE: 'new',
    'MY TAG': 'x=y',
  });
  const old = chunk(
    'LIST',
    Buffer.concat([Buffer.from('INFO'), chunk('INAM', Buffer.from('caf\xe9\x92\0', 'latin1'))]),
  );
  expect(decodeWav(riff(FORMAT, DATA, old)).tags).toEqual({ TITLE: 'café’' });
});

test('an AudioBuffer and empty audio are taken', () => {
  const buffer = {
    sampleRate: 8000,
    numberOfChannels: 2,
    getChannelData: (i) => sine(8000, 100 * (i + 1), 50),
  };
  expectSame(decodeWav(encodeWav(buffer, { bits: 'f32' })).channelData[1], sine(8000, 200, 50));
  expect(decodeWav(encodeWav({ sampleRate: 8000, channelData: [new Float32Array(0)] })).channelData).toEqual([
    new Float32Array(0),
  ]);
});

test('wrong audio and options say what would work', () => {
  expectError(() => encodeWav(new Float32Array(3)), 'invalid-argument', /channelData/);
  expectError(() => encodeWav({ sampleRate: 8000, channelData: [] }), 'invalid-argument', /1 to 1024/);
  expectError(
    () => encodeWav({ sampleRate: 8000, channelData: [new Float32Array(3), new Float32Array(4)] }),
    'invalid-argument',
    /length 3/,
  );
  expectError(() => encodeWav({ channelData: audio.channelData }), 'invalid-argument', /sampleRate/);
  expectError(() => encodeWav(audio, { bits: 12 }), 'invalid-argument', /16, 24, 32 or 'f32'/);
  expectError(() => encodeWav(audio, { bitrate: 96000 }), 'invalid-argument', /no bitrate/);
  expectError(() => encodeWav(audio, { tags: { 'A=B': 'c' } }), 'invalid-argument', /tag name/);
  expectError(() => encodeWav(audio, { tags: new Map() }), 'invalid-argument', /an object/);
});
