import { decodeAudio, encodeAudio } from 'timbrel';
import { decodeWav, encodeWav } from 'timbrel/wav';
import { expect, test } from 'vitest';
import { music } from '../../support/audio.js';

const joined = (...files) => Buffer.concat(files);
const stereo = encodeWav(music(44100, 2, 1.01), { tags: { TITLE: 'One' } });
const mono = encodeWav(music(8000, 1, 0.33), { bits: 24 });
const FILES = {
  plain: stereo,
  'cut off': stereo.subarray(0, 100_001),
  surround: encodeWav(music(48000, 6, 0.5), { bits: 'f32' }),
  joined: joined(stereo, stereo, mono, stereo),
};
const OPTIONS = [
  {},
  { sampleRate: 16000, channels: 1 },
  { sampleRate: 96000, startSeconds: 0.25, endSeconds: 1.5 },
  { startSeconds: 0.1 },
  { startSeconds: 99 },
];

test.each(Object.keys(FILES))('decodeWav gives what decodeAudio does for a file that is %s', async (name) => {
  for (const options of OPTIONS) {
    const [got, wanted] = [decodeWav(FILES[name], options), await decodeAudio(FILES[name], options)];
    const bytesOf = (audio) => Buffer.concat(audio.channelData.map((plane) => new Uint8Array(plane.buffer)));
    expect({ ...got, channelData: got.channelData[0].length }).toEqual({
      ...wanted,
      channelData: wanted.channelData[0].length,
      // A range may end before the channel that a mix leaves out has any sound.
      warnings: expect.arrayContaining(got.warnings.filter((warning) => !warning.includes('left out'))),
    });
    expect(bytesOf(got).equals(bytesOf(wanted))).toBe(true);
  }
});

test.each([{ maxDurationSeconds: 1 }, { maxChannels: 1 }, { maxSampleRate: 8000 }])(
  'decodeWav keeps to %j',
  (limits) => {
    expect(() => decodeWav(stereo, limits)).toThrow(expect.objectContaining({ code: 'limit' }));
  },
);

test.each([
  {},
  { bits: 24, dither: true },
  { sampleRate: 8000, channels: 1 },
  { sampleRate: 96000, bits: 'f32' },
])('encodeWav writes what encodeAudio does with %j', async (options) => {
  const audio = { ...music(44100, 2, 1.01), tags: { TITLE: 'One' } };
  const wanted = await encodeAudio(audio, { ...options, format: 'wav' });
  expect(Buffer.from(encodeWav(audio, options)).equals(wanted)).toBe(true);
});
