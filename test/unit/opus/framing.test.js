import { frameOpusPacket, OpusEncoder, OpusPacketReader, opus_packet_pad } from 'timbrel/opus';
import { expect, test } from 'vitest';
import { expectError, join, range, seeded, synthesize } from '../../support/signals.js';

const random = seeded(15);
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const bytesOf = (text) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'));

test.each([
  ['u16be', '012c'],
  ['u16le', '2c01'],
  ['u32be', '0000012c'],
  ['u32le', '2c010000'],
  ['varint', '822c'],
])('%s puts %s before 300 bytes', (framing, prefix) => {
  expect(hex(frameOpusPacket(new Uint8Array(300), { framing }))).toBe(prefix + '00'.repeat(300));
});

test.each([
  ['code 0', 'f8 aabb', 'f8 02 aabb'],
  ['code 1', 'f9 aabb ccdd', 'f9 02 aabb ccdd'],
  ['code 2', 'fa 01 aa bbcc', 'fa 01 02 aa bbcc'],
  ['code 3 with equal frames and padding', 'fb 43 02 aa bb cc 0000', 'fb 43 02 01 aa bb cc 0000'],
  ['code 3 with unequal frames', 'fb 83 01 00 aa bbcc', 'fb 83 01 00 02 aa bbcc'],
  ['a frame of 253 bytes', `f8 ${'aa'.repeat(253)}`, `f8 fd00 ${'aa'.repeat(253)}`],
])("self-delimited %s is as in the RFC's appendix", (_, packet, delimited) => {
  expect(frameOpusPacket(bytesOf(packet), { framing: 'self-delimited' })).toEqual(bytesOf(delimited));
  expect(new OpusPacketReader({ framing: 'self-delimited' }).push(bytesOf(delimited))).toEqual([
    bytesOf(packet),
  ]);
});

test.each(['self-delimited', 'u8', 'u16be', 'u16le', 'u32be', 'u32le', 'varint'])(
  '%s is read from chunks cut anywhere',
  (framing) => {
    for (const channels of [1, 6]) {
      const encoder = new OpusEncoder({
        sampleRate: 48000,
        channels,
        maxPacketBytes: framing === 'u8' ? 255 : undefined,
      });
      const packets = range(40, (seed) => {
        Object.assign(encoder, {
          frameDurationMs: random.pick([5, 20, 40, 120]),
          bitrate: random.pick([12_000, 200_000]),
          vbr: random() < 0.5,
        });
        return encoder.encode(synthesize(encoder.frameSize * channels, 1, seed));
      });
      if (channels === 1 && framing !== 'u8') {
        packets.push(join([packets[0], new Uint8Array(700)]));
        expect(opus_packet_pad(packets[40], packets[0].length, packets[40].length)).toBe(0);
      }
      const options = { framing, streams: encoder.config.streams };
      const stream = join(packets.map((packet) => frameOpusPacket(packet, options)));
      for (const longest of [2, 2000]) {
        const reader = new OpusPacketReader(options);
        expect(
          random
            .cut(stream, longest)
            .flatMap((chunk) => reader.push(chunk))
            .map(hex),
        ).toEqual(packets.map(hex));
        expect(reader.pendingBytes).toBe(0);
      }
    }
  },
);

test('bytes that cannot be framing are refused, after the packets before them', () => {
  const reader = new OpusPacketReader({ framing: 'u32be' });
  expect(reader.push(bytesOf('00000001 f8 7fffffff'))).toEqual([bytesOf('f8')]);
  expectError(() => reader.push(new Uint8Array(0)), 'invalid-data', /u32be/);
  reader.reset();
  expect(reader.push(bytesOf('00000000'))).toEqual([new Uint8Array(0)]);
  expectError(() => new OpusPacketReader({ framing: 'varint' }).push(bytesOf('ffffffff')), 'invalid-data');
  expectError(
    () => new OpusPacketReader({ framing: 'self-delimited' }).push(bytesOf('fb00')),
    'invalid-data',
  );
  expectError(
    () => frameOpusPacket(new Uint8Array(256), { framing: 'u8' }),
    'invalid-argument',
    /at most 255/,
  );
  expectError(() => frameOpusPacket(bytesOf('f9aa'), { framing: 'self-delimited' }), 'invalid-data');
});
