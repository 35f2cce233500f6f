import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { encodeAudio } from 'timbrel';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import { decodeRtpPacket, JitterBuffer, RtpDepacketizer, RtpPacketizer } from 'timbrel/rtp';
import { describe, expect, test } from 'vitest';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { packetsOf } from '../support/ogg.js';
import { asArray, missing } from '../support/peers.js';
import { launch, udpSocket } from '../support/processes.js';
import { join, peakOf, snrDb, synthesize } from '../support/signals.js';

const path = scratchFolder();

/** ffmpeg also takes the port after it, for RTCP. */
async function freePorts() {
  for (;;) {
    const [first, second] = [createSocket('udp4'), createSocket('udp4')];
    await once(first.bind(0, '127.0.0.1'), 'listening');
    const { port } = first.address();
    const isFree = await once(second.bind(port + 1, '127.0.0.1'), 'listening').catch(() => false);
    await Promise.all([first, second].map((socket) => once(socket.close(), 'close')));
    if (isFree) return port;
  }
}

/** Collects what ffmpeg sends to `url`. */
async function receiver() {
  const [socket, control] = [await udpSocket(), await udpSocket()];
  const datagrams = [];
  socket.on('message', (bytes) => datagrams.push(bytes));
  const url = `rtp://127.0.0.1:${socket.address().port}?rtcpport=${control.address().port}&localaddr=127.0.0.1`;
  return { datagrams, url };
}

describe.skipIf(missing('ffmpeg'))('RTP with ffmpeg, on loopback', () => {
  test("ffmpeg's Opus gives the packets of its file, and their audio", async () => {
    const file = await encodeAudio(music(48000, 2, 2), { format: 'opus' });
    writeFileSync(path('in.opus'), file);
    const { datagrams, url } = await receiver();
    expect(
      await launch('ffmpeg', ['-v', 'error', '-re', '-i', path('in.opus'), '-c', 'copy', '-f', 'rtp', url])
        .exit,
    ).toBe(0);
    const packets = packetsOf(file).slice(2);
    const depacketizer = new RtpDepacketizer({ codec: 'opus' });
    await expect.poll(() => datagrams.length).toBe(packets.length);
    expect(datagrams.flatMap((bytes) => depacketizer.push(bytes)).map(({ data }) => data)).toEqual(packets);

    const [decoder, plain] = [0, 1].map(() => new OpusDecoder({ sampleRate: 48000, channels: 2 }));
    const buffer = new JitterBuffer({
      codec: 'opus',
      decoder,
      minDelayMs: 100,
      payloadType: decodeRtpPacket(datagrams[0]).payloadType,
    });
    const blocks = datagrams.map((bytes, i) => {
      const block = new Float32Array(1920);
      buffer.push(bytes, 20 * i);
      buffer.readInto(block, 20 * i);
      return block;
    });
    expect(join(blocks.slice(5))).toEqual(join(packets.slice(0, -5).map((packet) => plain.decode(packet))));
  });

  test.each([
    ['pcm_mulaw', 8000],
    ['pcm_alaw', 8000],
    ['g722', 16000],
    ['pcm_s16be', 8000],
    ['aac', 48000],
    ['mp2', 48000],
  ])("ffmpeg's %s is not played as Opus", async (codec, sampleRate) => {
    writeFileSync(path('in.wav'), await encodeAudio(music(48000, 1, 2), { format: 'wav' }));
    const { datagrams, url } = await receiver();
    const coding = ['-c:a', codec, '-ar', sampleRate, '-pkt_size', 172 + 600 * Number(sampleRate === 48000)];
    const input = ['-v', 'error', '-readrate', 4, '-i', path('in.wav')];
    expect(await launch('ffmpeg', [...input, ...coding, '-f', 'rtp', url]).exit).toBe(0);
    await expect.poll(() => datagrams.length).toBeGreaterThan(20);
    const buffer = new JitterBuffer({ codec: 'opus', decoder: new OpusDecoder({ sampleRate: 48000 }) });
    const block = new Float32Array(960);
    for (const [i, bytes] of datagrams.entries()) {
      buffer.push(bytes, 20 * i);
      buffer.readInto(block, 20 * i);
      expect(peakOf(block), `block ${i}`).toBe(0);
    }
  });

  test.each([
    [
      'opus',
      {},
      'opus/48000/2',
      () => [
        new OpusEncoder({ sampleRate: 48000, channels: 2 }),
        new OpusDecoder({ sampleRate: 48000, channels: 2 }),
      ],
    ],
    [
      'qcelp',
      { framesPerPacket: 3, interleave: 2 },
      'QCELP/8000',
      () => [new QcelpEncoder(), new QcelpDecoder()],
    ],
  ])('ffmpeg plays our %s', async (codec, options, name, create) => {
    const [encoder, decoder] = create();
    const packetizer = new RtpPacketizer({ codec, sequence: 65500, ...options });
    const port = await freePorts();
    const type = packetizer.payloadType;
    writeFileSync(
      path('in.sdp'),
      `v=0\nc=IN IP4 127.0.0.1\nm=audio ${port} RTP/AVP ${type}\na=rtpmap:${type} ${name}\n`,
    );
    const input = [
      '-protocol_whitelist',
      'file,rtp,udp',
      '-localaddr',
      '127.0.0.1',
      '-c:a',
      codec === 'opus' ? 'libopus' : codec,
      '-request_sample_fmt',
      'flt',
      '-analyzeduration',
      1,
      '-i',
      path('in.sdp'),
    ];
    const ffmpeg = launch('ffmpeg', [
      '-v',
      'verbose',
      '-y',
      ...input,
      '-t',
      2,
      '-f',
      'f32le',
      path('out.raw'),
    ]);
    await ffmpeg.says(/jitter buffer/);
    await setTimeout(200);
    const socket = await udpSocket();
    const packets = encoder.push(synthesize(encoder.sampleRate * encoder.channels, 4).map((x) => x / 2));
    for (const datagram of packets.flatMap((packet) => packetizer.push(packet))) {
      socket.send(datagram, port, '127.0.0.1');
      await setTimeout(4);
    }
    expect(await ffmpeg.exit).toBe(0);
    const theirs = asArray(Float32Array, readFileSync(path('out.raw')));
    const ours = join(packets.map((packet) => decoder.decode(packet)));
    expect(theirs.length).toBe(2 * encoder.sampleRate * encoder.channels);
    // ffmpeg's QCELP has a post-filter of its own.
    expect(snrDb(theirs, ours.subarray(0, theirs.length))).toBeGreaterThan(codec === 'opus' ? 80 : 10);
  });
});
