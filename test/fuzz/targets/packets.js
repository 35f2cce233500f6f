// The decoders of packets.

import { CELTHeader, CeltDecoder, CeltEncoder, celt_header_from_packet } from 'timbrel/celt';
import { fromLeAudioConfig, Lc3Decoder, Lc3Encoder, toLeAudioConfig } from 'timbrel/lc3';
import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import * as opusApi from 'timbrel/opus';
import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import { VorbisDecoder, VorbisEncoder } from 'timbrel/vorbis';
import { packetsOf } from '../../support/ogg.js';
import { range } from '../../support/signals.js';
import { randomHeaders, randomPackets } from '../../support/vorbis-stream.js';
import { attempt, insistFinite, withObject } from '../expectations.js';
import { corpus, sound } from '../material.js';
import { mutate, mutateList, scribble } from '../mutate.js';

const { frameOpusPacket, OpusDecoder, OpusEncoder, OpusPacketReader } = opusApi;
const RATES = [8000, 16000, 24000, 32000, 44100, 48000, 96000];

/** Streams of 12 frames. Settings that do not go together are drawn again. */
function streams(random, Encoder, count, draw, vary = () => {}) {
  const made = [];
  while (made.length < count) {
    const options = draw();
    withObject(
      () => new Encoder(options),
      (encoder) => {
        attempt(() => vary(encoder));
        const packets = encoder.push(
          sound(random, { ...options, sampleRate: encoder.sampleRate }, 12 * encoder.frameSize),
        );
        made.push({ options: Encoder === OpusEncoder ? encoder.config : options, packets });
      },
    );
  }
  return made;
}

/** Keeps the size half of the time, as many codecs refuse most others at once. */
function damagePacket(random, packet) {
  if (random() < 0.5) return mutate(random, packet);
  const bytes = random() < 0.3 ? Buffer.from(random.bytes(packet.length)) : Buffer.from(packet);
  scribble(random, bytes);
  return bytes;
}

export function play(random, Decoder, options, packets, extra = () => undefined) {
  const lossShare = random.pick([0, 0.1, 0.5]);
  withObject(
    () => new Decoder(options),
    (decoder) => {
      for (const packet of mutateList(random, packets, damagePacket)) {
        while (random() < lossShare) insistFinite(attempt(() => decoder.decode(null)));
        insistFinite(attempt(() => decoder.decode(packet, extra())));
      }
    },
  );
}

const lc3Options = (random, durations) => ({
  sampleRate: random.pick(RATES),
  channels: random.int(1, 2),
  frameDurationMs: random.pick(durations),
  highResolution: random() < 0.3,
});
const anySize = (random) => (encoder) => {
  encoder.packetBytes = encoder.channels * random.int(20, random.pick([80, 200, 625]));
};

export const lc3 = {
  material: (random) =>
    streams(random, Lc3Encoder, 150, () => lc3Options(random, [2.5, 5, 7.5, 10]), anySize(random)),
  run(random, { options }, { packets }) {
    const pcmSampleRate = random.pick([undefined, undefined, 48000, 96000]);
    play(random, Lc3Decoder, { ...options, pcmSampleRate }, packets);
    attempt(() => fromLeAudioConfig(mutate(random, toLeAudioConfig({ sampleRate: 48000, channels: 2 }))));
  },
};

export const lc3plus = {
  material: (random) =>
    streams(
      random,
      Lc3plusEncoder,
      300,
      () => ({
        ...lc3Options(random, [1.25, 2.5, 5, 7.5, 10]),
        protectionMode: random.pick([0, 0, 0, 1, 2, 3, 4]),
      }),
      anySize(random),
    ),
  run: (random, { options }, { packets }) =>
    play(random, Lc3plusDecoder, options, packets, () => ({ redundant: random() < 0.1 })),
};

export const qcelp = {
  material: (random) => streams(random, QcelpEncoder, 40, () => ({ reducedRateMode: random.int(0, 4) })),
  run: (random, { packets }, other) =>
    play(random, QcelpDecoder, { postfilter: random() < 0.8, pitchPrefilter: random() < 0.8 }, [
      ...packets,
      ...other.packets,
    ]),
};

export const celt = {
  material: (random) =>
    streams(random, CeltEncoder, 150, () => ({
      sampleRate: random.pick([32000, 44100, 48000, 96000, random.int(32000, 96000)]),
      channels: random.int(1, 2),
      frameSize: random.pick([64, 120, 256, 480, 512, 960, 1024, 2 * random.int(32, 512)]),
      bitrate: random.int(16_000, random.pick([100_000, 1_000_000])),
    })),
  run(random, { options }, { packets }) {
    play(random, CeltDecoder, options, packets);
    const header = mutate(random, Buffer.from('CELT    '.padEnd(60, '\x01')));
    celt_header_from_packet(header, header.length, new CELTHeader());
  },
};

export const opus = {
  material: (random) =>
    streams(random, OpusEncoder, 100, () => {
      const channels = random.pick([1, 1, 2, 2, 4]);
      return {
        sampleRate: random.pick([8000, 12000, 16000, 24000, 48000]),
        channels,
        mappingFamily: channels === 4 ? random.int(1, 3) : 0,
        frameDurationMs: random.pick([2.5, 5, 10, 20, 20, 40, 60]),
        application: random.pick(['voip', 'audio']),
        bitrate: channels * random.int(6000, random.pick([24_000, 250_000])),
        fec: true,
        packetLossPercent: random.pick([0, 20]),
      };
    }),
  run(random, { options, packets }, other) {
    const sampleRate = random.pick([8000, 16000, 48000]);
    play(random, OpusDecoder, { ...options, sampleRate }, [...packets, ...other.packets.slice(6)], () => ({
      fec: random() < 0.1,
    }));
    const framing = random.pick(['self-delimited', 'u8', 'u16be', 'u32le', 'varint']);
    const settings = { framing, streams: options.streams };
    const reader = new OpusPacketReader(settings);
    attempt(() =>
      reader.push(mutate(random, Buffer.concat(packets.map((packet) => frameOpusPacket(packet, settings))))),
    );
    const packet = mutate(random, packets[0]);
    opusApi.opus_packet_parse(
      packet,
      packet.length,
      new Uint8Array(1),
      [],
      new Int16Array(48),
      new Int32Array(1),
    );
    opusApi.opus_packet_has_lbrr(packet, packet.length);
  },
};

export const vorbis = {
  material(random) {
    const encoded = range(12, () => {
      const options = {
        sampleRate: random.pick([8000, 22050, 44100]),
        channels: random.pick([1, 2, 6]),
        quality: random.int(-1, 10),
      };
      const encoder = new VorbisEncoder(options);
      return [...encoder.headers, ...encoder.push(sound(random, options, 9000))];
    });
    const invented = range(30, () => {
      const format = {
        channels: random.int(1, 4),
        short: 64 << random.int(0, 2),
        long: 256 << random.int(0, 5),
        cut: true,
      };
      return [...randomHeaders(random, format), ...randomPackets(random, format, 6)];
    });
    const found = corpus('ogg/vorbis-libnogg', 'ogg/vorbis-xiph').map((file) => packetsOf(file).slice(0, 15));
    return [...encoded, ...invented, ...found.filter(({ length }) => length > 3)];
  },
  run(random, stream, other) {
    const headers = stream.slice(0, 3);
    const damaged = random.pick([0, 1, 2, 2, 2, 2, -1, -1]);
    if (damaged >= 0) headers[damaged] = damagePacket(random, headers[damaged]);
    play(random, VorbisDecoder, { headers }, other.slice(3, 15));
  },
};
