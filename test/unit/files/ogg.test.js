// timbrel/ogg

import { decodeAudio, openAudio } from 'timbrel';
import {
  encodeOggPage,
  identifyOggStream,
  OggDemuxer,
  OggOpusMuxer,
  OggPageReader,
  OggStreamWriter,
  registerOggCodec,
} from 'timbrel/ogg';
import { OpusDecoder } from 'timbrel/opus';
import { expect, test } from 'vitest';
import { expectExactSeeks } from '../../support/audio.js';
import { crc, granuleOf, packetsOf, pagesOf } from '../../support/ogg.js';
import { expectError, expectRejection, expectSame, join, range, seeded, sum } from '../../support/signals.js';

const random = seeded(31);

function pagesFor(serial, packets, options) {
  const writer = new OggStreamWriter({ serial, ...options });
  return packets.flatMap((packet, i) => writer.write(packet, i, { last: i === packets.length - 1 }));
}

function demux(file, longest = 5000) {
  const demuxer = new OggDemuxer();
  const packets = [...random.cut(file, longest).flatMap((chunk) => demuxer.push(chunk)), ...demuxer.flush()];
  return { packets, skipped: demuxer.skippedBytes };
}

const hex = (packets) => packets.map((packet) => Buffer.from(packet).toString('hex'));

test('the checksum is the plain CRC, at every length around the fast path', () => {
  for (const size of [...range(700), 4096, 65_024, 65_025]) {
    const lacing = Uint8Array.from({ length: Math.ceil(size / 255) }, (_, i) =>
      Math.min(size - 255 * i, 255),
    );
    const fields = {
      serial: 2 ** 32 - 1,
      sequence: 7,
      granule: 2n ** 62n + 1n,
      continued: true,
      first: false,
      last: true,
      lacing,
      body: random.bytes(size),
    };
    const page = Buffer.from(encodeOggPage(fields));
    expect(new OggPageReader().push(page)).toEqual([{ ...fields, offset: 0, end: page.length }]);
    expect(page.readUInt32LE(22)).toBe(crc(Buffer.from(page).fill(0, 22, 26)));
  }
});

test('packets of any size come back, however the bytes are cut', () => {
  const packets = [
    30,
    0,
    1,
    254,
    255,
    256,
    510,
    65_024,
    65_025,
    65_026,
    200_000,
    ...range(600, () => random.int(0, 3)),
    0,
  ].map(random.bytes);
  const file = join(pagesFor(1, packets));
  expect(hex(packetsOf(file))).toEqual(hex(packets));
  for (const longest of [30, 100_000]) {
    const found = demux(file, longest).packets;
    expect(hex(found.map(({ data }) => data))).toEqual(hex(packets));
    expect(found.map(({ first, last, afterHole }) => [first, last, afterHole])).toEqual(
      packets.map((_, i) => [i === 0, i === packets.length - 1, false]),
    );
    expect(found.every(({ granule }, i) => granule === -1n || granule === BigInt(i))).toBe(true);
  }
});

test('multiplexed and chained streams are told apart, even with a serial number that is used again', () => {
  const [a, b, c] = [5, 6, 5].map((serial, i) =>
    pagesFor(
      serial,
      range(9, (k) => Uint8Array.of(i, k)),
      { pageBytes: 1 },
    ),
  );
  const { packets } = demux(join([...a.flatMap((page, i) => [page, b[i]]), ...c]));
  expect(packets.map(({ link, serial, data }) => [link, serial, ...data])).toEqual([
    ...range(9).flatMap((k) => [
      [0, 5, 0, k],
      [0, 6, 1, k],
    ]),
    ...range(9, (k) => [1, 5, 2, k]),
  ]);
});

test('junk and false pages are skipped, and a lost page is a hole', () => {
  const pages = pagesFor(
    1,
    range(8, (i) => new Uint8Array(i === 4 ? 100_000 : 50).fill(i)),
    { pageBytes: 1 },
  );
  const junk = join([random.bytes(999), pages[4].subarray(0, 400), Buffer.from('OggOggS')]);
  const damaged = pages[4].map((byte, i) => (i === 999 ? 0 : byte));
  const { packets, skipped } = demux(
    join([junk, ...pages.slice(0, 4), damaged, ...pages.slice(5, 8), junk, pages[8]]),
  );
  expect(packets.map(({ data, afterHole }) => [data[0], afterHole])).toEqual(
    [0, 1, 2, 3, 5, 6, 7].map((i) => [i, i === 5]),
  );
  expect(skipped).toBe(2 * junk.length + damaged.length);
});

test('a packet without end, and streams without number, meet a limit', () => {
  const page = {
    serial: 1,
    granule: -1,
    first: false,
    last: false,
    lacing: new Uint8Array(255).fill(255),
    body: new Uint8Array(65_025),
  };
  const demuxer = new OggDemuxer();
  expectError(
    () =>
      range(1100, (sequence) => demuxer.push(encodeOggPage({ ...page, sequence, continued: sequence > 0 }))),
    'limit',
    /packet/,
  );
  expectError(
    () => demux(join(range(1100, (serial) => pagesFor(serial, [Uint8Array.of(1)])[0]))),
    'limit',
    /streams/,
  );
});

test('wrong arguments get a clear error', () => {
  const writer = new OggStreamWriter();
  expectError(() => writer.write('text', 0), 'invalid-argument', /Uint8Array/);
  expectError(() => writer.write(new Uint8Array(1), 0.5), 'invalid-argument', /granule/);
  writer.write(new Uint8Array(1), 0, { last: true });
  expectError(() => writer.write(new Uint8Array(1), 1), 'invalid-argument', /ended/);
  expectError(() => new OggDemuxer().push(null), 'invalid-argument');
  expectError(() => encodeOggPage(null), 'invalid-argument');
  expectError(() => registerOggCodec({ name: 'x' }), 'invalid-argument', /matches/);
  expectError(() => new OggOpusMuxer().write(Buffer.from('OggS\0\x02')), 'invalid-data');
});

test("a user's codec is picked by its first packet, and gets seeking, trimming and tags", async () => {
  const samples = random.bytes(200_000);
  const writer = new OggStreamWriter();
  const pages = writer.write(Buffer.from('BYTES'), 0);
  for (let at = 0; at < samples.length; at += 100)
    pages.push(
      ...writer.write(samples.subarray(at, at + 100), Math.min(at + 100, 199_990), { last: at === 199_900 }),
    );
  const file = join(pages);
  await expectRejection(decodeAudio(file), 'unsupported', /unknown codec/);
  registerOggCodec({
    name: 'bytes',
    matches: (packet) => packet[0] === 0x42 && packet[1] === 0x59,
    create: () => ({
      readHeader: () => ({ sampleRate: 8000, channels: 1, preSkip: 5, tags: { TITLE: 'mine' } }),
      countFrames: (packets) => sum(packets.length, (i) => packets[i].length),
      decode: (packet) => [Float32Array.from(packet)],
      reset() {},
    }),
  });
  const { channelData, tags } = await decodeAudio(file);
  expectSame(channelData[0], samples.subarray(5, 199_990));
  expect([
    tags,
    identifyOggStream(Buffer.from('BYTES')),
    identifyOggStream(Buffer.from('\x80theora', 'latin1')),
  ]).toEqual([{ TITLE: 'mine' }, 'bytes', 'theora']);
  await expectExactSeeks(await openAudio(file), channelData, random, 0);
});

test('for packets of every configuration and code, the last granule position is the decoded length', async () => {
  const packets = range(32)
    .flatMap((config) => {
      const toc = config << 3;
      return [
        [toc, 1, 2],
        [toc | 1, 1, 2, 3, 4],
        [toc | 2, 2, 1, 2, 3, 4, 5],
        [toc | 3, 2, 1, 2, 3, 4],
        ...(config % 4 === 3 && config < 12 ? [] : [[toc | 3, 0x83, 2, 2, 1, 2, 3, 4, 5, 6]]),
      ];
    })
    .map((bytes) => Uint8Array.from(bytes));
  const decoder = new OpusDecoder({ sampleRate: 48000 });
  const length = sum(packets.length, (i) => decoder.decode(packets[i]).length);
  const muxer = new OggOpusMuxer({ channels: 1 });
  const file = join([...packets.map((packet) => muxer.write(packet)), muxer.end()]);
  expect([granuleOf(pagesOf(file).at(-1)), muxer.length]).toEqual([length, length - 312]);
  expect(hex(packetsOf(file).slice(2))).toEqual(hex(packets));
  expect((await decodeAudio(file)).channelData[0].length).toBe(length - 312);
});

test('a muxer that got no packets makes an empty file', async () => {
  expect(await decodeAudio(new OggOpusMuxer({ channels: 6 }).end())).toMatchObject({
    channelData: range(6, () => new Float32Array(0)),
    warnings: [],
  });
});
