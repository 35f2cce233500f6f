// The muxers of MP3 and ADTS, and their ID3 tags.

import { readFileSync } from 'node:fs';
import { createAudioWriter, decodeAudio, encodeAudio, remuxAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { toneFrames } from '../../support/aac-frames.js';
import { LFE, PAIR, writeAdts, writeBlock, writeDescription } from '../../support/aac-writer.js';
import { music } from '../../support/audio.js';
import { scratchFolder } from '../../support/cli.js';
import { randomHeStream, toAdts } from '../../support/he-aac.js';
import { file, infoFrame, lameFrames } from '../../support/mpeg-files.js';
import { lengthOf, liveTarget, readPackets, withGap, writePackets } from '../../support/packets.js';
import { expectRejection, expectSame, join, range } from '../../support/signals.js';
import { CHAPTERS, COVER, chapterTags, infoOf, TAGGING } from '../../support/tagged.js';

const path = scratchFolder();
const audio = music(44100, 2, 1);
const samplesOf = async (source, options) => (await decodeAudio(source, options)).channelData[0];
const copy = async (source, options) =>
  Buffer.from((await remuxAudio(source, { format: 'mp3', ...options })).bytes);

/** CRC-16/ARC, bit by bit. */
function crc(bytes) {
  let sum = 0;
  for (const byte of bytes)
    for (let bit = 0; bit < 8; bit++) sum = (sum >> 1) ^ ((sum ^ (byte >> bit)) & 1 ? 0xa001 : 0);
  return sum;
}

describe('MP3', () => {
  test.each([
    ['Info', { bitrate: 128 }],
    ['Xing', { vbrQuality: 4 }],
    ['Info', { bitrate: 64, sampleRate: 22050, channels: 1 }],
    // A frame at this bitrate has no room for the header.
    ['Xing', { bitrate: 32, channels: 1 }],
  ])('the %s frame states the frames, the bytes, the trims and the checksums: %j', async (name, options) => {
    const frames = await lameFrames(options);
    const bytes = await copy(file(infoFrame(frames), frames));
    const rest = file(frames);
    expect(bytes.subarray(-rest.length).equals(rest)).toBe(true);
    const at = bytes.indexOf(name);
    expect([4, 8, 12, 148].map((field) => bytes.readUint32BE(at + field))).toEqual([
      15,
      frames.length,
      bytes.length,
      bytes.length,
    ]);
    expect(bytes.readUintBE(at + 141, 3)).toBe(576 * 4096 + 1000);
    expect(crc(Buffer.from('123456789'))).toBe(0xbb3d);
    expect(bytes.readUint16BE(at + 152)).toBe(crc(rest));
    expect(bytes.readUint16BE(at + 154)).toBe(crc(bytes.subarray(0, at + 154)));
  });

  test('the table of contents follows the bitrate through a long file', async () => {
    const [[thin], [thick]] = [await lameFrames({ bitrate: 64 }), await lameFrames({ bitrate: 192 })];
    const frames = range(10_000, (i) => (i < 5000 ? thin : thick));
    const bytes = await copy(file(infoFrame(frames), frames));
    const table = bytes.subarray(bytes.indexOf('Xing') + 16);
    for (const percent of range(100)) {
      const share = percent < 50 ? percent / 200 : 0.25 + (3 * (percent - 50)) / 200;
      expect(Math.abs(table[percent] - 256 * share)).toBeLessThan(1.5);
    }
  });

  test.each([{ bitrate: 32 }, { bitrate: 128 }, { vbrQuality: 2 }, { bitrate: 8, sampleRate: 24000 }])(
    'a part is exact, although its pre-roll is longer than an info frame can state: %j',
    async (options) => {
      const frames = await lameFrames({ ...options, seconds: 2 });
      const source = file(infoFrame(frames), frames);
      for (const startSeconds of [0.01, 0.1, 0.9, 1.003, 1.0151]) {
        const part = { startSeconds, endSeconds: 1.5 };
        const { channelData, warnings } = await decodeAudio(await copy(source, part));
        expectSame(channelData[0], await samplesOf(source, part));
        expect(warnings).toEqual([]);
      }
    },
  );

  test.each([0, 9])('frames that state no delay keep every sample, from frame %i on', async (first) => {
    const source = file((await lameFrames({ bitrate: 64 })).slice(first));
    expectSame(await samplesOf(await copy(source)), await samplesOf(source));
  });

  test('a gap keeps its time', async () => {
    const read = await readPackets(await encodeAudio(audio, { format: 'mp3' }));
    expect(await lengthOf(await writePackets(withGap(read, 9000, 20_000), { format: 'mp3' }))).toBe(44100);
  });

  test.each([0, 1, 47, 1152, 44100])(
    '%i samples keep their length, at a path and in a stream',
    async (length) => {
      const channelData = audio.channelData.map((plane) => plane.subarray(0, length));
      const writer = await createAudioWriter(
        { sampleRate: 44100, channels: 2 },
        { format: 'mp3', target: path('a.mp3') },
      );
      await writer.write(channelData);
      await writer.end();
      const bytes = readFileSync(path('a.mp3'));
      expect(bytes.equals(await encodeAudio({ sampleRate: 44100, channelData }, { format: 'mp3' }))).toBe(
        true,
      );
      expect(await lengthOf(bytes)).toBe(length);
      const { target, sent } = liveTarget();
      await remuxAudio(bytes, { format: 'mp3', target });
      expect(await lengthOf(sent())).toBe(length);
    },
  );

  test('a live stream with no tags is bare frames, which leave at once', async () => {
    const { target, sent } = liveTarget();
    const writer = await createAudioWriter({ sampleRate: 44100, channels: 2 }, { format: 'mp3', target });
    await writer.write(audio.channelData);
    expect(await lengthOf(sent())).toBeGreaterThan(22050);
    await writer.end();
    const { packets } = await readPackets(await encodeAudio(audio, { format: 'mp3' }));
    expect(sent().equals(file(packets.map(({ data }) => data)))).toBe(true);
  });

  test('layer II is copied as it is', async () => {
    const frame = Buffer.concat([Buffer.of(0xff, 0xfd, 0x84, 0x00)], 384);
    const source = file(range(5, () => frame));
    expect((await copy(source)).equals(source)).toBe(true);
  });
});

describe('ADTS', () => {
  const blocksOf = (format) => toneFrames(format, 4).map((frame) => writeBlock(format, frame));
  const toStream = (config, blocks, duration = 1024) => ({
    config: { codec: 'aac', ...config },
    packets: blocks.map((data, i) => ({ data, position: duration * i, duration })),
  });
  const written = (format, channels) =>
    writePackets(
      toStream(
        { sampleRate: format.sampleRate, channels, description: writeDescription(format) },
        blocksOf(format),
      ),
      { format: 'aac' },
    );

  test.each([
    [8000, 1, 1],
    [44100, 2, 2],
    [96000, 6, 6],
    [48000, 7, 8],
  ])('frames at %i Hz have the header of configuration %i', async (sampleRate, channelConfig, channels) => {
    const format = { sampleRate, channelConfig };
    expect(await written(format, channels)).toEqual(
      join(blocksOf(format).map((block) => writeAdts(format, [block]))),
    );
  });

  test('every frame has the program config, so that the stream can be joined anywhere', async () => {
    const program = { front: [[PAIR, 3]], lfe: [[LFE, 1]] };
    const format = { sampleRate: 48000, program, elements: [...program.front, ...program.lfe] };
    const bytes = await written(format, 3);
    const { config } = await readPackets(bytes.subarray(bytes.length / 2));
    expect(config.description).toEqual(writeDescription(format));
  });

  test('HE-AAC is announced as its core', async () => {
    const he = randomHeStream(1, { frames: 4 });
    const stream = toStream(
      { sampleRate: 44100, channels: 1, description: he.description },
      he.packets,
      2048,
    );
    expect(await writePackets(stream, { format: 'aac' })).toEqual(toAdts(he));
  });

  test('frames of several blocks are copied whole, which MP4 cannot do', async () => {
    const format = { sampleRate: 44100, channelConfig: 2 };
    const source = join(range(3, () => writeAdts(format, blocksOf(format).slice(0, 2))));
    expect((await remuxAudio(source, { format: 'aac' })).bytes).toEqual(source);
    await expectRejection(remuxAudio(source, { format: 'm4a' }), 'unsupported', /several blocks/);
  });

  test.each([
    [{ sampleRate: 48000, channelConfig: 2, frameLength: 960 }, 2, /frames of 960 samples/],
    [{ sampleRate: 37800, channelConfig: 2 }, 2, /AAC at 37800 Hz/],
    [{ sampleRate: 48000, channelConfig: 11 }, 7, /channel configuration 11/],
  ])('%j is refused by name', async (format, channels, pattern) => {
    const config = { sampleRate: format.sampleRate, channels, description: writeDescription(format) };
    await expectRejection(writePackets(toStream(config, []), { format: 'aac' }), 'unsupported', pattern);
  });

  test('a copy says that it could not trim the end', async () => {
    const { warnings } = await remuxAudio(await encodeAudio(audio, { format: 'm4a' }), { format: 'aac' });
    expect(warnings).toEqual([expect.stringMatching(/cannot trim the end/)]);
  });
});

describe('ID3', () => {
  test('the last chapter ends with the audio, whose length shows only at the end', async () => {
    const writer = await createAudioWriter({ sampleRate: 44100, channels: 2 }, { format: 'mp3', ...TAGGING });
    await writer.write(audio.channelData);
    const bytes = Buffer.from(await writer.end());
    const at = bytes.lastIndexOf('chp2\0') + 5;
    expect([bytes.readUint32BE(at), bytes.readUint32BE(at + 4)]).toEqual([
      1000 * CHAPTERS[2].startSeconds,
      1000,
    ]);
  });

  test('more than 255 chapters get a table of tables', async () => {
    const chapters = range(300, (i) => ({ startSeconds: i / 500, title: `Part ${i}` }));
    const bytes = Buffer.from(await encodeAudio(audio, { format: 'mp3', tags: chapterTags(chapters) }));
    expect((await infoOf(bytes)).chapters).toMatchObject(chapters);
    for (const table of [
      'toc\0\x03\x02toc0.0\0toc0.1\0',
      'toc0.0\0\x01\xffchp0\0',
      'toc0.1\0\x01\x2dchp255\0',
    ])
      expect(bytes.includes(table, 0, 'latin1')).toBe(true);
  });

  test('pictures keep their kind and their description', async () => {
    const pictures = [{ ...COVER, type: 4, description: 'Rückseite' }, COVER];
    expect((await infoOf(await encodeAudio(audio, { format: 'aac', pictures }))).pictures).toMatchObject(
      pictures,
    );
  });

  test('more than a reader takes is refused', async () => {
    const pictures = [{ mimeType: 'image/png', data: new Uint8Array(2 ** 26) }];
    await expectRejection(encodeAudio(audio, { format: 'mp3', pictures }), 'limit', /Tags and pictures/);
  });
});
