import { OpusEncoder } from 'timbrel/opus';
import { decodeRtpPacket, encodeRtpPacket, RtpDepacketizer, RtpPacketizer } from 'timbrel/rtp';
import { describe, expect, test } from 'vitest';
import { expectError, range, synthesize } from '../../support/signals.js';

const bytes = (hex) => new Uint8Array(Buffer.from(hex.replaceAll(' ', ''), 'hex'));
const START = { ssrc: 9, sequence: 65535, timestamp: 2 ** 32 - 160 };
const wrap = (payload) => encodeRtpPacket({ ...START, payloadType: 96, payload });

describe('packets', () => {
  test('all fields lie where RFC 3550 has them', () => {
    const packet = {
      payloadType: 111,
      marker: true,
      sequence: 0x1234,
      timestamp: 0xfedcba98,
      ssrc: 0x80000001,
      csrcs: [5, 6],
      extension: { profile: 0xbede, data: bytes('10aa0000') },
      payload: bytes('010203'),
    };
    const wire = '92ef1234 fedcba98 80000001 00000005 00000006 bede0001 10aa0000 010203';
    expect(encodeRtpPacket(packet)).toEqual(bytes(wire));
    expect(decodeRtpPacket(bytes(wire))).toEqual(packet);
    expect(decodeRtpPacket(bytes(`b${wire.slice(1)} 000003`))).toEqual(packet);
  });

  test.each([
    ['806f0001 00000002', /8 bytes/],
    ['406f0001 00000002 00000003', /version 1/],
    ['80c80006 00000002 00000003', /RTCP/],
    ['816f0001 00000002 00000003', /shorter/],
    ['906f0001 00000002 00000003 bede', /shorter/],
    ['a06f0001 00000002 00000003 0105', /shorter/],
    ['a06f0001 00000002 00000003 0100', /shorter/],
  ])('%s is refused', (hex, message) => {
    expectError(() => decodeRtpPacket(bytes(hex)), 'invalid-data', message);
  });
});

describe('payloads', () => {
  test('Opus counts at 48 kHz, sends nothing in a pause, and marks its end', () => {
    const encoder = new OpusEncoder({ sampleRate: 16000, dtx: true, application: 'voip' });
    const sound = synthesize(16000, 1);
    const coded = [sound, new Float32Array(32000), sound].flatMap((pcm) => encoder.push(pcm));
    const packetizer = new RtpPacketizer({ codec: 'opus', ...START });
    const sent = coded.flatMap((packet) => packetizer.push(packet)).map(decodeRtpPacket);
    expect(sent.length).toBeLessThan(130);
    for (const [i, { sequence, timestamp, marker, payload }] of sent.entries()) {
      expect(sequence).toBe((65535 + i) % 65536);
      expect(payload).toEqual(coded[((timestamp + 160) % 2 ** 32) / 960]);
      expect(marker).toBe(i === 0 || (timestamp - sent[i - 1].timestamp) >>> 0 > 960);
    }
    packetizer.skip(100);
    expect(decodeRtpPacket(packetizer.push(coded[0])[0])).toMatchObject({
      marker: true,
      timestamp: 205 * 960 - 160,
    });
    expectError(() => packetizer.push(bytes('03')), 'invalid-data', /no Opus packet/);
  });

  test('QCELP is bundled and interleaved as in RFC 2658', () => {
    const frames = range(8, (i) => Uint8Array.of(1, i, i, 0));
    const packetizer = new RtpPacketizer({ codec: 'qcelp', framesPerPacket: 2, interleave: 2, ...START });
    const sent = [...frames.flatMap((frame) => packetizer.push(frame)), ...packetizer.flush()];
    expect(
      sent
        .map(decodeRtpPacket)
        .map(({ payloadType, timestamp, payload, marker }) => [payloadType, marker, timestamp, payload]),
    ).toEqual(
      [
        [2 ** 32 - 160, '10 01000000 01030300'],
        [0, '11 01010100 01040400'],
        [160, '12 01020200 01050500'],
        [800, '10 01060600 00'],
        [960, '11 01070700 00'],
        [1120, '12 00 00'],
      ].map(([timestamp, hex]) => [12, false, timestamp, bytes(hex)]),
    );
    const depacketizer = new RtpDepacketizer({ codec: 'qcelp' });
    expect(depacketizer.push(sent[0])).toEqual([
      { data: frames[0], timestamp: 2 ** 32 - 160, duration: 160 },
      { data: frames[3], timestamp: 320, duration: 160 },
    ]);
    for (const hex of ['30 00', '0a 00', '00 0500000000000000', '00 0100', '00', `00 ${'00'.repeat(11)}`])
      expectError(() => depacketizer.push(wrap(bytes(hex))), 'invalid-data', /no qcelp/);
  });

  test('a pause leaves out whole frames and loses no time, and no bundle of QCELP is short', () => {
    const packetizer = new RtpPacketizer({ codec: 'qcelp', framesPerPacket: 3, timestamp: 0 });
    const talk = (frames) => range(frames).flatMap(() => packetizer.push(Uint8Array.of(1, 0, 0, 0)));
    const mute = (times) => range(times).flatMap(() => packetizer.skip(7));
    const sent = [...talk(4), ...mute(20), ...talk(3), ...mute(40), ...talk(3)];
    const depacketizer = new RtpDepacketizer({ codec: 'qcelp' });
    expect(sent.map((packet) => depacketizer.push(packet).map(({ timestamp }) => timestamp / 160))).toEqual([
      [0, 1, 2],
      [3, 4, 5],
      [11, 12, 13],
      [28, 29, 30],
    ]);
  });

  test('LC3plus bundles frames of one size, and cuts a large one into fragments', () => {
    const format = { codec: 'lc3plus', frameDurationMs: 2.5 };
    const frames = [40, 40, 40, 30, 200, 30].map((size, i) => Uint8Array.from(range(size, (at) => at + i)));
    const packetizer = new RtpPacketizer({
      ...format,
      framesPerPacket: 6,
      maxPacketBytes: 100,
      timestamp: 0,
    });
    const sent = frames.flatMap((frame) => packetizer.push(frame));
    expect(
      sent.map(decodeRtpPacket).map(({ timestamp, payload }) => [timestamp, payload[0], payload.length]),
    ).toEqual([
      [0, 2, 81],
      [480, 1, 41],
      [720, 1, 31],
      [960, 0xc3, 88],
      [960, 0x82, 88],
      [960, 0xa1, 27],
      [1200, 1, 31],
    ]);
    const depacketizer = new RtpDepacketizer(format);
    const received = sent.toReversed().flatMap((packet) => depacketizer.push(packet));
    expect(received.sort((a, b) => a.timestamp - b.timestamp)).toEqual(
      frames.map((data, i) => ({ data, timestamp: 240 * i, duration: 240 })),
    );
    expectError(() => depacketizer.push(wrap(bytes('02 010203'))), 'invalid-data');
    expectError(() => new RtpPacketizer({ ...format, sampleRate: 44100 }), 'unsupported');
  });
});

test('a payload type that RFC 5761 keeps for RTCP is refused', () => {
  const make = (payloadType) => new RtpPacketizer({ codec: 'opus', payloadType });
  for (const payloadType of [64, 95]) expectError(() => make(payloadType), 'invalid-argument');
  expect([63, 96].map((payloadType) => make(payloadType).payloadType)).toEqual([63, 96]);
});
