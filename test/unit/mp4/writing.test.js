// The muxer of MP4, with and without fragments.

import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { createAudioWriter, decodeAudio, encodeAudio, openPackets, remuxAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { mp4Format } from '#dist/src/formats/mp4/mp4-muxer.js';
import { writeInitSegment, writeMediaSegment } from '#dist/src/formats/mp4/segments.js';
import { music } from '../../support/audio.js';
import { inNewProcess, scratchFolder } from '../../support/cli.js';
import { randomHeStream, toAdts } from '../../support/he-aac.js';
import { SILENT_AAC } from '../../support/mp4.js';
import { lengthOf, liveTarget, readPackets, withGap, writePackets } from '../../support/packets.js';
import { expectRejection, expectSame, range } from '../../support/signals.js';
import { COVER, chapterTags, infoOf, TAGGING } from '../../support/tagged.js';

const path = scratchFolder();
const audio = music(48000, 2, 1.234);
const LENGTH = audio.channelData[0].length;
const INPUT = { sampleRate: 48000, channels: 2 };
const samplesOf = async (source, options) => (await decodeAudio(source, options)).channelData[0];

/** The types of a file's outer boxes. */
function typesOf(given) {
  const [bytes, types] = [Buffer.from(given), []];
  for (let at = 0; at < bytes.length; at += bytes.readUint32BE(at))
    types.push(bytes.toString('latin1', at + 4, at + 8));
  return types;
}

describe.each(['aac', 'alac', 'opus', 'flac', 'mp3'])('%s', (codec) => {
  test.each([false, true])(
    'is copied whole and in part with every sample, fragmented: %s',
    async (fragmented) => {
      const source = await encodeAudio(audio, { format: 'mka', codec });
      for (const part of [{}, { startSeconds: 0.4321, endSeconds: 0.9876 }]) {
        const { bytes, warnings } = await remuxAudio(source, { format: 'm4a', fragmented, ...part });
        expect(warnings).toEqual([]);
        const samples = await samplesOf(bytes);
        expectSame(samples, await samplesOf(source, part));
        expectSame(await samplesOf((await remuxAudio(bytes, { format: 'mka' })).bytes), samples);
      }
    },
  );

  test.each([0, 1, LENGTH])('keeps a length of %i', async (length) => {
    const part = {
      sampleRate: 48000,
      channelData: audio.channelData.map((plane) => plane.subarray(0, length)),
    };
    for (const fragmented of [false, true]) {
      const { channelData, warnings } = await decodeAudio(
        await encodeAudio(part, { format: 'm4a', codec, fragmented }),
      );
      expect([channelData[0].length, warnings]).toEqual([length, []]);
    }
  });

  test('leaves as fragments, all of it after a flush, and ends with the exact length', async () => {
    const { target, sent } = liveTarget();
    const writer = await createAudioWriter(INPUT, { format: 'm4a', codec, fragmented: true, target });
    await writer.write(audio.channelData);
    await writer.flush();
    expect(typesOf(sent())).toEqual(['ftyp', 'moov', 'moof', 'mdat', 'moof', 'mdat']);
    expect(await lengthOf(sent())).toBeGreaterThanOrEqual(LENGTH);
    await writer.write(audio.channelData);
    await writer.end();
    expect(await lengthOf(sent())).toBe(writer.length);
  });

  test('keeps the time of a gap', async () => {
    const read = await readPackets(await encodeAudio(audio, { format: 'm4a', codec }));
    expect(await lengthOf(await writePackets(withGap(read, 9000, 30_000), { format: 'm4a' }))).toBe(LENGTH);
  });
});

test('a path and a stream get the file that memory gets, with its moov box first', async () => {
  // The audio is longer than the pieces in which a file is moved.
  const long = music(96000, 2, 6);
  const options = { format: 'm4a', codec: 'alac', bits: 24, ...TAGGING };
  const bytes = Buffer.from(await encodeAudio(long, options));
  expect(bytes.length).toBeGreaterThan(2 ** 20);
  expect(typesOf(bytes)).toEqual(['ftyp', 'moov', 'mdat']);
  const live = liveTarget();
  for (const target of [path('long.m4a'), live.target]) {
    const writer = await createAudioWriter({ sampleRate: 96000, channels: 2 }, { ...options, target });
    await writer.write(long.channelData);
    await writer.end();
  }
  expect([readFileSync(path('long.m4a')).equals(bytes), live.sent().equals(bytes)]).toEqual([true, true]);
  expect(await infoOf(bytes)).toMatchObject({ sampleRate: 96000, length: 576_000 });
});

test.each(['m4a', 'mp3'])('writing %s to a path holds no audio in memory', (format) => {
  const growth = inNewProcess(
    `import { createPacketWriter } from 'timbrel';
    const target = ${JSON.stringify(path(`flat.${format}`))};
    const writer = await createPacketWriter({ codec: 'mp3', sampleRate: 48000, channels: 2 }, { format: '${format}', target });
    const data = new Uint8Array(960);
    data.set([0xff, 0xfb, 0xe4, 0]);
    const used = () => (gc(), process.memoryUsage().arrayBuffers + process.memoryUsage().heapUsed);
    const before = used();
    for (let i = 0; i < 20000; i++) await writer.write({ data, position: 1152 * i, duration: 1152 });
    console.log(used() - before);
    await writer.end();`,
    '--expose-gc',
  );
  // The file has 19 MB.
  expect(growth).toBeLessThan(2 ** 21);
});

test('AAC has the roll group and the gapless tag that the players of Apple read', async () => {
  const bytes = Buffer.from(await encodeAudio(audio, { format: 'm4a' }));
  const { config, packets } = await readPackets(bytes);
  const numbers = /iTunSMPB.{16}((?: [\dA-F]+){12})/s.exec(bytes.toString('latin1'))[1].trim().split(' ');
  const padding = 1024 * packets.length - config.delay - LENGTH;
  expect(numbers.slice(0, 4).map((digits) => Number.parseInt(digits, 16))).toEqual([
    0,
    config.delay,
    padding,
    LENGTH,
  ]);
  expect(bytes.readInt16BE(bytes.indexOf('sgpd') + 20)).toBe(-1);
  expect(bytes.readUint32BE(bytes.indexOf('sbgp') + 16)).toBe(packets.length);
});

test('HE-AAC from ADTS keeps its rate and its samples', async () => {
  const source = toAdts(randomHeStream(1));
  expectSame(await samplesOf((await remuxAudio(source, { format: 'm4a' })).bytes), await samplesOf(source));
});

test('a file of more than 4 GiB and 2^32 samples has sizes, offsets and times of 64 bits', async () => {
  const config = {
    codec: 'aac',
    sampleRate: 8000,
    channels: 1,
    description: Uint8Array.of(0x15, 0x88),
    delay: 1024,
  };
  const muxer = mp4Format.create({ config, metadata: { tags: [], pictures: [] }, options: {} });
  const data = Buffer.concat([SILENT_AAC], 1025);
  const batch = range(4096, () => ({ data, position: 0, duration: 1024 }));
  for (let i = 0; i < 1025; i++) muxer.write(batch);
  const [header, count] = [muxer.header(), 4096 * 1025];
  // All but the last packet are a hole in the file, which takes no room.
  const descriptor = openSync(path('huge.m4a'), 'w');
  writeSync(descriptor, header);
  writeSync(descriptor, data, 0, data.length, header.length + data.length * (count - 1));
  closeSync(descriptor);
  const reader = await openPackets(path('huge.m4a'), { maxDurationSeconds: 1e6 });
  expect(reader.info.length).toBe(1024 * (count - 1));
  await reader.seek(reader.info.length - 1);
  let last;
  for await (last of reader);
  expect([last.position, data.equals(last.data)]).toEqual([1024 * (count - 2), true]);
  await reader.close();
});

test('segments start wherever a listener joins', async () => {
  const { config, packets } = await readPackets(await encodeAudio(audio, { format: 'm4a' }));
  const segment = (number, part) => writeMediaSegment(config, part, number, part[0].position + config.delay);
  const [init, first, second] = [
    writeInitSegment(config),
    segment(1, packets.slice(0, 30)),
    segment(2, packets.slice(30)),
  ];
  expect(await lengthOf(Buffer.concat([init, first, second]))).toBe(LENGTH);
  const joined = await readPackets(Buffer.concat([init, second]));
  expect(joined.packets.map(({ data }) => [...data])).toEqual(packets.slice(30).map(({ data }) => [...data]));
});

test('maxPageDelayMs is the duration of a fragment, and is refused without fragments', async () => {
  const options = { format: 'm4a', codec: 'opus', maxPageDelayMs: 200 };
  const types = typesOf(await encodeAudio(audio, { ...options, fragmented: true }));
  expect(types.filter((type) => type === 'moof')).toHaveLength(7);
  await expectRejection(encodeAudio(audio, options), 'invalid-argument', /needs fragmented/);
  await expectRejection(
    encodeAudio(audio, { format: 'm4a', fragmented: 'yes' }),
    'invalid-argument',
    /fragmented/,
  );
});

test.each([false, true])('Opus stays within maxBytes, fragmented: %s', async (fragmented) => {
  const bytes = await encodeAudio(audio, { format: 'm4a', codec: 'opus', fragmented, maxBytes: 6000 });
  expect(bytes.length).toBeLessThanOrEqual(6000);
  expect(await lengthOf(bytes)).toBe(LENGTH);
});

test('values that do not fit their items are kept, and the front cover comes first', async () => {
  const tags = {
    BPM: '120.5',
    TRACKNUMBER: 'A1',
    TRACKTOTAL: '4',
    DISCTOTAL: '2',
    AUTHOR: 'Me',
    SEASON: '70000',
  };
  const back = { ...COVER, type: 4, data: Uint8Array.from([...COVER.data, 0]) };
  const info = await infoOf(await encodeAudio(audio, { format: 'm4a', tags, pictures: [back, COVER] }));
  expect(info.tags).toEqual(tags);
  expect(info.pictures.map(({ data }) => data)).toEqual([COVER.data, back.data]);
});

test.each([false, true])(
  '300 chapters are kept, of which the first starts late, fragmented: %s',
  async (fragmented) => {
    const chapters = range(300, (i) => ({ startSeconds: (i + 100) / 500, title: `Part ${i}` }));
    const bytes = await encodeAudio(audio, { format: 'm4a', fragmented, tags: chapterTags(chapters) });
    expect((await infoOf(bytes)).chapters).toMatchObject(chapters);
  },
);

test.each([
  [false, 511],
  [true, 127],
])('a title that is too long is cut between two letters, fragmented: %s', async (fragmented, letters) => {
  const tags = chapterTags([{ startSeconds: 0, title: 'é'.repeat(600) }]);
  const { chapters } = await infoOf(await encodeAudio(audio, { format: 'm4a', fragmented, tags }));
  expect(chapters[0].title).toBe('é'.repeat(letters));
});
