// Opus against the vectors of RFC 8251, and against Debian's libopus in both directions.

import { readFileSync } from 'node:fs';
import { createDecoder } from 'libopus-wasm';
import * as opus from 'timbrel/opus';
import { describe, expect, test } from 'vitest';
import { scratchFolder, timbrel } from '../support/cli.js';
import { parseDemoFile } from '../support/opus-demo-file.js';
import { libopus, libopusDecode, noLibopus } from '../support/opus-peer.js';
import { asArray, missing, shared, tool } from '../support/peers.js';
import {
  interleave,
  join,
  peakError,
  range,
  seeded,
  snrDb,
  synthesize,
  toInt16,
} from '../support/signals.js';

const { OpusDecoder, OpusEncoder } = opus;
const path = scratchFolder();
const random = seeded(13);
const absent = noLibopus || missing('sox', 'corpus/audio', 'corpus/opus-vectors');

const recording = (name, rate, channels) =>
  asArray(
    Int16Array,
    tool('sox', [
      '-D',
      shared('corpus/audio', `${name}.flac`),
      '-r',
      rate,
      '-c',
      channels,
      '-t',
      's16',
      '-',
      'trim',
      1,
      5,
    ]),
  );

function decodeAll(config, records) {
  const decoder = new OpusDecoder({ ...config, gainDb: 0 });
  const target = new Int16Array(config.channels * 5760);
  const ranges = [];
  const parts = records.map(({ bytes, frames, fec }) => {
    const count = decoder.decodeInto(bytes, target, { frames, fec: fec === 1 });
    ranges.push(decoder.finalRange);
    return target.slice(0, count * config.channels);
  });
  return { pcm: join(parts), ranges };
}

function encodeAll(encoder, pcm, beforeFrame) {
  const records = [];
  for (let at = 0; ; at += encoder.frameSize * encoder.channels) {
    beforeFrame?.();
    const frame = pcm.subarray(at, at + encoder.frameSize * encoder.channels);
    if (frame.length < encoder.frameSize * encoder.channels) return records;
    records.push({ bytes: encoder.encode(frame), range: encoder.finalRange });
  }
}

/** Both decoders end each packet as the encoder did, and their samples agree. */
function expectAgreement(config, records, steps = 2) {
  const [ours, theirs] = [decodeAll(config, records), libopusDecode(config, records)];
  for (const { ranges } of [ours, theirs]) expect(ranges).toEqual(records.map((record) => record.range));
  expect(peakError(ours.pcm, theirs.pcm)).toBeLessThanOrEqual(steps);
  return theirs.pcm;
}

describe.skipIf(absent)("Debian's libopus", () => {
  const vector = (number) => shared(`corpus/opus-vectors/testvector${String(number).padStart(2, '0')}.bit`);

  test.each(range(12, (i) => i + 1))('vector %i', (number) => {
    const records = parseDemoFile(readFileSync(vector(number)));
    expectAgreement({ sampleRate: 48000, channels: 2 }, records);
    expectAgreement({ sampleRate: [8000, 12000, 16000, 24000][number % 4], channels: 1 }, records);
  });

  test("opus_demo gives the RFC's own output", () => {
    timbrel(['opus_demo', '-d', 48000, 2, vector(3), path('out.pcm')]);
    const [ours, theirs] = [path('out.pcm'), vector(3).replace('.bit', '.dec')].map((file) =>
      asArray(Int16Array, readFileSync(file)),
    );
    expect(peakError(ours, theirs)).toBeLessThanOrEqual(2);
  });

  test.each([
    ['speech-male', { sampleRate: 8000, application: 'voip', bitrate: 8000 }, 'SILK'],
    [
      'speech-female',
      { sampleRate: 12000, application: 'voip', bitrate: 14000, frameDurationMs: 60, complexity: 3 },
      'SILK',
    ],
    [
      'speech-female',
      {
        sampleRate: 16000,
        channels: 2,
        signal: 'voice',
        bitrate: 32000,
        fec: true,
        packetLossPercent: 9,
        vbr: false,
      },
      'SILK',
    ],
    ['speech-male', { sampleRate: 48000, signal: 'voice', bitrate: 28000, frameDurationMs: 10 }, 'hybrid'],
    ['speech-male', { sampleRate: 24000, signal: 'voice', bitrate: 28000, frameDurationMs: 120 }, 'hybrid'],
    ['music-48k', { sampleRate: 48000, channels: 2, bitrate: 128000 }, 'CELT'],
    ['music-48k', { sampleRate: 48000, channels: 2, bitrate: 'max', frameDurationMs: 100 }, 'CELT'],
    [
      'transient-tabla',
      { sampleRate: 48000, channels: 2, application: 'lowdelay', bitrate: 200000, frameDurationMs: 2.5 },
      'CELT',
    ],
    [
      'guitar-acoustic',
      { sampleRate: 12000, application: 'lowdelay', bitrate: 24000, frameDurationMs: 5, complexity: 0 },
      'CELT',
    ],
  ])('decodes our %s with %j, in %s mode', (name, options, mode) => {
    const encoder = new OpusEncoder(options);
    const records = encodeAll(encoder, recording(name, options.sampleRate, encoder.channels));
    expect(
      records.map(({ bytes }) => (bytes[0] >= 128 ? 'CELT' : bytes[0] >= 96 ? 'hybrid' : 'SILK')),
    ).toContain(mode);
    expectAgreement(encoder.config, records);
  });

  test('decodes a stream whose settings change at random', () => {
    const encoder = new OpusEncoder({ sampleRate: 48000, channels: 2 });
    const changes = {
      frameDurationMs: [2.5, 5, 10, 20, 40, 60],
      bitrate: [9000, 20000, 40000, 256000],
      signal: ['voice', 'music'],
      complexity: range(11),
      forceChannels: [1, 2],
      vbr: [true, false],
    };
    const records = encodeAll(encoder, join(range(4, () => recording('music-48k', 48000, 2))), () => {
      const name = random.pick(Object.keys(changes));
      encoder[name] = random.pick(changes[name]);
    });
    expect(libopusDecode(encoder.config, records).ranges).toEqual(records.map((record) => record.range));
  });

  test.each([
    [3, 1],
    [6, 1],
    [8, 1],
    [11, 2],
    [4, 3],
    [11, 3],
    [20, 255],
  ])('decodes our %i channels of mapping family %i', (channels, mappingFamily) => {
    const pcm = toInt16(
      interleave(range(channels, (seed) => synthesize(48000, 1, seed + 1).map((x) => x / 4))),
    );
    const encoder = new OpusEncoder({
      sampleRate: 48000,
      channels,
      mappingFamily,
      bitrate: 128_000 * channels,
    });
    // The matrix adds up the rounding of every stream.
    const decoded = expectAgreement(
      encoder.config,
      encodeAll(encoder, pcm),
      mappingFamily === 3 ? channels : 2,
    ).subarray(encoder.delay * channels);
    const first = (samples) =>
      Float32Array.from(samples.filter((_, i) => i % channels === 0 && i < decoded.length));
    expect(
      snrDb(
        first(decoded).map((x) => x * 10 ** ((encoder.config.gainDb ?? 0) / 20)),
        first(pcm),
      ),
    ).toBeGreaterThan(18);
  });

  test('with 10 % loss, FEC and concealment give its output, to the exact length', async () => {
    const encoder = new OpusEncoder({
      sampleRate: 16000,
      application: 'voip',
      bitrate: 24000,
      fec: true,
      packetLossPercent: 10,
    });
    const sent = encodeAll(encoder, recording('speech-female', 16000, 1));
    const arrived = sent.map(({ bytes }, i) => (i > 0 && random() < 0.1 ? null : bytes));
    const records = arrived.map((bytes, i) =>
      bytes ? { bytes } : { bytes: arrived[i + 1] ?? null, frames: 320, fec: arrived[i + 1] ? 1 : 0 },
    );
    const { pcm } = decodeAll(encoder.config, records);
    expect(pcm.length).toBe(320 * sent.length);
    // Concealment has changed since Debian's 1.3.1, so that gets only the losses which FEC mends.
    const mended = records.map((record, i) =>
      record.fec && opus.opus_packet_has_lbrr(record.bytes, record.bytes.length)
        ? record
        : { bytes: sent[i].bytes },
    );
    expect(mended.filter(({ fec }) => fec).length).toBeGreaterThan(10);
    expect(peakError(decodeAll(encoder.config, mended).pcm, libopusDecode(encoder.config, mended).pcm)).toBe(
      0,
    );
    const newer = await createDecoder({ sampleRate: 16000, channels: 1 });
    const theirs = records.map(({ bytes, frames, fec }) =>
      newer.decode(bytes, { frameSize: frames, decodeFec: fec === 1 }),
    );
    expect(peakError(pcm, join(theirs))).toBe(0);
  });

  test('reads a self-delimited packet of ours as the first of two streams', () => {
    const encoder = new OpusEncoder({ sampleRate: 48000, frameDurationMs: 60, bitrate: 150_000 });
    const records = encodeAll(encoder, recording('music-48k', 48000, 1), () =>
      Object.assign(encoder, { vbr: random() < 0.5, frameDurationMs: random.pick([20, 40, 60]) }),
    );
    const doubled = records.map(({ bytes }) => ({
      bytes: join([opus.frameOpusPacket(bytes, { framing: 'self-delimited' }), bytes]),
    }));
    const config = {
      sampleRate: 48000,
      channels: 2,
      mappingFamily: 255,
      streams: 2,
      coupledStreams: 0,
      mapping: Uint8Array.of(0, 1),
    };
    const mono = libopusDecode(encoder.config, records).pcm;
    expect(peakError(libopusDecode(config, doubled).pcm, interleave([mono, mono]))).toBe(0);
  });

  test('says the same of random packets', () => {
    const packets = range(20_000, () =>
      random
        .bytes(random.pick([1, 2, 3, 9, 30, 300, 1277, 2600]))
        .map((byte, i) => (i === 1 && random() < 0.7 ? byte & 0xc3 : byte)),
    );
    const ours = packets.map((bytes) => {
      const [sizes, offset] = [new Int16Array(48), new Int32Array(1)];
      const count = opus.opus_packet_parse(bytes, bytes.length, null, null, sizes, offset);
      const facts = [
        opus.opus_packet_get_bandwidth(bytes),
        opus.opus_packet_get_nb_channels(bytes),
        opus.opus_packet_get_samples_per_frame(bytes, 16000),
      ];
      facts.push(
        opus.opus_packet_get_nb_frames(bytes, bytes.length),
        opus.opus_packet_get_nb_samples(bytes, bytes.length, 12000),
      );
      return `${[count, offset[0], ...facts]} ${new Uint8Array(sizes.buffer, 0, 2 * Math.max(count, 0))}`;
    });
    expect(ours).toEqual(
      libopus(
        ['inspect'],
        packets.map((bytes) => ({ bytes })),
      ).map(({ numbers, bytes }) => `${numbers} ${bytes}`),
    );
  });

  // Debian's decoder asserts that a mode has at most 21 bands.
  test.each([
    [44100, 64, 2],
    [32000, 90, 1],
    [22050, 256, 1],
    [48000, 480, 2],
  ])('custom mode at %i Hz, %i samples, %i channels, both ways', (rate, frames, channels) => {
    const pcm = recording('guitar-acoustic', rate, channels);
    const inputs = range(200, (i) => pcm.subarray(i * frames * channels, (i + 1) * frames * channels));
    const size = Math.round((12_000 * channels * frames) / rate);
    const mode = opus.opus_custom_mode_create(rate, frames);
    const encoder = opus.opus_custom_encoder_create(mode, channels);
    const ours = inputs.map((input) => {
      const packet = new Uint8Array(size);
      return packet.subarray(0, opus.opus_custom_encode(encoder, input, frames, packet, size));
    });
    const theirs = libopus(
      ['custom-encode', rate, channels, frames],
      inputs.map((bytes) => ({ bytes, frames: size })),
    ).map(({ bytes }) => bytes);
    const [first, second] = [ours, theirs].map((packets) => {
      const decoder = opus.opus_custom_decoder_create(mode, channels);
      const byUs = join(
        packets.map((packet) => {
          const output = new Int16Array(frames * channels);
          expect(opus.opus_custom_decode(decoder, packet, packet.length, output, frames)).toBe(frames);
          return output;
        }),
      );
      const byThem = libopus(
        ['custom-decode', rate, channels, frames],
        packets.map((bytes) => ({ bytes })),
      );
      expect(
        peakError(byUs, asArray(Int16Array, join(byThem.map(({ bytes }) => bytes)))),
      ).toBeLessThanOrEqual(2);
      return byUs;
    });
    expect(snrDb(first, second)).toBeGreaterThan(15);
  });
});
