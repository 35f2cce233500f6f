import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import { decodeRtpPacket, encodeRtpPacket, JitterBuffer, RtpPacketizer } from 'timbrel/rtp';
import { describe, expect, test } from 'vitest';
import { simulate, warble } from '../../support/network.js';
import { peakOf, range, seeded } from '../../support/signals.js';

const RATE = 8000;
const SECONDS = 30;
const VOICE = warble(RATE, SECONDS);
/** It speaks in the first 1.2 s of every 2 s. */
const WORDS = VOICE.map((x, i) => (i % (2 * RATE) < 1.2 * RATE ? x : 0));

/** The RTP packets of a healthy sender, each with the time at which it is sent. */
function streamOf(codec, frameMs, { pcm = VOICE, encoder, sender } = {}) {
  const [Encoder, Decoder] = {
    opus: [OpusEncoder, OpusDecoder],
    qcelp: [QcelpEncoder, QcelpDecoder],
    lc3plus: [Lc3plusEncoder, Lc3plusDecoder],
  }[codec];
  const format = codec === 'qcelp' ? {} : { sampleRate: RATE, frameDurationMs: frameMs };
  const options = {
    codec,
    ssrc: 1,
    sequence: 0,
    timestamp: 0,
    ...(codec === 'lc3plus' && format),
    ...sender,
  };
  const packetizer = new RtpPacketizer(options);
  const frames = new Encoder({ ...format, ...encoder }).push(pcm);
  const packets = frames.flatMap((frame, i) =>
    packetizer.push(frame).map((bytes) => {
      const { payloadType, ssrc, sequence, timestamp, marker, payload } = decodeRtpPacket(bytes);
      return {
        payloadType,
        ssrc,
        sequence,
        timestamp,
        marker,
        payload,
        sentMs: (i + 1) * frameMs,
        heldUntilMs: 0,
        isLost: false,
      };
    }),
  );
  const ticksPerMs = packetizer.clockRate / 1000;
  return {
    codec,
    frameMs,
    packets,
    ticksPerMs,
    hasPauses: pcm === WORDS,
    newDecoder: () => new Decoder(format),
  };
}

const OPUS = { application: 'voip', bitrate: 20000, fec: true, packetLossPercent: 10, complexity: 0 };
const STREAMS = {
  'Opus of 20 ms': streamOf('opus', 20, { encoder: OPUS }),
  'Opus of 20 ms with DTX': streamOf('opus', 20, { pcm: WORDS, encoder: { ...OPUS, dtx: true } }),
  'Opus of 2.5 ms': streamOf('opus', 2.5, { encoder: { bitrate: 48000, complexity: 0 } }),
  'Opus of 60 ms': streamOf('opus', 60, { encoder: OPUS }),
  'Opus of 120 ms': streamOf('opus', 120, { encoder: OPUS }),
  QCELP: streamOf('qcelp', 20),
  'interleaved QCELP': streamOf('qcelp', 20, { sender: { framesPerPacket: 2, interleave: 1 } }),
  'LC3plus in bundles': streamOf('lc3plus', 5, {
    encoder: { bitrate: 48000 },
    sender: { framesPerPacket: 3 },
  }),
  'LC3plus in fragments': streamOf('lc3plus', 10, {
    encoder: { bitrate: 64000 },
    sender: { maxPacketBytes: 64 },
  }),
};

/**
 * Plays a stream through a network, with an upset at `atMs`. The buffer's own figures are not trusted: the decoder is
 * watched, and `heard` has the time at which each frame was decoded, with the time at which its packet was sent.
 */
function play(stream, network, atMs, { change = () => {}, readsAgainMs = 0, goodMs = atMs }) {
  const { seed = 1, jitterMs = 0, loss = 0, driftPpm = 0, blockMs = 20, wraps = false, receiver } = network;
  const random = seeded(seed);
  const endMs = goodMs + 5000;
  const first = stream.packets.findIndex(({ sentMs }) => sentMs >= atMs);
  const { sequence, timestamp } = stream.packets[first];
  const flights = stream.packets
    .filter(({ sentMs }) => sentMs < endMs)
    .flatMap((original, i) => {
      const packet = { ...original };
      packet.sentMs *= 1 - driftPpm / 1e6;
      if (wraps) Object.assign(packet, { sequence: i - sequence, timestamp: packet.timestamp - timestamp });
      if (i >= first) change(packet, i - first);
      const [isLost, delayMs] = [random() < loss && i !== first, jitterMs * random()];
      if (isLost || packet.isLost) return [];
      packet.sequence &= 0xffff;
      packet.timestamp >>>= 0;
      const bytes = encodeRtpPacket(packet);
      const { sentMs, heldUntilMs } = packet;
      return { bytes: Buffer.from(bytes), sentMs, arrivesMs: Math.max(sentMs + delayMs, heldUntilMs) };
    })
    .sort((a, b) => a.arrivesMs - b.arrivesMs);

  const decoder = stream.newDecoder();
  const decodeInto = decoder.decodeInto.bind(decoder);
  const [heard, delays, arrived] = [[], [], []];
  let [now, peak] = [0, 0];
  decoder.decodeInto = (frame, ...rest) => {
    if (frame && !rest[1]?.fec && now > atMs - 1000) {
      const end = frame.subarray(-12);
      heard.push({ now, sentMs: arrived.findLast(({ bytes }) => bytes.includes(end)).sentMs });
    }
    return decodeInto(frame, ...rest);
  };
  const buffer = new JitterBuffer({ codec: stream.codec, decoder, ...receiver });
  const block = new Float32Array((RATE * blockMs) / 1000);
  for (; now < endMs; now += blockMs) {
    while (flights[arrived.length]?.arrivesMs <= now) {
      const flight = flights[arrived.length];
      arrived.push(flight);
      buffer.push(flight.bytes, flight.arrivesMs);
    }
    if (now >= atMs && now < readsAgainMs) continue;
    buffer.readInto(block, now);
    peak = Math.max(peak, peakOf(block));
    delays.push({ now, delayMs: buffer.stats.delayMs });
  }
  decoder.dispose();
  return { heard, delays, peak, stats: buffer.stats };
}

/** Each takes a size in milliseconds, which may be negative, and says from when on the packets are good again. */
function upsetsOf({ ticksPerMs, frameMs, packets }, atMs) {
  const ticks = (ms) => Math.round(ms * ticksPerMs);
  const first = packets.find(({ sentMs }) => sentMs >= atMs);
  const step = (packet, { ms = 0, numbers = 0 }) => {
    packet.timestamp += ticks(ms);
    packet.sequence += Math.round(numbers);
  };
  const stall = (ms) => Math.min(Math.abs(ms), 12_000);
  const pause = (ms, change) => ({
    goodMs: atMs + stall(ms),
    change(packet, i) {
      packet.sentMs += stall(ms);
      change?.(packet, i);
    },
  });
  const restart = (packet) => {
    packet.timestamp -= first.timestamp;
    packet.sequence -= first.sequence;
  };
  return {
    'one timestamp is off': (ms) => ({ change: (packet, i) => i === 0 && step(packet, { ms }) }),
    'two timestamps are off': (ms) => ({ change: (packet, i) => i < 2 && step(packet, { ms }) }),
    'five timestamps are off': (ms) => ({
      change: (packet, i) => i < 5 && step(packet, { ms }),
      goodMs: packets[packets.indexOf(first) + 5].sentMs,
    }),
    'one sequence number is off': (ms) => ({
      change: (packet, i) => i === 0 && step(packet, { numbers: ms / frameMs }),
    }),
    'one packet is off in both': (ms) => ({
      change: (packet, i) => i === 0 && step(packet, { ms, numbers: ms / frameMs }),
    }),
    'the timestamps step': (ms) => ({ change: (packet) => step(packet, { ms }) }),
    'the sequence numbers step': (ms) => ({ change: (packet) => step(packet, { numbers: ms / frameMs }) }),
    'both step alike': (ms) => ({ change: (packet) => step(packet, { ms, numbers: ms / frameMs }) }),
    'both step apart': (ms) => ({ change: (packet) => step(packet, { ms, numbers: -ms / frameMs }) }),
    'the sender starts again': () => ({ change: restart }),
    'the sender starts again after a while': (ms) => pause(ms, restart),
    'another source starts': (ms) =>
      pause(ms / 4, (packet) => {
        step(packet, { ms, numbers: ms });
        packet.ssrc = 2;
      }),
    'the sender stalls, and its timestamps with it': (ms) => pause(ms),
    'the sender stalls, and its timestamps go on': (ms) =>
      pause(ms, (packet) => step(packet, { ms: stall(ms) })),
    'the network stalls, and then delivers all': (ms) => ({
      goodMs: atMs + stall(ms),
      change: (packet) => Object.assign(packet, { heldUntilMs: atMs + stall(ms) }),
    }),
    'the network loses all': (ms) => ({
      goodMs: atMs + stall(ms),
      change: (packet) => Object.assign(packet, { isLost: packet.sentMs < atMs + stall(ms) }),
    }),
    'the reader stalls': (ms) => ({ goodMs: atMs + stall(ms), readsAgainMs: atMs + stall(ms) }),
    'the whole receiver stalls': (ms) => ({
      goodMs: atMs + stall(ms),
      readsAgainMs: atMs + stall(ms),
      change: (packet) => Object.assign(packet, { heldUntilMs: atMs + stall(ms) }),
    }),
  };
}

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

/** How long sound was away after the upset, and how much longer than before the packets wait 3 s after it. */
function recovery(stream, network, atMs, upset) {
  const { goodMs = atMs } = upset;
  const { heard, delays, peak, stats } = play(stream, network, atMs, upset);
  const sent = stream.packets.map((original) => {
    const packet = { ...original };
    if (packet.sentMs >= atMs) upset.change?.(packet, 100);
    return packet.sentMs;
  });
  /** The pauses of DTX are no silence of the buffer's making, whether they are being sent or being played. */
  const pausesBetween = (from, to) =>
    [from, ...sent.filter((ms) => ms >= from && ms <= to), to]
      .map((ms, i, all) => ms - all[i - 1])
      .reduce((sum, ms) => sum + (ms > 130 ? ms : 0), 0);
  const resumedMs = sent.find((ms) => ms >= goodMs);
  const silences = [...heard, { now: goodMs + 4500 }].map(({ now, sentMs }, i) => {
    const before = heard[i - 1] ?? { now: 0, sentMs };
    const from = Math.max(before.now + stream.frameMs, resumedMs);
    if (now - from < 100 || !stream.hasPauses) return now - from;
    return now - from - Math.max(pausesBetween(from, now), pausesBetween(before.sentMs, sentMs ?? 0));
  });
  const waitFrom = (from, count) =>
    median(
      heard
        .filter(({ now }) => now >= from)
        .slice(0, count)
        .map(({ now, sentMs }) => now - sentMs),
    );
  const healthy = play(stream, network, atMs, { goodMs });
  const usual = Math.max(...healthy.heard.slice(-20).map(({ now, sentMs }) => now - sentMs));
  const delayAt = (all) => all.find(({ now }) => now >= goodMs + 3000).delayMs;
  // After a loss the target is one Opus packet longer, for the copy in it.
  const forCopiesMs =
    stream.codec === 'opus' && stats.lost > 0 && healthy.stats.lost === 0 ? stream.frameMs : 0;
  return {
    silenceMs: Math.max(...silences),
    extraWaitMs: waitFrom(goodMs + 3000, 5) - usual - forCopiesMs,
    extraDelayMs: delayAt(delays) - delayAt(healthy.delays) - forCopiesMs,
    peak,
  };
}

describe('after one upset, sound is back within 300 ms, and the delay within 3 s', () => {
  function expectRecovery(stream, network, atMs, name, sizeMs) {
    const result = recovery(stream, network, atMs, upsetsOf(stream, atMs)[name](sizeMs));
    const label = JSON.stringify({ name, sizeMs, atMs, network, result });
    expect.soft(result.silenceMs, label).toBeLessThanOrEqual(300);
    expect.soft(Math.max(result.extraWaitMs, result.extraDelayMs), label).toBeLessThanOrEqual(50);
    expect.soft(result.peak, label).toBeLessThan(1.5);
  }

  test.each([
    ['one timestamp is off', 600, 12_000],
    ['the sender stalls, and its timestamps with it', 600, 12_000],
    ['the sender stalls, and its timestamps with it', 2400, 12_000],
    ['the sender stalls, and its timestamps with it', 3000, 12_000],
    ['the timestamps step', -1000, 12_000],
    ['the sender starts again', 0, 2000],
    ['the network stalls, and then delivers all', 700, 12_000],
  ])('%s (%i ms, at %i ms)', (name, sizeMs, atMs) => {
    expectRecovery(STREAMS['Opus of 20 ms'], {}, atMs, name, sizeMs);
  });

  test('timestamps that are off in a pause, and so pass for a stall', () => {
    const network = { seed: 289346, loss: 0.1, driftPpm: -200, blockMs: 60 };
    expectRecovery(STREAMS['Opus of 20 ms with DTX'], network, 3627, 'five timestamps are off', -418);
  });

  test('long packets that shift by a part of their duration', () => {
    const [network, name] = [
      { seed: 268027, jitterMs: 20, blockMs: 4 },
      'the sender stalls, and its timestamps go on',
    ];
    expectRecovery(STREAMS['Opus of 120 ms'], network, 6659, name, 56);
  });

  const ROUNDS = 2;
  test.each(Object.keys(STREAMS).map((title, i) => [title, i]))('%s, with seeded upsets', (title, index) => {
    const stream = STREAMS[title];
    const random = seeded(100 + index);
    for (const name of range(ROUNDS, () => Object.keys(upsetsOf(stream, 0))).flat()) {
      const network = {
        seed: random.int(1, 1e6),
        jitterMs: random.pick([0, 5, 20, 40]),
        loss: stream.frameMs > 20 ? 0 : random.pick([0, 0, 0.02, 0.1]),
        driftPpm: random.pick([0, -200, 200]),
        blockMs: random.pick([4, 10, 20, 20]),
        wraps: random() < 0.3,
        receiver: random.pick([{}, {}, { minDelayMs: 100 }, { maxDelayMs: 200 }, { maxDelayMs: 2000 }]),
      };
      // Sizes are spread evenly over the powers of ten, mostly up to 5 s and else up to the range of a timestamp.
      const sizeMs = random.pick([-10, 10]) * (random() < 0.8 ? 500 : 2e6) ** random();
      expectRecovery(stream, network, random.int(300, 12_000), name, Math.round(sizeMs));
    }
  });
});

test('stalls that recur are waited for', () => {
  const { packets, newDecoder } = STREAMS['Opus of 20 ms'];
  const concealedWith = (fate) =>
    simulate({ decoder: newDecoder(), packetAt: (i) => packets[i % 1000].payload, seconds: 120, fate })
      .concealedMs;
  // Forty stalls of 200 ms, and thirty changes to a route that is 200 ms longer: only the first two may be heard.
  expect(concealedWith((ms) => [Math.max(200 - (ms % 3000), 0)])).toBeLessThanOrEqual(2 * 200);
  expect(concealedWith((ms) => [ms % 4000 < 2000 ? 0 : 200])).toBeLessThanOrEqual(2 * 200);
});

test('after any disorder of numbers, sources and payloads, a good stream is played again', () => {
  const { packets, newDecoder } = STREAMS['Opus of 20 ms'];
  const block = new Float32Array(RATE / 50);
  for (const seed of range(200)) {
    const random = seeded(seed);
    const decoder = newDecoder();
    const buffer = new JitterBuffer({ codec: 'opus', decoder, maxDelayMs: random.pick([40, 60, 500]) });
    const jump = () => (random() < 0.15 ? Math.round(random.pick([-1, 1]) * 2 ** (32 * random())) : 0);
    let [sequence, timestamp, now, loudest, quietest] = [0, 0, 0, 0, 1];
    for (let i = 0; i < 400; i++) {
      const packet = { payloadType: 111, ssrc: 1, payload: packets[i].payload };
      if (i < 300) {
        [sequence, timestamp] = [sequence + jump(), timestamp + jump()];
        now += random() < 0.02 ? 2 ** (30 * random()) : random.int(-20, 20);
        if (random() < 0.1) packet.ssrc = random.int(2, 40);
        if (random() < 0.1) packet.payloadType = 63;
        if (random() < 0.1) packet.payload = random.bytes(random.int(0, 200));
      }
      [sequence, timestamp, now] = [(sequence + 1) & 0xffff, (timestamp + 960) >>> 0, now + 20];
      buffer.push(encodeRtpPacket({ ...packet, sequence, timestamp }), now);
      buffer.readInto(block, now);
      loudest = Math.max(loudest, peakOf(block));
      if (i >= 375) quietest = Math.min(quietest, peakOf(block));
    }
    decoder.dispose();
    expect(loudest, `seed ${seed}`).toBeLessThanOrEqual(4);
    expect(quietest, `seed ${seed}`).toBeGreaterThan(0.01);
  }
});
