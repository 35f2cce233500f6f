// The muxers of CAF, AIFF, raw PCM and WAV.

import { createAudioWriter, decodeAudio, encodeAudio, openAudio, remuxAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { music, trickle } from '../../support/audio.js';
import { liveTarget, readPackets, writePackets } from '../../support/packets.js';
import { expectRejection, expectSame, interleave, range } from '../../support/signals.js';

const AUDIO = music(8000, 2, 2);
const ODD_MONO = { sampleRate: 8000, channelData: [AUDIO.channelData[0].subarray(0, 4001)] };
const TAGS = {
  TITLE: 'Grüße 🎵',
  ARTIST: ['One', 'Two'],
  DATE: '2024',
  COMMENT: 'a\nb',
  TRACKNUMBER: '3',
  MOOD: 'calm',
};
const CHAPTERS = [
  { startSeconds: 0, endSeconds: 0.5, title: 'Intro' },
  { startSeconds: 0.5, endSeconds: 2, title: 'Früh' },
];
const PICTURE = { type: 3, mimeType: 'image/png', description: '', data: Uint8Array.of(1, 2, 3) };
const copied = async (source, options) => (await remuxAudio(source, options)).bytes;
const samplesOf = async (source, options) => interleave((await decodeAudio(source, options)).channelData);

describe.each(['caf', 'aiff'])('%s', (format) => {
  test.each([{}, { bits: 24 }, { bits: 32 }, { bits: 'f32' }, { codec: 'alaw' }, { codec: 'mulaw' }])(
    '%j holds the samples of WAV, also through a pipe and when copied',
    async (options) => {
      const wav = await encodeAudio(ODD_MONO, { format: 'wav', ...options });
      const file = await encodeAudio(ODD_MONO, { format, ...options });
      const expected = await samplesOf(wav);
      expectSame(await samplesOf(file), expected);
      expect(Buffer.compare(await copied(wav, { format }), file)).toBe(0);

      const { target, sent } = liveTarget();
      const writer = await createAudioWriter(
        { sampleRate: 8000, channels: 1 },
        { format, target, ...options },
      );
      await writer.write(ODD_MONO.channelData);
      await writer.flush();
      expect(sent().length).toBeGreaterThan(4001);
      await writer.end();
      for (const source of [sent(), trickle(sent())]) {
        const { channelData, warnings } = await decodeAudio(source);
        expect(warnings).toEqual([]);
        expectSame(channelData[0], expected);
      }
    },
  );

  test.each(['u8', 's8', 's16be', 's24be', 'f64le'])(
    'samples of %s are copied without a change',
    async (encoding) => {
      const bytes = Uint8Array.from(range(480, (i) => (i * 7) % 64));
      const raw = { sampleRate: 8000, channels: 2, encoding };
      expectSame(await samplesOf(await copied(bytes, { raw, format })), await samplesOf(bytes, { raw }));
    },
  );

  test.each([
    [2, 0xc],
    [3, 0xb],
    [6, 0x60f],
    [8, 0x63f],
    [4, 0],
    [12, 0],
  ])('%i channels keep the speakers %i', async (channels, channelMask) => {
    const file = await encodeAudio({ ...music(8000, channels, 0.01), channelMask }, { format });
    expect((await decodeAudio(file)).channelMask).toBe(channelMask);
  });

  test.each([1, 11025, 44100, 2822400])('the rate %i is exact', async (sampleRate) => {
    expect((await decodeAudio(await encodeAudio({ ...ODD_MONO, sampleRate }, { format }))).sampleRate).toBe(
      sampleRate,
    );
  });
});

test.each([
  ['caf', 'pcm', []],
  ['caf', 'alac', []],
  ['aiff', 'pcm', [PICTURE]],
  ['wav', 'pcm', [PICTURE]],
])('%s with %s keeps tags and chapters, and pictures if it can', async (format, codec, pictures) => {
  const options = { format, codec, tags: TAGS, chapters: CHAPTERS, ...(pictures.length > 0 && { pictures }) };
  const file = await encodeAudio(AUDIO, options);
  for (const each of [file, await copied(file, { format })]) {
    const { info } = await openAudio(each);
    expect(info.tags).toEqual(TAGS);
    expect(info.chapters).toEqual(CHAPTERS);
    expect(info.pictures).toMatchObject(pictures);
  }
});

test('CAF refuses text that it would cut short', async () => {
  await expectRejection(
    encodeAudio(AUDIO, { format: 'caf', tags: { TITLE: 'a\0b' } }),
    'invalid-argument',
    /zero/,
  );
});

test.each(['alac', 'aac'])(
  '%s in CAF has its exact length, through a pipe and when a part is copied',
  async (codec) => {
    const file = await encodeAudio(AUDIO, { format: 'caf', codec });
    const whole = await samplesOf(file);
    expect(whole.length).toBe(32_000);
    const { target, sent } = liveTarget();
    const writer = await createAudioWriter(
      { sampleRate: 8000, channels: 2 },
      { format: 'caf', codec, target },
    );
    await writer.write(AUDIO.channelData);
    await writer.end();
    expect(Buffer.compare(sent(), file)).toBe(0);
    const part = await copied(file, { format: 'caf', startSeconds: 0.7, endSeconds: 1.6 });
    expectSame(await samplesOf(part), whole.subarray(11_200, 25_600));
  },
);

test('a short ALAC packet in the middle of a CAF file keeps its duration', async () => {
  const file = await encodeAudio(ODD_MONO, { format: 'caf', codec: 'alac' });
  const { config, packets } = await readPackets(file);
  const twice = [...packets, ...packets.map((packet) => ({ ...packet, position: packet.position + 4001 }))];
  const once = await samplesOf(file);
  const joined = await writePackets({ config, packets: twice }, { format: 'caf' });
  expectSame(await samplesOf(joined), Float32Array.of(...once, ...once));
});

test('raw output is the bare samples, and has no tags', async () => {
  const audio = { sampleRate: 8000, channelData: [Float32Array.of(0.5, -1), Float32Array.of(0, 2 ** -15)] };
  const hexOf = async (options) =>
    Buffer.from(await encodeAudio(audio, { format: 'raw', ...options })).toString('hex');
  expect(await hexOf({})).toBe('0040000000800100');
  expect(await hexOf({ bits: 24 })).toBe('000040000000000080000100');
  expect(await hexOf({ codec: 'alaw' })).toBe('a5d52ad5');
  expect(await hexOf({ codec: 'mulaw' })).toBe('8fff00ff');
  await expectRejection(hexOf({ tags: { TITLE: 'x' } }), 'invalid-argument', /no tags/);
  await expectRejection(hexOf({ codec: 'alaw', bits: 16 }), 'invalid-argument', /no bits/);
});
