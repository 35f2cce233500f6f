import { createAudioWriter, decodeAudio, encodeAudio } from 'timbrel';
import { downmix } from 'timbrel/resample';
import { encodeWav } from 'timbrel/wav';
import { expect, test, vi } from 'vitest';

const tone = Float32Array.from({ length: 9600 }, (_, i) => 0.5 * Math.sin(i / 8));

/** Audio with sound in one channel. */
const only = (channel, channels, channelMask) => ({
  sampleRate: 48000,
  channelMask,
  channelData: Array.from({ length: channels }, (_, i) => (i === channel ? tone : new Float32Array(9600))),
});
const heard = ({ channelData }) => channelData.flatMap((plane, i) => (plane.some((x) => x > 0.03) ? i : []));

function wavWithMask(audio, mask) {
  const file = encodeWav(audio);
  new DataView(file.buffer).setUint32(40, mask, true);
  return file;
}

test.each([
  [8, 0, 0],
  [8, 0x3f, 0],
  [6, 0x3, 0],
  [6, 0x80000000, 0],
  [4, 0x63f, 0xf],
  [6, 0x63f, 0x3f],
])(
  'a WAV file of %i channels with the mask %i has the speakers %i',
  async (channels, stated, channelMask) => {
    const file = wavWithMask(only(3, channels), stated);
    expect(await decodeAudio(file)).toMatchObject({ channelMask, warnings: [] });
    const stereo = await decodeAudio(file, { channels: 2 });
    expect(heard(stereo)).toEqual(channelMask === 0 ? [1] : []);
    expect(stereo.warnings).toEqual([
      expect.stringMatching(channelMask === 0 ? /dealt out/ : /LFE has sound/),
    ]);
  },
);

test('a silent LFE is left out without a warning', async () => {
  expect((await decodeAudio(encodeWav(only(2, 6)), { channels: 2 })).warnings).toEqual([]);
});

test('downmix warns on the console', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  downmix(only(3, 6).channelData, 2);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/LFE has sound/)]]);
  warn.mockRestore();
});

async function written(audio, options) {
  const writer = await createAudioWriter({ ...audio, channels: audio.channelData.length }, options);
  await writer.write(audio.channelData);
  return writer.end();
}

for (const write of [encodeAudio, written])
  test.each(
    ['opus', 'vorbis', 'lc3', 'lc3plus'].flatMap((format) => [
      [format, '4.0 centre', only(2, 4, 0x107), 0x37, [2], 1],
      [format, '4.0 back', only(3, 4, 0x107), 0x37, [3, 4], 1],
      [format, '3.1 centre', only(2, 4, 0xf), 0x3f, [2], 0],
      [format, '2.1 right', only(1, 3, 0xb), 0x3f, [1], 0],
      [format, '5.1 side left', only(4, 6, 0x60f), 0x3f, [4], 0],
      [format, '6.1 back centre', only(6, 7, 0x13f), 0x70f, [4], 0],
    ]),
  )(
    `${write.name} to %s keeps the place of %s`,
    async (format, _, audio, channelMask, channels, warnings) => {
      const onWarning = vi.fn();
      const back = await decodeAudio(await write(audio, { format, onWarning }));
      expect([back.channelMask, heard(back), onWarning.mock.calls.length]).toEqual([
        channelMask,
        channels,
        warnings,
      ]);
    },
  );

test('with the number of channels given, the centre goes between left and right', async () => {
  const onWarning = vi.fn();
  const back = await decodeAudio(
    await encodeAudio(only(2, 4, 0x107), { format: 'opus', channels: 4, onWarning }),
  );
  expect([heard(back), onWarning.mock.calls]).toEqual([[0, 1], [[expect.stringMatching(/were moved/)]]]);
});

test.each([
  ['vorbis', only(0, 6, 0), /now taken as the usual speakers/],
  ['opus', only(0, 6, 0x137), /output has no speaker positions/],
  ['opus', only(0, 2, 0x30), /were moved/],
])('%s warns where it cannot hold the positions', async (format, audio, pattern) => {
  const onWarning = vi.fn();
  await encodeAudio(audio, { format, onWarning });
  expect(onWarning.mock.calls).toEqual([[expect.stringMatching(pattern)]]);
});

test.each([
  [2, 0x30],
  [4, 0x107],
  [6, 0],
])('WAV keeps %i channels with the mask %i', async (channels, channelMask) => {
  expect(await decodeAudio(encodeWav(only(0, channels, channelMask)))).toMatchObject({ channelMask });
});

test.each(['vorbis', 'wav'])('R128 tags become ReplayGain tags in %s', async (format) => {
  const tags = { R128_TRACK_GAIN: '-2560', R128_ALBUM_GAIN: '-640', TITLE: 'a' };
  const audio = await decodeAudio(await encodeAudio(only(0, 1), { format: 'opus', tags }));
  expect((await decodeAudio(await encodeAudio(audio, { format }))).tags).toEqual({
    TITLE: 'a',
    REPLAYGAIN_TRACK_GAIN: '-5.00 dB',
    REPLAYGAIN_ALBUM_GAIN: '2.50 dB',
  });
});
