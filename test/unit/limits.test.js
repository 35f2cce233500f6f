// Each stated limit of a file, in a process whose memory and time are capped.

import { writeFileSync } from 'node:fs';
import { encodeAudio, openAudio } from 'timbrel';
import { encodeOggPage, OggStreamWriter } from 'timbrel/ogg';
import { TheoraEncoder } from 'timbrel/theora';
import { expect, test } from 'vitest';
import { node, scratchFolder } from '../support/cli.js';
import { edit, packetsOf, pagesOf } from '../support/ogg.js';
import { range } from '../support/signals.js';
import { header, identification, NO_COMMENTS } from '../support/vorbis-stream.js';

const path = scratchFolder();
const CAPS = ['--max-old-space-size=512', '--wasm-max-mem-pages=2048'];
const MOST_RESIDENT_MB = 700;
const MIB = 2 ** 20;

const audio = { sampleRate: 48000, channelData: [new Float32Array(480)] };
const [wav, opus] = await Promise.all(
  ['wav', 'opus'].map(async (format) => Buffer.from(await encodeAudio(audio, { format }))),
);
const [head, tags, packet] = packetsOf(opus);

function changed(original, change) {
  const copy = Buffer.from(original);
  change(copy);
  return copy;
}

function ogg(packets, serial = 1) {
  const writer = new OggStreamWriter({ serial });
  return Buffer.concat(
    packets.flatMap((each, i) => [
      ...writer.write(each, i < 2 ? 0 : 960 * (i - 1), { last: i === packets.length - 1 }),
      ...writer.flush(),
    ]),
  );
}

const u32 = (value) => Buffer.from(Uint32Array.of(value).buffer);
const withTags = (count, length) =>
  ogg([
    head,
    Buffer.concat([
      Buffer.from('OpusTags'),
      u32(0),
      u32(count),
      ...range(count, () => Buffer.concat([u32(length), Buffer.alloc(length, 'A=')])),
    ]),
    packet,
  ]);
const links = (count) =>
  Buffer.concat(range(count, (i) => ogg([head, tags.subarray(0, 16).fill(0, 8), packet], i)));
const emptyPage = {
  sequence: 0,
  granule: 0n,
  continued: false,
  first: true,
  last: false,
  lacing: Uint8Array.of(1),
  body: Uint8Array.of(0),
};
const streams = (count) =>
  Buffer.concat([
    ...range(count - 1, (i) => encodeOggPage({ ...emptyPage, serial: i + 2 })),
    ogg([head, tags, packet]),
  ]);
const theora = (blocks) => {
  const [first, ...rest] = new TheoraEncoder({ width: 16, height: 16, frameRate: 1 }).headers;
  return ogg([
    changed(first, (bytes) => bytes.writeUInt32BE(blocks * 0x10001, 10)),
    ...rest,
    Uint8Array.of(0),
  ]);
};
const element = (id, ...parts) => {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.from(`${id}01${body.length.toString(16).padStart(14, '0')}`, 'hex'), body]);
};
const cluster = (milliseconds, ...blocks) =>
  element(
    '1f43b675',
    element('e7', Buffer.from(milliseconds.toString(16).padStart(16, '0'), 'hex')),
    ...blocks.map((block, i) => element('a3', Buffer.of(0x81, (20 * i) >> 8, 20 * i, 0x80), block)),
  );
const webm = (...clusters) =>
  Buffer.concat([
    element('1a45dfa3', element('4282', Buffer.from('webm'))),
    element(
      '18538067',
      element(
        '1654ae6b',
        element(
          'ae',
          element('d7', Buffer.of(1)),
          element('83', Buffer.of(2)),
          element('86', Buffer.from('A_OPUS')),
          element('63a2', head),
        ),
      ),
      ...clusters,
    ),
  ]);
/** A codebook of 2^24 - 1 entries, in a few bytes. */
const hugeBook = header(
  5,
  [0, 8],
  [0x564342, 24],
  [1, 16],
  [2 ** 24 - 1, 24],
  [1, 1],
  [23, 5],
  [2 ** 24 - 1, 24],
  [0, 64],
);

const DECODE = 'decodeAudio(file)';
const OPEN = 'openAudio(file).then((reader) => reader.read(1))';
const VIDEO = 'openVideo(file).then((reader) => reader.read())';
const PLAYLIST = 'loadPlaylist(file)';
const wavWith = (channels, rate) =>
  changed(Buffer.concat([wav, Buffer.alloc(4096)]), (bytes) => [
    bytes.writeUInt16LE(channels, 22),
    bytes.writeUInt32LE(rate, 24),
    bytes.writeUInt16LE(2 * channels, 32),
    bytes.writeUInt32LE(4096, 40),
  ]);

test.each([
  ['1024 channels at the highest rate', 'ok', DECODE, () => wavWith(1024, 2 ** 24)],
  ['1025 channels', 'limit', DECODE, () => wavWith(1025, 48000)],
  ['a higher rate', 'limit', DECODE, () => wavWith(1, 2 ** 24 + 1)],
  [
    'a rate of 1 Hz, to be resampled',
    'limit',
    'decodeAudio(file, { sampleRate: 48000 })',
    () => wavWith(1, 1),
  ],
  [
    'a WAV header that claims 4 GiB',
    'ok',
    DECODE,
    () => changed(wav, (bytes) => bytes.writeUInt32LE(2 ** 32 - 99, 40)),
  ],
  [
    'a last page that claims years',
    'ok',
    DECODE,
    () =>
      Buffer.concat(
        pagesOf(opus).map((page, i) =>
          i < 2 ? page : edit(page, (bytes) => bytes.writeBigInt64LE(2n ** 45n, 6)),
        ),
      ),
  ],
  ['65,536 tags', 'ok', DECODE, () => withTags(65_536, 20)],
  ['more tags', 'warned', DECODE, () => withTags(65_537, 20)],
  ['63 MiB of tags', 'ok', DECODE, () => withTags(63, MIB)],
  ['a packet of 65 MiB', 'limit', DECODE, () => withTags(65, MIB)],
  ['65,536 links', 'ok', OPEN, () => links(65_536)],
  ['more links', 'limit', OPEN, () => links(65_537)],
  ['1024 streams', 'ok', DECODE, () => streams(1024)],
  ['more streams', 'limit', DECODE, () => streams(1025)],
  ['a WebM block', 'ok', DECODE, () => webm(cluster(0, packet))],
  ['a WebM block of 17 MiB', 'warned', DECODE, () => webm(cluster(0, Buffer.alloc(17 * MIB)))],
  [
    'a Vorbis setup that asks for too much',
    'limit',
    DECODE,
    () => ogg([identification(), NO_COMMENTS, hugeBook]),
  ],
  ['a Theora frame of 2^26 pixels', 'limit', VIDEO, () => theora(512)],
  ['a Theora frame that is allowed, but that this heap cannot hold', 'limit', VIDEO, () => theora(362)],
  ['500,000 entries', 'ok', PLAYLIST, () => 'music/a.mp3\n'.repeat(500_000)],
  ['64 MiB of entries', 'limit', PLAYLIST, () => 'a\n'.repeat(32 * MIB)],
  ['64 MiB of empty elements', 'limit', PLAYLIST, () => `<smil>${'<audio src="a"/>'.repeat(4 * MIB - 1)}`],
  ['64 MiB of open elements', 'limit', PLAYLIST, () => `<smil>${'<a>'.repeat(21 * MIB)}`],
  [
    '64 MiB of tracks',
    'limit',
    PLAYLIST,
    () => `FILE "a" WAVE\n${'TRACK 01 AUDIO\nINDEX 01 00:00:00\n'.repeat(1.9 * MIB)}`,
  ],
])('%s: %s', (_, expected, call, make) => {
  writeFileSync(path('input'), make());
  const source = `import { decodeAudio, openAudio } from 'timbrel';
    import { loadPlaylist } from 'timbrel/playlist';
    import { openVideo } from 'timbrel/theora';
    const file = process.argv[1];
    const outcome = await ${call}.then(({ warnings }) => (warnings?.length ? 'warned' : 'ok'), (error) => error.code + ' ' + error.message);
    console.log(JSON.stringify([outcome, process.resourceUsage().maxRSS / 1024]));`;
  const { status, text, stderr } = node([...CAPS, '--input-type=module', '-e', source, path('input')], {
    timeout: 60_000,
  });
  expect(status, stderr.slice(0, 500)).toBe(0);
  const [outcome, residentMb] = JSON.parse(text);
  expect(outcome).toMatch(new RegExp(`^${expected}`));
  expect(residentMb).toBeLessThan(MOST_RESIDENT_MB);
});

test('a stream that claims more samples than a number can count has no length', async () => {
  const sizes = Buffer.concat([Buffer.from('ds64'), u32(28), Buffer.alloc(28, 0x7f)]);
  const rest = changed(wav.subarray(12), (bytes) => bytes.writeUInt32LE(2 ** 32 - 1, 28));
  const reader = await openAudio(new Blob(['RF64', u32(2 ** 32 - 1), 'WAVE', sizes, rest]).stream());
  expect([reader.info.length, (await reader.read()).channelData[0].length]).toEqual([undefined, 480]);
});

test('a WebM file whose last timestamp is beyond counting is measured by its packets', async () => {
  const early = range(1500, () => packet);
  const { info } = await openAudio(webm(cluster(0, ...early), cluster(20n << 56n, packet)));
  expect(info.length).toBe(1501 * 960 - 312);
});
