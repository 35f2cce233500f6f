import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import { encodeRtpPacket, JitterBuffer, RtpPacketizer } from 'timbrel/rtp';
import { describe, expect, test } from 'vitest';
import { inNewProcess } from '../../support/cli.js';
import { lossy, simulate, warble } from '../../support/network.js';
import { expectError, join, peakOf, range, seeded, sine, synthesize } from '../../support/signals.js';

const RATE = 16000;
const newDecoder = () => new OpusDecoder({ sampleRate: RATE });
const voiceEncoder = (options) =>
  new OpusEncoder({
    sampleRate: RATE,
    application: 'voip',
    bitrate: 24000,
    fec: true,
    packetLossPercent: 10,
    signal: 'voice',
    ...options,
  });
const TONE = voiceEncoder().push(sine(RATE, 200, 40 * RATE));

function hear(options) {
  const [blocks, delays] = [[], []];
  const onBlock = (block, _, buffer) => blocks.push(block.slice()) && delays.push(buffer.stats.delayMs);
  const stats = simulate({
    decoder: newDecoder(),
    packetAt: (i) => TONE[i],
    seconds: 20,
    onBlock,
    ...options,
  });
  return { stats, audio: join(blocks), delays };
}

const steepest = (audio) => peakOf(audio.subarray(1).map((x, i) => x - audio[i]));

describe('the jitter buffer', () => {
  const opus = { sampleRate: 48000, channels: 2 };
  const plus = { sampleRate: 32000, frameDurationMs: 5 };
  test.each([
    ['opus', 20, new OpusEncoder(opus), () => new OpusDecoder(opus), {}],
    ['opus', 60, voiceEncoder({ frameDurationMs: 60 }), newDecoder, {}],
    ['qcelp', 20, new QcelpEncoder(), () => new QcelpDecoder(), { framesPerPacket: 2, interleave: 1 }],
    [
      'lc3plus',
      5,
      new Lc3plusEncoder({ ...plus, bitrate: 128_000 }),
      () => new Lc3plusDecoder(plus),
      { ...plus, maxPacketBytes: 64 },
    ],
  ])(
    '%s in frames of %i ms, reordered, doubled and wrapping around, comes out as it was coded',
    (codec, frameMs, encoder, decoder, sender) => {
      const packets = encoder.push(synthesize(encoder.sampleRate * encoder.channels, 6));
      const fate = (_, random) => range(1 + Number(random() > 0.8), () => 70 * Math.abs(random()));
      const receiver = { minDelayMs: 250 };
      const { audio, stats } = hear({
        codec,
        frameMs,
        sender,
        receiver,
        fate,
        decoder: decoder(),
        packetAt: (i) => packets[i],
        seconds: 5,
        blockMs: 7,
      });
      expect(stats).toMatchObject({ late: 0, invalid: 0, concealedMs: 0 });
      expect(Math.min(stats.duplicates, stats.reordered + Number(frameMs === 60))).toBeGreaterThan(0);
      // Once it has found its delay, every sample is the decoder's.
      const plain = decoder();
      const expected = join(packets.map((packet) => plain.decode(packet)));
      const tail = audio.subarray(-encoder.sampleRate * encoder.channels);
      const at = expected.findIndex((_, start) => range(40).every((i) => expected[start + i] === tail[i]));
      expect(expected.subarray(at, at + tail.length)).toEqual(tail);
    },
  );

  test('a lost packet comes from FEC, and is concealed only if the next is lost too', () => {
    const lost = new Set([100, 200, 300, 400, 401, 500]);
    const packets = voiceEncoder().push(warble(RATE, 20));
    const { stats } = hear({ packetAt: (i) => packets[i], fate: (ms) => (lost.has(ms / 20) ? [] : [5]) });
    expect(stats).toMatchObject({ lost: 6, recoveredMs: 100, concealedMs: 20, late: 0 });
  });

  test.each([-5000, 5000])(
    'a drift of %i ppm is followed without a click or a change of pitch',
    (driftPpm) => {
      const { stats, audio, delays } = hear({ driftPpm, fate: () => [0], seconds: 39 });
      expect(stats.shortenedMs - stats.stretchedMs).toBeGreaterThan(0.039 * driftPpm - 70);
      expect(stats.shortenedMs - stats.stretchedMs).toBeLessThan(0.039 * driftPpm + 70);
      expect(Math.max(...delays)).toBeLessThan(130);
      const steady = audio.subarray(RATE);
      expect(steepest(steady)).toBeLessThan((1.3 * 0.5 * 2 * Math.PI * 200) / RATE);
      expect(steady.filter((x, i) => x >= 0 && steady[i - 1] < 0).length / 38).toBeCloseTo(200, 0);
    },
  );

  test('the delay follows the jitter up, and down again', () => {
    const fate = (ms, random) => [(ms > 5000 && ms < 15_000 ? 150 : 2) * Math.abs(random())];
    const { delays, stats } = hear({ fate, seconds: 39 });
    expect(delays[200]).toBeLessThan(60);
    expect(delays[700]).toBeGreaterThan(150);
    expect(delays.at(-1)).toBeLessThan(60);
    expect(stats.concealedMs).toBeLessThan(400);
  });

  test.each([
    ['a stall, after which all comes at once', (ms) => [ms > 5000 && ms < 6500 ? 6500 - ms : 0]],
    ['an outage', (ms) => (ms > 5000 && ms < 9000 ? [] : [0])],
    ['a longer route', (ms) => [ms > 5000 ? 300 : 0]],
    ['a much longer route', (ms) => [ms > 5000 ? 4000 : 0]],
    ['a shorter route', (ms) => [ms > 5000 ? 0 : 900]],
  ])('it recovers from %s', (_, fate) => {
    const { audio, delays } = hear({ fate, seconds: 30 });
    for (let at = 10 * RATE; at < audio.length; at += 320)
      expect(peakOf(audio.subarray(at, at + 320)), `at ${at / RATE}`).toBeGreaterThan(0.3);
    expect(delays.at(-1)).toBeLessThan(70);
  });

  test('a pause of DTX is no loss, and the words after it are whole', () => {
    const word = sine(RATE, 200, RATE / 2);
    const packets = voiceEncoder({ dtx: true }).push(
      join(range(8, () => [word, new Float32Array(2.5 * RATE)]).flat()),
    );
    const { stats, audio } = hear({ packetAt: (i) => packets[i], fate: lossy(0, 30), driftPpm: 300 });
    expect(stats).toMatchObject({ lost: 0 });
    expect(stats.packets).toBeLessThan(500);
    const loud = range(audio.length / 80, (i) => peakOf(audio.subarray(80 * i, 80 * i + 80)) > 0.25);
    expect(Math.abs(5 * loud.filter(Boolean).length - 7 * 500)).toBeLessThan(120);
  });

  test('strays and junk are passed over, and a new stream takes over', () => {
    const buffer = new JitterBuffer({ codec: 'opus', decoder: newDecoder(), payloadType: 111 });
    const [first, second, other] = [111, 111, 8].map(
      (payloadType) => new RtpPacketizer({ codec: 'opus', payloadType }),
    );
    const random = seeded(2);
    const block = new Float32Array(320);
    for (let i = 0; i < 600; i++) {
      const [packet] = (i < 300 ? first : second).push(TONE[i]);
      buffer.push(packet, 20 * i);
      buffer.push(other.push(TONE[i])[0], 20 * i);
      buffer.push(Uint8Array.from(range(i % 50, () => 256 * random())), 20 * i);
      if (i % 7 === 0 && i < 290) buffer.push(packet.with(4, packet[4] ^ 64), 20 * i);
      buffer.readInto(block, 20 * i);
      if (i > 10 && (i < 300 || i > 315)) expect(peakOf(block), `block ${i}`).toBeGreaterThan(0.3);
    }
    expect(buffer.stats).toMatchObject({ packets: 598, lost: 0, invalid: 1244 });
    expectError(() => buffer.readInto(block), 'invalid-argument', /performance.now/);
    expectError(
      () => new JitterBuffer({ codec: 'qcelp', decoder: newDecoder() }),
      'invalid-argument',
      /decoder of the codec qcelp/,
    );
  });

  /** `sentAt` gives the fields of each 20 ms's packets, beyond those of a plain stream. */
  function follow(sentAt) {
    const buffer = new JitterBuffer({ codec: 'opus', decoder: newDecoder() });
    const block = new Float32Array(320);
    let sequence = 0;
    const peaks = range(600, (i) => {
      for (const fields of sentAt(i)) {
        sequence = (sequence + (fields.step ?? 1)) & 0xffff;
        const plain = { payloadType: 111, ssrc: 1, sequence, timestamp: 960 * i, payload: TONE[i] };
        buffer.push(encodeRtpPacket({ ...plain, ...fields }), 20 * i);
      }
      buffer.readInto(block, 20 * i);
      return peakOf(block);
    });
    return { stats: buffer.stats, peaks };
  }
  const KEY = { payloadType: 101, payload: Uint8Array.of(0x08, 0x0a, 0, 160) };

  test("a source's telephone keys and padding are neither played nor lost", () => {
    const others = [KEY, KEY, KEY, { payload: new Uint8Array(0) }];
    const { stats, peaks } = follow((i) => (i % 10 === 9 ? [...others, {}] : [{}]));
    expect(stats).toMatchObject({ packets: 600, lost: 0, invalid: 240, concealedMs: 0 });
    expect(Math.min(...peaks.slice(10))).toBeGreaterThan(0.3);
  });

  test.each([
    ['starts with another type', (i) => [i === 0 ? KEY : {}], 20],
    ['changes its type', (i) => [{ payloadType: i < 280 ? 111 : 96 }], 550],
    ['numbers on from far ahead', (i) => [{ step: i === 300 ? 20_000 : 1 }], 315],
    ['numbers on from further back', (i) => [{ step: i === 300 ? -250 : 1 }], 315],
  ])('a source that %s is followed', (_, sentAt, from) => {
    const { stats, peaks } = follow(sentAt);
    expect(stats).toMatchObject({ lost: 0, duplicates: 0, reordered: 0 });
    expect(Math.min(...peaks.slice(from))).toBeGreaterThan(0.3);
  });

  test.each([-200, 200])(
    'an hour with a tenth lost, 40 ms of jitter and %i ppm has no gap, little delay and flat memory',
    (driftPpm) => {
      const { stats, quietest, longest, memory } = inNewProcess(
        `import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
      import { lossy, simulate, warble } from './test/support/network.js';
      const encoder = new OpusEncoder({ sampleRate: 8000, application: 'voip', bitrate: 20000, fec: true, packetLossPercent: 10 });
      const packets = encoder.push(warble(8000, 10)).slice(100);
      let [quietest, longest, memory] = [1, 0, []];
      function onBlock(block, now, buffer) {
        if (now > 500) quietest = Math.min(quietest, Math.sqrt(block.reduce((sum, x) => sum + x * x, 0) / block.length));
        longest = Math.max(longest, buffer.stats.delayMs);
        if (now % 600000 !== 300000) return;
        gc();
        memory.push(process.memoryUsage().heapUsed + process.memoryUsage().external);
      }
      const decoder = new OpusDecoder({ sampleRate: 8000 });
      const stats = simulate({ decoder, packetAt: (i) => packets[i % 400], seconds: 3600, driftPpm: ${driftPpm}, fate: lossy(0.1, 40), onBlock });
      console.log(JSON.stringify({ stats, quietest, longest, memory }));`,
        '--expose-gc',
      );
      expect(quietest).toBeGreaterThan(0.01);
      // The frame that the sender collects comes on top.
      expect(longest + 20).toBeLessThan(200);
      expect(Math.max(...memory) - memory[0]).toBeLessThan(1e6);
      expect(stats.lost / 180_000).toBeCloseTo(0.1, 2);
      // A tenth of the copies are lost too, and libopus leaves some out.
      expect(stats.recoveredMs).toBeGreaterThan(0.7 * 20 * stats.lost);
      expect(Math.abs(stats.shortenedMs - stats.stretchedMs - 3.6 * driftPpm)).toBeLessThan(200);
    },
  );
});
