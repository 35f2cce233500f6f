import {
  OpusDecoder,
  OpusEncoder,
  opus_packet_get_bandwidth,
  opus_packet_get_nb_channels,
} from 'timbrel/opus';
import { describe, expect, test } from 'vitest';
import {
  errorDb,
  expectError,
  expectSame,
  interleave,
  join,
  peakOf,
  range,
  rmsDb,
  seeded,
  snrDb,
  synthesize,
  toInt16,
} from '../../support/signals.js';

const random = seeded(14);
const MONO = { sampleRate: 48000 };
const STEREO = { sampleRate: 48000, channels: 2 };
const planes = [1, 2].map((seed) => synthesize(48000, 1, seed));
const [music] = planes;

function encodeAll(options, pcm) {
  const encoder = new OpusEncoder(options);
  return [...encoder.push(pcm), ...encoder.flush()];
}

function decodeAll(options, packets) {
  const decoder = new OpusDecoder(options);
  return join(packets.map((packet) => decoder.decode(packet)));
}

function roundTrip(options, pcm) {
  const { config, delay, channels } = new OpusEncoder(options);
  return decodeAll(config, encodeAll(options, pcm)).subarray(delay * channels, delay * channels + pcm.length);
}

test('the defaults', () => {
  expect(new OpusEncoder(STEREO)).toMatchObject({
    frameSize: 960,
    delay: 312,
    application: 'audio',
    complexity: 10,
    vbr: true,
    bitrate: 99000,
  });
  expect(new OpusEncoder({ sampleRate: 16000, application: 'lowdelay' })).toMatchObject({
    channels: 1,
    frameSize: 320,
    delay: 40,
  });
});

describe.each([8000, 12000, 16000, 24000, 48000])('%i Hz', (sampleRate) => {
  test.each([2.5, 5, 10, 20, 40, 60, 80, 100, 120])(
    'comes back after its delay in frames of %f ms',
    (frameDurationMs) => {
      const pcm = interleave([1, 2].map((seed) => synthesize(sampleRate, 0.5, seed)));
      expect(
        snrDb(roundTrip({ sampleRate, channels: 2, frameDurationMs, bitrate: 256_000 }, pcm), pcm),
      ).toBeGreaterThan(17);
    },
  );
});

test.each([[3], [5], [9], [255], [6, 2], [9, 3], [38, 3], [2, 255]])(
  '%i channels stay in their places in family %s',
  (channels, mappingFamily) => {
    const pcm = interleave(range(channels, (seed) => synthesize(16000, 0.2, seed + 1)));
    expect(
      snrDb(roundTrip({ sampleRate: 16000, channels, mappingFamily, bitrate: 96_000 * channels }, pcm), pcm),
    ).toBeGreaterThan(17);
  },
);

test('streams of your own, with a silent channel', () => {
  const options = {
    sampleRate: 48000,
    channels: 3,
    streams: 1,
    coupledStreams: 1,
    mapping: [1, 255, 0],
    bitrate: 256_000,
  };
  expect(
    snrDb(
      roundTrip(options, interleave([planes[0], music, planes[1]])),
      interleave([planes[0], new Float32Array(48000), planes[1]]),
    ),
  ).toBeGreaterThan(20);
});

test('any chunking and layout of the PCM gives the same packets', () => {
  for (const pcm of [toInt16(interleave(planes)), interleave(planes)]) {
    const [whole, chunked] = [new OpusEncoder(STEREO), new OpusEncoder(STEREO)];
    expect(random.cut(pcm, 3000).flatMap((piece) => chunked.push(piece))).toEqual(
      range(50, (i) => whole.encode(pcm.subarray(1920 * i, 1920 * (i + 1)))),
    );
  }
  const first = planes.map((plane) => plane.subarray(0, 960));
  const expected = new OpusEncoder(STEREO).encode(interleave(first));
  expect(new OpusEncoder(STEREO).encode(first)).toEqual(expected);
  expect(new OpusEncoder(STEREO).encode(interleave([...first, first[0]]), { stride: 3 })).toEqual(expected);
});

test("the target's type picks the decoded format", () => {
  const [packet] = encodeAll(STEREO, planes);
  const floats = new OpusDecoder(STEREO).decode(packet);
  const into = (target, options) => {
    expect(new OpusDecoder(STEREO).decodeInto(packet, target, options)).toBe(960);
    return target;
  };
  expectSame(interleave(into([new Float32Array(960), new Float32Array(960)])), floats);
  expect(
    peakOf(Array.from(into(new Int32Array(1920)), (x, i) => x - floats[i] * 2 ** 23)),
  ).toBeLessThanOrEqual(0.5);
  const shorts = into(new Int16Array(1920));
  expect(peakOf(Array.from(shorts, (x, i) => x - floats[i] * 2 ** 15))).toBeLessThanOrEqual(0.5);
  expectSame(
    into(new Int16Array(2880).fill(7), { stride: 3 }),
    range(2880, (i) => (i % 3 === 2 ? 7 : shorts[2 * Math.floor(i / 3) + (i % 3)])),
  );
});

describe('settings', () => {
  const sizes = (options) => encodeAll({ ...STEREO, ...options }, planes).map(({ length }) => length);

  test('each is an option and a property, with the same effect', () => {
    const base = { ...STEREO, bitrate: 40_000, signal: 'voice', packetLossPercent: 10 };
    const input = planes.map((plane) => join([plane, plane.map((x) => x / 300), new Float32Array(24000)]));
    const plain = encodeAll(base, input);
    const changes = {
      application: 'lowdelay',
      bitrate: 30_000,
      complexity: 2,
      vbr: false,
      fec: true,
      packetLossPercent: 0,
      dtx: true,
      bandwidth: 'wideband',
      maxBandwidth: 'narrowband',
      signal: 'music',
      forceChannels: 1,
      lsbDepth: 8,
      predictionDisabled: true,
      frameDurationMs: 40,
    };
    for (const [name, value] of Object.entries(changes)) {
      const encoder = Object.assign(new OpusEncoder(base), { [name]: value });
      expect(encoder[name]).toBe(value);
      const packets = [...encoder.push(input), ...encoder.flush()];
      expect(packets, name).toEqual(encodeAll({ ...base, [name]: value }, input));
      expect(packets, name).not.toEqual(plain);
    }
    expect(sizes({ bitrate: 64_000, vbrConstraint: false })).not.toEqual(sizes({ bitrate: 64_000 }));
  });

  test('bitrate, packet size, bandwidth and channels show in the packets', () => {
    expect(new Set(sizes({ bitrate: 64_000, vbr: false }))).toEqual(new Set([160]));
    expect(Math.max(...sizes({ bitrate: 256_000, maxPacketBytes: 99 }))).toBe(99);
    const encoder = new OpusEncoder({ ...STEREO, bandwidth: 'superwideband', forceChannels: 1 });
    const packet = encoder.push(planes).at(-1);
    expect([
      opus_packet_get_bandwidth(packet),
      opus_packet_get_nb_channels(packet),
      encoder.codedBandwidth,
    ]).toEqual([1104, 1, 'superwideband']);
  });

  test('DTX shrinks silence', () => {
    const encoder = new OpusEncoder({ sampleRate: 16000, application: 'voip', dtx: true });
    expect([encoder.push(new Int16Array(8000)).at(-1).length, encoder.inDtx]).toEqual([1, true]);
  });

  test("the decoder's gain and reports", () => {
    const packets = encodeAll(MONO, music);
    expect(rmsDb(decodeAll({ ...MONO, gainDb: -6 }, packets)) - rmsDb(decodeAll(MONO, packets))).toBeCloseTo(
      -6,
      3,
    );
    const decoder = new OpusDecoder(MONO);
    expect(decoder.bandwidth).toBeUndefined();
    decoder.decode(encodeAll({ ...MONO, frameDurationMs: 60 }, music)[0]);
    expect(decoder).toMatchObject({
      bandwidth: 'fullband',
      frameSize: 2880,
      maxFrameSize: 5760,
      phaseInversionDisabled: true,
    });
  });
});

test.each([
  STEREO,
  { sampleRate: 16000, channels: 6 },
  { sampleRate: 16000, application: 'voip', bitrate: 16000 },
])('clone and reset of %j', (options) => {
  const encoder = new OpusEncoder(options);
  const decoder = new OpusDecoder(encoder.config);
  const head = encoder.push(music.subarray(0, 20_001));
  const start = join(head.map((packet) => decoder.decode(packet)));
  const [encoderCopy, decoderCopy] = [encoder.clone(), decoder.clone()];
  const tail = encoder.push(music.subarray(20_001));
  const end = join(tail.map((packet) => decoder.decode(packet)));
  encoder.dispose();
  expect(encoderCopy.push(music.subarray(20_001))).toEqual(tail);
  expectSame(join(tail.map((packet) => decoderCopy.decode(packet))), end);
  encoderCopy.reset();
  decoder.reset();
  expect(encoderCopy.push(music)).toEqual([...head, ...tail]);
  expectSame(join(head.map((packet) => decoder.decode(packet))), start);
});

describe('loss', () => {
  test.each([1, 6])('concealment of %i channels has exactly the duration that is asked for', (channels) => {
    const decoder = new OpusDecoder({ sampleRate: 48000, channels, frameDurationMs: 10 });
    expect(decoder.decode(null).length).toBe(480 * channels);
    decoder.decode(encodeAll({ sampleRate: 48000, channels, frameDurationMs: 40 }, music)[1]);
    expect([decoder.concealed, decoder.decode(new Uint8Array(0)).length, decoder.concealed]).toEqual([
      false,
      1920 * channels,
      true,
    ]);
    for (const frames of [120, 360, 5880, 480_000])
      expect(decoder.decodeInto(null, new Int16Array(480_000 * channels), { frames })).toBe(frames);
    expectError(() => decoder.decode(null, { frames: 1000 }), 'invalid-argument', /multiple of 120/);
  });

  test('FEC recovers a packet far better than concealment', () => {
    const options = {
      sampleRate: 16000,
      application: 'voip',
      signal: 'voice',
      bitrate: 32_000,
      fec: true,
      packetLossPercent: 20,
    };
    const packets = encodeAll(options, synthesize(16000, 1));
    const decoder = new OpusDecoder(options);
    for (const packet of packets.slice(0, 15)) decoder.decode(packet);
    const [truth, guess] = [decoder.clone().decode(packets[15]), decoder.clone().decode(null)];
    expect(errorDb(decoder.decode(packets[16], { fec: true }), truth)).toBeLessThan(
      errorDb(guess, truth) - 6,
    );
    expect(decoder.concealed).toBe(false);
    expect([decoder.decode(packets[17], { fec: true, frames: 16000 }).length, decoder.concealed]).toEqual([
      16000,
      true,
    ]);
  });

  test.each([2, 6])('a damaged packet of %i channels throws, and changes nothing', (channels) => {
    const options = { sampleRate: 48000, channels };
    const packets = encodeAll(options, music);
    const decoder = new OpusDecoder(options);
    const decoded = packets.map((packet) => {
      for (const bad of [
        [0xfd, 1],
        [0xff, 0],
        [0xfe, 200, 1],
        [0xff, 0x42, 255],
      ])
        expectError(() => decoder.decode(Uint8Array.from(bad)), 'invalid-data', /null to conceal/);
      return decoder.decode(packet);
    });
    expectSame(join(decoded), decodeAll(options, packets));
  });

  test('random packets are decoded or refused, and other decoders do not notice', () => {
    const packets = encodeAll(STEREO, planes);
    const [victim, bystander] = [new OpusDecoder(STEREO), new OpusDecoder(STEREO)];
    const outcomes = new Set();
    const decoded = packets.map((packet) => {
      for (let i = 0; i < 100; i++) {
        try {
          outcomes.add(
            Number.isFinite(
              peakOf(
                victim.decode(random.bytes(random.pick([1, 2, 5, 40, 300, 1275])), { fec: i % 9 === 0 }),
              ),
            ),
          );
        } catch (error) {
          outcomes.add(error.code);
        }
      }
      return bystander.decode(packet);
    });
    expect(outcomes).toEqual(new Set([true, 'invalid-data']));
    expectSame(join(decoded), decodeAll(STEREO, packets));
  });
});

test.each([MONO, { sampleRate: 16000, application: 'voip', bitrate: 24000 }])(
  'wild samples do not poison later frames of %j',
  (options) => {
    const pcm = synthesize(options.sampleRate, 2);
    const wild = pcm.map((x, i) =>
      i < options.sampleRate / 5 && i % 50 === 0 ? random.pick([Number.NaN, Infinity, -1e30]) : x,
    );
    const snr = (input) =>
      snrDb(roundTrip(options, input).subarray(pcm.length / 2), pcm.subarray(pcm.length / 2));
    expect(snr(wild)).toBeGreaterThan(snr(pcm) - 2);
  },
);

test('1,000 codecs live at once, while the heap grows under them', () => {
  const frame = music.subarray(0, 960);
  const pairs = range(500, () => {
    const [encoder, decoder] = [new OpusEncoder(MONO), new OpusDecoder(MONO)];
    decoder.decode(encoder.encode(frame));
    return [encoder, decoder];
  });
  const results = pairs.map(([encoder, decoder]) => decoder.decode(encoder.encode(frame)));
  for (const result of results) expectSame(result, results[499]);
});

test('common mistakes get their cure', () => {
  const make = (options) => () => new OpusEncoder({ ...STEREO, ...options });
  expectError(make({ sampleRate: 44100 }), 'invalid-argument', /24000 or 48000.*resample/);
  expectError(make({ bitrate: 96 }), 'invalid-argument', /bits per second.*96000/);
  expectError(make({ frameDurationMs: 960 }), 'invalid-argument', /2.5, 5, 10, 20/);
  expectError(make({ frameSize: 960 }), 'invalid-argument', /frameDurationMs/);
  expectError(make({ application: 2049 }), 'invalid-argument', /'voip', 'audio' or 'lowdelay'/);
  expectError(make({ channels: 256 }), 'invalid-argument', /1 to 255/);
  expectError(make({ channels: 5, mappingFamily: 2 }), 'invalid-argument', /square/);
  expectError(make({ channels: 49, mappingFamily: 3 }), 'invalid-argument', /order 1 to 5/);
  expectError(make({ streams: 2, coupledStreams: 0, mapping: [0, 0] }), 'invalid-argument', /every stream/);
  expectError(make({ channels: 1, forceChannels: 2 }), 'invalid-argument', /forceChannels/);
  expectError(
    () => new OpusDecoder({ sampleRate: 48000, channels: 4, mappingFamily: 3 }),
    'invalid-argument',
    /demixingMatrix/,
  );

  const [encoder, decoder] = [new OpusEncoder(STEREO), new OpusDecoder(STEREO)];
  expectError(() => encoder.encode(new Int16Array(960)), 'invalid-argument', /1920 samples.*push/);
  expectError(
    () => encoder.encodeInto(new Int16Array(1920), new Uint8Array(2)),
    'invalid-argument',
    /too few/,
  );
  const packet = encoder.encode(new Int16Array(1920));
  expectError(() => Object.assign(encoder, { application: 'voip' }), 'invalid-argument', /reset/);
  expectError(() => decoder.decodeInto(packet, new Int16Array(960)), 'invalid-argument', /at least 1920/);
  expectError(() => decoder.decode(Buffer.from('OggS\0\x02')), 'invalid-data', /Ogg page.*decodeAudio/);
  expectError(() => decoder.decode(Buffer.from('OpusHead')), 'invalid-data', /third packet/);
  expectError(() => decoder.decode(Buffer.from('1a45dfa3'.padEnd(200, '0'), 'hex')), 'invalid-data', /WebM/);
  expectError(() => decoder.decode(Int16Array.from(packet)), 'invalid-argument', /Uint8Array/);
  encoder.dispose();
  for (const call of [
    () => encoder.clone(),
    () => encoder.delay,
    () => Object.assign(encoder, { dtx: true }),
  ])
    expectError(call, 'disposed');
});
