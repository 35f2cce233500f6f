// What comes from a network: RTP, the messages of a call, and the bytes of a radio stream.

import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import { JitterBuffer, RtpDepacketizer, RtpPacketizer } from 'timbrel/rtp';
import { decodeControl, encodeControl } from '../../../dist/src/cli/commands/call/messages.js';
import { addressIn } from '../../../dist/src/cli/commands/call/stun.js';
import { MpegFrameReader } from '../../../dist/src/formats/mpeg/frames.js';
import { withoutTitles } from '../../../dist/src/radio/sources/icy.js';
import { attempt, insistFinite, withObject } from '../expectations.js';
import { fromFfmpeg, sound } from '../material.js';
import { mutate, mutateList, skewed } from '../mutate.js';

const CODECS = {
  opus: [OpusEncoder, OpusDecoder],
  qcelp: [QcelpEncoder, QcelpDecoder],
  lc3plus: [Lc3plusEncoder, Lc3plusDecoder],
};
const STREAMS = [
  ['opus', { sampleRate: 16000, application: 'voip', fec: true, packetLossPercent: 20 }],
  ['opus', { sampleRate: 48000, channels: 2, frameDurationMs: 5 }],
  ['qcelp', { sampleRate: 8000 }],
  ['qcelp', { sampleRate: 8000 }, { framesPerPacket: 3, interleave: 2 }],
  ['lc3plus', { sampleRate: 16000 }, { framesPerPacket: 2 }],
  ['lc3plus', { sampleRate: 48000 }, { maxPacketBytes: 64 }],
];
const STATE = encodeControl({
  type: 'state',
  id: 'a',
  nick: 'b',
  ticket: 'c',
  lossPercent: 1,
  members: [['d', 'e', '::1', 1]],
});
const STUN = Buffer.from(`0101000c2112a442${'0'.repeat(24)}002000080001a147e112a643`, 'hex');
const TITLED = Buffer.from(`${'x'.repeat(20)}\x01StreamTitle='a';`.repeat(5));
const frames = fromFfmpeg('-f adts', '-id3v2_version 0 -f mp3');

export const live = {
  material: (random) =>
    STREAMS.map(([codec, format, packing]) => {
      const encoder = new CODECS[codec][0](format);
      const packetizer = new RtpPacketizer({
        codec,
        ssrc: 1,
        sequence: 65530,
        timestamp: 2 ** 32 - 2000,
        ...packing,
      });
      const datagrams = encoder
        .push(sound(random, format, 30 * encoder.frameSize))
        .flatMap((packet) => packetizer.push(packet));
      return { codec, format: { sampleRate: format.sampleRate, channels: format.channels }, datagrams };
    }),
  async run(random, { codec, format }, other) {
    const datagrams = mutateList(random, other.datagrams);
    const depacketizer = new RtpDepacketizer({ codec });
    for (const datagram of datagrams) attempt(() => depacketizer.push(datagram));
    withObject(
      () => new CODECS[codec][1](format),
      (decoder) => {
        const buffer = new JitterBuffer({ codec, decoder });
        let now = 0;
        for (const datagram of datagrams) {
          buffer.push(datagram, now);
          const block = new Float32Array(2 * skewed(random, format.sampleRate / 20));
          now += skewed(random, 200);
          buffer.readInto(block, now);
          insistFinite(block);
        }
      },
    );
    decodeControl(mutate(random, STATE));
    addressIn(mutate(random, STUN));
    for (const stream of frames) attempt(() => new MpegFrameReader().push(mutate(random, stream)));
    for await (const _ of withoutTitles(random.cut(mutate(random, TITLED), 90), 20, () => {}));
  },
};
