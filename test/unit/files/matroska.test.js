// The codec IDs and the chapters of Matroska that no current muxer writes.

import { decodeAudio, openAudio, remuxAudio } from 'timbrel';
import { expect, test } from 'vitest';
import { trickle } from '../../support/audio.js';
import { aacTrack, int, mp4File, SILENT_AAC } from '../../support/mp4.js';
import { lengthOf, readPackets } from '../../support/packets.js';
import { expectRejection, range } from '../../support/signals.js';

/** An element whose ID is given in hexadecimal. Numbers in it take eight bytes. */
function element(id, ...parts) {
  const body = Buffer.concat(
    parts.flat().map((part) => (typeof part === 'number' ? int(8, part) : Buffer.from(part))),
  );
  return Buffer.concat([Buffer.from(id, 'hex'), int(4, 2 ** 28 + body.length), body]);
}

/** A mono track at 8000 Hz, of twelve packets that last `ms` each. */
function matroska(codecId, { packet = SILENT_AAC, ms = 128, track = [], segment = [] } = {}) {
  const rate = Buffer.from(Float32Array.of(8000).buffer).reverse();
  const entry = element(
    'ae',
    element('d7', 1),
    element('86', codecId),
    element('e1', element('b5', rate)),
    track,
  );
  const blocks = range(12, (i) => element('a3', [int(1, 0x81), int(2, ms * i), int(1, 0x80), packet]));
  return Buffer.concat([
    element('1a45dfa3', element('4282', 'matroska')),
    element('18538067', element('1654ae6b', entry), segment, element('1f43b675', element('e7', 0), blocks)),
  ]);
}

test.each(['A_AAC/MPEG4/LC', 'A_AAC/MPEG2/LC', 'A_AAC/MPEG4/LC/SBR', 'A_AAC'])(
  '%s needs no CodecPrivate',
  async (id) => {
    for (const source of [matroska(id), trickle(matroska(id), 7)]) {
      const { config, packets, warnings } = await readPackets(source);
      expect(config).toMatchObject({
        codec: 'aac',
        sampleRate: 8000,
        description: Uint8Array.of(0x15, 0x88),
      });
      expect([packets.length, warnings]).toEqual([12, []]);
    }
  },
);

test('the delay of a codec is not heard', async () => {
  const file = matroska('A_AAC', { track: element('56aa', 264e6) });
  expect([(await readPackets(file)).config.delay, await lengthOf(file)]).toEqual([2112, 12 * 1024 - 2112]);
});

test('a delay of several packets outlasts a copy', async () => {
  const file = mp4File([{ ...aacTrack(12), edits: [[1000, 2112]] }]);
  const { bytes } = await remuxAudio(file, { format: 'mka' });
  expect(await readPackets(bytes)).toEqual(await readPackets(file));
  expect(await lengthOf(trickle(bytes, 7))).toBe(8000);
});

test('a Windows format is read if its codec is, and is named if not', async () => {
  const format = (tag) =>
    element('63a2', Buffer.from(Uint16Array.of(tag, 1, 8000, 0, 8000, 0, 1, 8, 0).buffer));
  const packet = Buffer.alloc(8, 0xff);
  const { channelData } = await decodeAudio(matroska('A_MS/ACM', { packet, ms: 1, track: format(7) }));
  expect(channelData).toEqual([new Float32Array(96)]);
  await expectRejection(
    decodeAudio(matroska('A_MS/ACM', { track: format(0x161) })),
    'unsupported',
    /format 0x161/,
  );
  await expectRejection(decodeAudio(matroska('A_EAC3')), 'unsupported', /E-AC-3/);
});

test('the chapters are the shown ones of the default edition, nested ones too', async () => {
  const atom = (title, ms, ...more) =>
    element('b6', element('91', 1e6 * ms), element('80', element('85', title)), more);
  const shown = [
    atom('B', 500, element('92', 1e9), atom('B2', 750)),
    atom('Hidden', 100, element('98', 1)),
    atom('Off', 200, element('4598', 0), atom('In it', 300)),
    atom('A', 0),
  ];
  const segment = element(
    '1043a770',
    element('45b9', atom('Other', 0)),
    element('45b9', element('45db', 1), shown),
  );
  expect((await openAudio(matroska('A_AAC', { segment }))).info.chapters).toEqual([
    { startSeconds: 0, endSeconds: 0.5, title: 'A' },
    { startSeconds: 0.5, endSeconds: 1, title: 'B' },
    { startSeconds: 0.75, endSeconds: 1.536, title: 'B2' },
  ]);
});
