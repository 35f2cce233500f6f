import { decodeAudio } from 'timbrel';
import { VorbisDecoder, VorbisEncoder } from 'timbrel/vorbis';
import { expect, test } from 'vitest';
import {
  expectError,
  expectRejection,
  expectSame,
  range,
  seeded,
  synthesize,
} from '../../support/signals.js';
import {
  header,
  identification,
  NO_COMMENTS,
  oggOf,
  randomHeaders,
  randomPackets,
} from '../../support/vorbis-stream.js';

const random = seeded(52);
const decoderOf = (first, setup) => new VorbisDecoder({ headers: [first, NO_COMMENTS, setup] });
const FORMAT = { channels: 2, short: 64, long: 256 };
const [, , SETUP] = randomHeaders(random, FORMAT);

test.each([
  [{ version: 1 }, 'unsupported', /version 1/],
  [{ channels: 0 }, 'invalid-data', /0 channels/],
  [{ sampleRate: 0 }, 'invalid-data', /0 Hz/],
  [{ short: 32 }, 'invalid-data', /blocks of 32 and 64/],
  [{ short: 128 }, 'invalid-data', /blocks of 128 and 64/],
  [{ long: 16384 }, 'invalid-data', /blocks of 64 and 16384/],
])('a first header with %j is refused', (format, code, pattern) => {
  expectError(() => decoderOf(identification(format), SETUP), code, pattern);
});

/** So many entries, all with codes of one length, take a few bytes to ask for. */
const evenBook = (dimensions, bits, ...vectors) => [
  [
    [0x564342, 24],
    [dimensions, 16],
    [2 ** bits, 24],
    [1, 1],
    [bits - 1, 5],
    [2 ** bits, bits + 1],
  ],
  vectors.length > 0 ? vectors : [0, 4],
];

test.each([
  ['millions of entries', [evenBook(1, 23)]],
  ['256 large books', range(256, () => evenBook(1, 20))],
  ['huge vectors', [evenBook(65535, 12, [1, 4], [0, 64], [0, 4], [0, 1], [0, 1])]],
])('a setup header that asks for %s is refused at the limit', async (_, books) => {
  const setup = header(5, [books.length - 1, 8], books);
  expectError(() => decoderOf(identification(), setup), 'limit', /more than 32 MiB/);
  await expectRejection(
    decodeAudio(oggOf([identification(), NO_COMMENTS, setup], [Uint8Array.of(0)], FORMAT)),
    'limit',
  );
});

test('255 channels of the longest blocks fit', () => {
  const format = { channels: 255, short: 8192, long: 8192 };
  const decoder = new VorbisDecoder({ headers: randomHeaders(random, format) });
  expect(range(2, () => decoder.decode(Uint8Array.of(0)).length)).toEqual([0, 255 * 4096]);
});

test('a setup header that is cut anywhere is damaged', () => {
  for (let length = 7; length < SETUP.length; length += 13)
    expectError(
      () => decoderOf(identification(FORMAT), SETUP.subarray(0, length)),
      'invalid-data',
      /damaged/,
    );
});

test('changed headers and random packets give an error or finite audio, and leave other decoders alone', () => {
  const encoder = new VorbisEncoder({ sampleRate: 44100, channels: 2 });
  const real = encoder.push(synthesize(44100, 20));
  const [bystander, undisturbed] = range(2, () => new VorbisDecoder({ headers: encoder.headers }));
  const expected = real.map((packet) => undisturbed.decode(packet));
  const outcomes = new Set();
  for (const [round, packet] of real.entries()) {
    const [first, , setup] =
      round % 4 ? randomHeaders(random, FORMAT) : encoder.headers.map((bytes) => bytes.slice());
    // Floors, residues and mappings are at the end.
    for (let i = random.int(1, 3); i > 0; i--)
      setup[random.int(random.pick([7, setup.length - 200]), setup.length - 1)] ^= 1 << random.int(0, 7);
    try {
      const decoder = decoderOf(first, setup);
      for (const noise of randomPackets(random, { ...FORMAT, cut: true }, 6))
        outcomes.add(decoder.decode(noise).every(Number.isFinite));
      decoder.dispose();
    } catch (error) {
      outcomes.add(error.code === 'limit' ? 'invalid-data' : error.code);
    }
    expectSame(bystander.decode(packet), expected[round]);
  }
  expect(outcomes).toEqual(new Set([true, 'invalid-data']));
});
