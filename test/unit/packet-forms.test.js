// What every decoder and container takes as a packet: any form of bytes, several in a row, or a loss of any length.

import { runInNewContext } from 'node:vm';
import { CeltDecoder, CeltEncoder } from 'timbrel/celt';
import { Lc3Config, Lc3Decoder, Lc3Encoder } from 'timbrel/lc3';
import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import * as ogg from 'timbrel/ogg';
import { frameOpusPacket, OpusDecoder, OpusEncoder, OpusPacketReader } from 'timbrel/opus';
import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import * as rtp from 'timbrel/rtp';
import { DecoderStream } from 'timbrel/streams';
import * as theora from 'timbrel/theora';
import { VorbisDecoder, VorbisEncoder } from 'timbrel/vorbis';
import { describe, expect, test } from 'vitest';
import { expectError, expectSame, join, range, synthesize } from '../support/signals.js';
import { film } from '../support/video.js';

function codec(Encoder, Decoder, options) {
  const encoder = new Encoder(options);
  const packets = encoder.push(range(encoder.channels, (i) => synthesize(encoder.sampleRate, 0.4, i + 1)));
  const create = (form = (bytes) => bytes) =>
    new Decoder(encoder.headers ? { headers: encoder.headers.map(form) } : options);
  return { options, packets, create };
}
const stereo = { sampleRate: 48000, channels: 2 };
const CODECS = {
  lc3: codec(Lc3Encoder, Lc3Decoder, { sampleRate: 16000, packetBytes: 40 }),
  'stereo lc3': codec(Lc3Encoder, Lc3Decoder, { ...stereo, packetBytes: 241 }),
  lc3plus: codec(Lc3plusEncoder, Lc3plusDecoder, { ...stereo, packetBytes: 120 }),
  'protected lc3plus': codec(Lc3plusEncoder, Lc3plusDecoder, {
    ...stereo,
    packetBytes: 200,
    protectionMode: 3,
  }),
  celt: codec(CeltEncoder, CeltDecoder, { ...stereo, frameSize: 480, bitrate: 96_000, packetBytes: 120 }),
  qcelp: codec(QcelpEncoder, QcelpDecoder, {}),
  opus: codec(OpusEncoder, OpusDecoder, stereo),
  vorbis: codec(VorbisEncoder, VorbisDecoder, stereo),
};
const WITH_SIZE = Object.keys(CODECS).slice(0, 5);

describe.each(
  Object.entries({
    'an ArrayBuffer': (bytes) => Uint8Array.from(bytes).buffer,
    'a DataView of a part': (bytes) =>
      new DataView(Uint8Array.of(9, 9, 9, ...bytes, 9).buffer, 3, bytes.length),
    'a SharedArrayBuffer': (bytes) => {
      const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
      shared.set(bytes);
      return shared.buffer;
    },
    'a DataView of another realm': (bytes) =>
      runInNewContext('new DataView(Uint8Array.from(bytes).buffer)', { bytes }),
  }),
)('%s does what a Uint8Array does', (_, form) => {
  const expectAlike = (use) => expect(use(form)).toEqual(use((bytes) => bytes));
  const { packets } = CODECS.opus;

  test.each(Object.keys(CODECS))('in the decoder of %s', (name) => {
    const withLoss = [...CODECS[name].packets.slice(0, 6), new Uint8Array(0)];
    expectAlike((as) => {
      const [decoder, other] = range(2, () => CODECS[name].create(as));
      const target = new Int16Array(2048);
      return withLoss.map((packet) => [
        decoder.decode(as(packet)),
        decoder.concealed,
        other.decodeInto(as(packet), target),
        target.slice(),
      ]);
    });
  });

  test("in LC3's streams and separate channels", () => {
    const { options, packets, create } = CODECS['stereo lc3'];
    expectAlike((as) => create().decode(new Lc3Config(options).split(as(packets[3])).map(as)));
    for (const { create, packets } of [CODECS.lc3, CODECS.lc3plus])
      expectAlike((as) => create().push(as(join(packets.slice(0, 3)))));
  });

  test('in Theora', () => {
    const encoder = new theora.TheoraEncoder({ width: 48, height: 32, frameRate: 25 });
    const coded = film({ width: 48, height: 32 }, 3)
      .flatMap((frame) => encoder.encode(frame))
      .map(({ data }) => data);
    expectAlike((as) => {
      const decoder = new theora.TheoraDecoder({ headers: encoder.headers.map(as) });
      return [
        theora.readTheoraInfo(as(encoder.headers[0])),
        theora.isTheoraHeader(as(encoder.headers[0])),
        coded.map((packet) => [theora.isTheoraKeyFrame(as(packet)), decoder.decode(as(packet))]),
      ];
    });
  });

  test('in Ogg and in framings', () => {
    expectAlike((as) => {
      const muxer = new ogg.OggOpusMuxer({ channels: 2, serial: 1 });
      const file = join([...packets.map((packet) => muxer.write(as(packet))), muxer.end()]);
      const read = new ogg.OggDemuxer().push(as(file));
      const skeleton = ogg.encodeSkeleton([
        { serial: 1, headerPackets: 2, granuleRate: [48000, 1], fields: { 'Content-Type': 'audio/opus' } },
      ]);
      const framed = frameOpusPacket(as(packets[1]), { framing: 'self-delimited' });
      return [
        read,
        new ogg.OggPageReader().push(as(file)),
        ogg.identifyOggStream(as(read[0].data)),
        new ogg.OggStreamWriter({ serial: 1 }).write(as(packets[0]), 0),
        ogg.decodeSkeleton(skeleton.map(as)),
        new OpusPacketReader({ framing: 'self-delimited' }).push(as(framed)),
      ];
    });
  });

  test('in RTP', () => {
    expectAlike((as) => {
      const packetizer = new rtp.RtpPacketizer({ codec: 'opus', ssrc: 1, sequence: 1, timestamp: 1 });
      const datagrams = packets.flatMap((packet) => packetizer.push(as(packet)));
      const buffer = new rtp.JitterBuffer({ codec: 'opus', decoder: CODECS.opus.create() });
      for (const [i, datagram] of datagrams.entries()) buffer.push(as(datagram), 20 * i);
      const first = rtp.decodeRtpPacket(as(datagrams[0]));
      return [
        buffer.stats,
        rtp.encodeRtpPacket({ ...first, payload: as(first.payload) }),
        new rtp.RtpDepacketizer({ codec: 'opus' }).push(as(datagrams[1])),
      ];
    });
  });

  test('in a DecoderStream', async () => {
    const stream = ReadableStream.from(packets.map(form)).pipeThrough(
      new DecoderStream(CODECS.opus.create()),
    );
    const [decoder, decoded] = [CODECS.opus.create(), []];
    for await (const samples of stream) decoded.push(samples);
    expectSame(join(decoded), join(packets.map((packet) => decoder.decode(packet))));
  });
});

test.each(Object.keys(CODECS))('%s takes no samples for a packet', (name) => {
  for (const Samples of [Int16Array, Float32Array])
    expectError(() => CODECS[name].create().decode(new Samples(60)), 'invalid-argument', /DataView/);
});

/** Checks one call against the interleaved floats that it has to give, in each layout of a target. */
function expectInEachLayout(create, packet, options, expected) {
  const { channels } = create();
  const frames = expected.length / channels;
  expectSame(create().decode(packet, options), expected);
  const planes = range(channels, () => new Float32Array(frames + 1).fill(7));
  expect(create().decodeInto(packet, planes, options)).toBe(frames);
  const wide = new Float32Array(3 * frames + 3).fill(7);
  expect(create().decodeInto(packet, wide, { ...options, stride: 3 })).toBe(frames);
  const sample = (frame, channel) =>
    frame < frames && channel < channels ? expected[frame * channels + channel] : 7;
  for (const [channel, plane] of planes.entries())
    expectSame(
      plane,
      plane.map((_, i) => sample(i, channel)),
    );
  expectSame(
    wide,
    wide.map((_, i) => sample(Math.floor(i / 3), i % 3)),
  );
}

describe('packets in a row', () => {
  test.each(WITH_SIZE)('%s decodes them all when it has packetBytes', (name) => {
    const { packets, create } = CODECS[name];
    for (const count of [2, 5, 30]) {
      const [some, single] = [packets.slice(0, count), create()];
      expectInEachLayout(create, join(some), {}, join(some.map((packet) => single.decode(packet))));
    }
    const [decoder, single] = [create(), create()];
    const shorts = () => new Int16Array(decoder.frameSize * decoder.channels);
    const [all, apart] = [join(range(5, shorts)), range(5, shorts)];
    expectError(
      () => decoder.decodeInto(join(packets.slice(0, 5)), shorts()),
      'invalid-argument',
      /at least/,
    );
    decoder.decodeInto(join(packets.slice(0, 5)), all);
    for (const [i, target] of apart.entries()) single.decodeInto(packets[i], target);
    expectSame(all, join(apart));
  });

  test('the channels of LC3 may come apart, and one may be lost', () => {
    const { options, packets, create } = CODECS['stereo lc3'];
    const frames = packets.slice(0, 5).map((packet) => new Lc3Config(options).split(packet));
    const [left, right] = [0, 1].map((channel) => join(frames.map((pair) => pair[channel])));
    expectSame(create().decode([left, right]), create().decode(join(packets.slice(0, 5))));
    const single = create();
    expectSame(create().decode([null, right]), join(frames.map(([, frame]) => single.decode([null, frame]))));
    expectError(() => create().decode([left, frames[0][1]]), 'invalid-data', /5 frames, and another 1/);
  });

  test('one damaged packet among them sets concealed', () => {
    const { packets, create } = CODECS.lc3;
    const decoder = create();
    decoder.decode(join([packets[0], new Uint8Array(40).fill(255), packets[2]]));
    expect(decoder.concealed).toBe(true);
  });

  test.each([
    [Lc3Encoder, Lc3Decoder],
    [Lc3plusEncoder, Lc3plusDecoder],
  ])('a larger packet stays one where nothing says otherwise', (Encoder, Decoder) => {
    const mono = { sampleRate: 16000 };
    const [double, other] = [80, 90].map(
      (size) => codec(Encoder, Decoder, { ...mono, packetBytes: size }).packets[4],
    );
    const plain = (packet) => new Decoder(mono).decode(packet);
    expectSame(new Decoder({ ...mono, bitrate: 32_000 }).decode(double), plain(double));
    expectSame(new Decoder({ ...mono, packetBytes: 40 }).decode(other), plain(other));
    expectSame(new Decoder({ ...mono, packetBytes: 40 }).decode(double, { frames: 160 }), plain(double));
  });

  test('a frame of RTP is always one packet', () => {
    const options = { codec: 'lc3plus', sampleRate: 16000, frameDurationMs: 10 };
    const { packets } = codec(Lc3plusEncoder, Lc3plusDecoder, { sampleRate: 16000, packetBytes: 80 });
    const [stated, plain] = [40, undefined].map((packetBytes) => {
      const packetizer = new rtp.RtpPacketizer(options);
      const decoder = new Lc3plusDecoder({ sampleRate: 16000, packetBytes });
      const buffer = new rtp.JitterBuffer({ codec: 'lc3plus', decoder });
      return packets.map((packet, i) => {
        for (const datagram of packetizer.push(packet)) buffer.push(datagram, 10 * i);
        const target = new Float32Array(160);
        buffer.readInto(target, 10 * i);
        return target;
      });
    });
    expect(join(plain).some((sample) => sample !== 0)).toBe(true);
    expectSame(join(stated), join(plain));
  });
});

test.each([...WITH_SIZE, 'qcelp', 'vorbis'])('%s conceals as many frames as were lost', (name) => {
  const started = () => {
    const decoder = CODECS[name].create();
    for (const packet of CODECS[name].packets.slice(0, 9)) decoder.decode(packet);
    return decoder;
  };
  const single = started();
  const losses = range(30, () => single.decode(null));
  const size = losses[0].length / single.channels;
  expect(losses[0].some((sample) => sample !== 0)).toBe(true);
  for (const frames of [0, 1, size, 3 * size, 20 * size + 7]) {
    const expected = join(losses).slice(0, frames * single.channels);
    expectInEachLayout(started, null, { frames }, expected);
  }
  for (const frames of [-1, 1.5, '160', 61 * single.sampleRate])
    expectError(() => single.decode(null, { frames }), 'invalid-argument', /frames must be/);
});
