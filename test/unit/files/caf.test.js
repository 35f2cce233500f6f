import { decodeAudio, openAudio, remuxAudio } from 'timbrel';
import { OpusEncoder } from 'timbrel/opus';
import { describe, expect, test } from 'vitest';
import { alacCookie } from '../../plain/alac.js';
import { chunksOf, counted, music, trickle } from '../../support/audio.js';
import { caf, chunk, data, desc, info, markers, pakt } from '../../support/caf.js';
import { randomAlac, randomFlac } from '../../support/lossless.js';
import { bigEndian } from '../../support/msb-writer.js';
import { expectConsistent } from '../../support/reading.js';
import { expectRejection, expectSame, interleave, range, seeded } from '../../support/signals.js';

const random = seeded(18);
const FORMAT = { sampleRate: 8000, channels: 2, bits: 16, frameSize: 200 };
const alac = randomAlac(random, FORMAT, [...range(9, () => 200), 77]);
const [whole] = alac.planes;
const sizes = alac.packets.map(({ length }) => length);
const head = [desc('alac', FORMAT), chunk('kuki', alacCookie(FORMAT))];
const table = pakt(sizes, { valid: 1877, remainder: 123 });
const audio = data(alac.packets);

const pcm = (format) =>
  desc('lpcm', { sampleRate: 8000, channels: 1, frameSize: 1, bits: 8, packetBytes: 1, ...format });

async function expectSamples(file, expected, ...patterns) {
  const { channelData, warnings } = await expectConsistent(file, random);
  expect(warnings).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
  expect(channelData[0].length).toBe(expected.length);
  expectSame(channelData[0], expected);
}

describe('packet tables', () => {
  test.each([
    ['before the audio', [...head, table, audio]],
    ['after the audio', [...head, audio, table]],
    ['after the audio, with the cookie', [head[0], audio, chunk('free', new Uint8Array(9)), table, head[1]]],
    ['before audio of unknown size', [...head, table, data(alac.packets, -1)]],
    ['that count the last packet as whole', [...head, pakt(sizes, { valid: 2000 }), audio]],
    ['that count nothing', [...head, pakt(sizes, { valid: 0 }), audio]],
  ])('%s', (_, chunks) => expectSamples(caf(...chunks), whole));

  test('priming and remainder frames are not heard', () => {
    const trimming = pakt(sizes, { priming: 333, valid: 1000, remainder: 667 });
    return expectSamples(caf(...head, trimming, audio), whole.subarray(333, 1333));
  });

  test('a file that is cut off gives the packets that are whole', async () => {
    const cut = (...chunks) => caf(...head, ...chunks).subarray(0, -sizes[9] - 5);
    await expectSamples(cut(table, audio), whole.subarray(0, 1600), /cut off after 1600/);
    await expectSamples(cut(audio), whole.subarray(0, 1600), /before its packet table/, /cut off/);
    await expectSamples(caf(...head, data(alac.packets, -1)), whole, /before its packet table/);
    await expectSamples(
      caf(...head, audio, table).subarray(0, -1),
      whole.subarray(0, 1800),
      /table ends after 1800/,
    );
  });

  test('counts and sizes that are only claimed take no memory', async () => {
    const huge = pakt(sizes, { valid: 2 ** 50, count: 2 ** 45 });
    await expectSamples(caf(...head, huge, audio), whole, /cut off/);
    const wrong = pakt([...sizes.slice(0, 3), 2 ** 34], { valid: 0 });
    await expectSamples(caf(...head, wrong, audio), whole.subarray(0, 600), /table ends after 600/);
    const oversized = caf(desc('alac', { ...FORMAT, packetBytes: 2 ** 31 }), head[1], audio);
    expect((await openAudio(oversized)).info.length).toBe(0);
    const long = caf(...head, data([], 2 ** 40));
    await expectRejection(decodeAudio(trickle(long)), 'limit', /as a stream/);
  });

  test('a seek reads little', async () => {
    const packets = range(5000, () => alac.packets[0]);
    const source = counted(
      caf(
        ...head,
        data(packets),
        pakt(
          range(5000, () => sizes[0]),
          { valid: 1e6 },
        ),
      ),
    );
    const reader = await openAudio(source);
    await reader.seek(900_050);
    expectSame((await reader.read(100)).channelData[0], whole.subarray(50, 150));
    expect(source.bytesRead).toBeLessThan(source.size / 10);
  });
});

describe('codecs', () => {
  test('Opus is counted at its stated rate, and can be copied', async () => {
    const encoder = new OpusEncoder({ sampleRate: 24000 });
    const packets = encoder.push(music(24000, 1, 1).channelData);
    const format = { sampleRate: 24000, channels: 1, frameSize: encoder.frameSize };
    const counts = { priming: 156, valid: 23_000, remainder: 844 };
    const entries = packets.map(({ length }) => length);
    const file = caf(
      desc('opus', format),
      chunk('kuki', new Uint8Array(28)),
      pakt(entries, counts),
      data(packets),
    );
    const { sampleRate, channelData } = await expectConsistent(file, random);
    expect([sampleRate, channelData[0].length]).toEqual([48000, 46_000]);
    const { bytes } = await remuxAudio(file, { format: 'opus' });
    expectSame((await decodeAudio(bytes)).channelData[0], channelData[0]);
    await expectRejection(
      decodeAudio(caf(desc('opus', format), data(packets, -1))),
      'invalid-data',
      /no packet table/,
    );
  });

  test("FLAC has Apple's cookie, and its MD5 is compared", async () => {
    const { description, packets, planes } = randomFlac(random, FORMAT, [200, 200, 50]);
    const cookie = bigEndian([4, 50], 'dfLa', [4, 0], description.subarray(4));
    const entries = pakt(
      packets.map(({ length }) => length),
      { valid: 450, remainder: 150 },
    );
    const file = () => caf(desc('flac', FORMAT), chunk('kuki', cookie), entries, data(packets));
    await expectSamples(file(), planes[0]);
    cookie[49] ^= 1;
    expect((await decodeAudio(file())).warnings).toEqual([expect.stringMatching(/MD5/)]);
  });

  test.each([
    ['signed bytes', { bits: 8, packetBytes: 1 }, [0x80, 0x40]],
    ['12 bits in two bytes', { bits: 12, packetBytes: 2 }, [0x80, 0, 0x40, 0]],
    ['24 bits in four bytes', { bits: 24, packetBytes: 4, flags: 2 }, [0, 0, 0, 0x80, 0, 0, 0, 0x40]],
    ['floats', { bits: 32, packetBytes: 4, flags: 1 }, [0xbf, 0x80, 0, 0, 0x3f, 0, 0, 0]],
  ])('PCM of %s', async (_, format, bytes) => {
    for (const size of [undefined, -1, 0])
      await expectSamples(caf(pcm(format), data([Uint8Array.from(bytes)], size)), Float32Array.of(-1, 0.5));
  });

  test('a channel layout brings PCM into the order of WAV', async () => {
    // Tag 124 is centre, left, right, the surround pair and the LFE.
    const layout = chunk('chan', bigEndian([2, 124], [2, 6], [8, 0]));
    const file = caf(pcm({ channels: 6, packetBytes: 6 }), layout, data([Uint8Array.of(2, 0, 1, 4, 5, 3)]));
    const { channelMask, channelData } = await decodeAudio(file);
    expect([channelMask, ...interleave(channelData).map((x) => 128 * x)]).toEqual([0x3f, ...range(6)]);
  });

  test.each([
    [[desc('samr', FORMAT), audio], 'unsupported', /holds AMR/],
    [[desc('wxyz', FORMAT), audio], 'unsupported', /"wxyz"/],
    [[desc('opus', { ...FORMAT, channels: 6 }), table, audio], 'unsupported', /6 channels of Opus/],
    [[head[0], table, audio], 'invalid-data', /no kuki chunk/],
    [[pcm({ bits: 16 }), audio], 'invalid-data', /16 bits in packets of 1 bytes/],
    [[pcm({ channels: 0 }), audio], 'invalid-data', /0 channels/],
    [[audio], 'invalid-data', /no desc chunk/],
    [head, 'invalid-data', /no data chunk/],
  ])('a file that cannot be read says why (%#)', (chunks, code, pattern) =>
    expectRejection(decodeAudio(caf(...chunks)), code, pattern),
  );
});

describe('metadata', () => {
  const described = [
    info({
      title: 'Één',
      'track number': '3/9',
      year: '1999',
      comments: 'Hi',
      'nominal bit rate': '9',
      mood: 'calm',
    }),
    ...markers([
      { frame: 4000, name: 'Später', type: 'tbeg' },
      { frame: 100, name: 'Loop', type: 'slbg' },
      { frame: 0 },
    ]),
  ];
  const tags = { TITLE: 'Één', TRACKNUMBER: '3', TRACKTOTAL: '9', DATE: '1999', COMMENT: 'Hi', MOOD: 'calm' };
  const samples = data([new Uint8Array(8000)]);

  test('tags and markers are read on either side of the audio', async () => {
    for (const source of [trickle(caf(pcm(), ...described, samples)), caf(pcm(), samples, ...described)]) {
      const { info } = await openAudio(source);
      expect(info.tags).toEqual(tags);
      expect(info.chapters).toMatchObject([
        { startSeconds: 0, title: '' },
        { startSeconds: 0.5, title: 'Später' },
      ]);
    }
    expect((await decodeAudio(trickle(caf(pcm(), samples, ...described)))).tags).toEqual(tags);
  });

  test('a second file after the first is not lost in silence', async () => {
    const reader = await openAudio(trickle(Buffer.concat(range(2, () => caf(pcm(), samples)))));
    await chunksOf(reader);
    expect(reader.warnings).toEqual([expect.stringMatching(/goes on/)]);
  });
});
