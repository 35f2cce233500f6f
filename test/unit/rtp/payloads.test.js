import { Lc3plusDecoder } from 'timbrel/lc3plus';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { QcelpDecoder } from 'timbrel/qcelp';
import { encodeRtpPacket, JitterBuffer } from 'timbrel/rtp';
import { describe, expect, test } from 'vitest';
import { warble } from '../../support/network.js';
import { expectSame, join, peakOf, range, seeded, sine } from '../../support/signals.js';

const RATE = 16000;
const COUNT = 400;
const encode = (options, pcm = warble(RATE, 8)) =>
  new OpusEncoder({ sampleRate: RATE, ...options }).push(pcm);
const SILK = encode({ application: 'voip', bitrate: 20000 });
const CELT = encode({ bitrate: 96000 });

/** `sentAt` gives the fields of each 20 ms's packet, beyond those of a plain stream. */
function hear(sentAt, { codec = 'opus', decoder = new OpusDecoder({ sampleRate: RATE }), ...options } = {}) {
  const buffer = new JitterBuffer({ codec, decoder, ...options });
  const blocks = range(COUNT, (i) => {
    const fields = sentAt(i);
    const plain = { payloadType: 111, ssrc: 1, sequence: i, timestamp: 960 * i, payload: SILK[i] };
    if (fields) buffer.push(encodeRtpPacket({ ...plain, ...fields }), 20 * i);
    const block = new Float32Array(decoder.sampleRate / 50);
    buffer.readInto(block, 20 * i);
    return block;
  });
  return { audio: join(blocks), peaks: blocks.map(peakOf), stats: buffer.stats };
}

/** Packet `i` with up to `distance` of those before it, as in section 3 of RFC 2198. */
function red(packets, i, distance, type = 111) {
  const copies = packets.slice(Math.max(i - distance, 0), i);
  const headers = copies.flatMap(({ length }, at) => {
    const fields = ((960 * (copies.length - at)) << 10) | length;
    return [0x80 | type, fields >> 16, fields >> 8, fields];
  });
  const blocks = [...copies, packets[i]].flatMap((packet) => [...packet]);
  return { payloadType: 63, payload: Uint8Array.from([...headers, type, ...blocks]) };
}

describe('RED', () => {
  // As the first byte of an Opus packet, the headers for 96, 104 and 120 are well formed.
  const cases = [111, 109, 96, 104, 120].flatMap((type) =>
    [undefined, type, 63].map((option) => [type, option]),
  );
  test.each(cases)(
    'around the type %i, with the payloadType %s, gives its primary packets',
    (type, payloadType) => {
      for (const packets of [SILK, CELT])
        for (const distance of [1, 2]) {
          const { audio, stats } = hear((i) => red(packets, i, distance, type), { payloadType });
          // The first packet has no copy, by which to know it.
          expectSame(audio, hear((i) => i > 0 && { payload: packets[i] }).audio);
          expect(stats).toMatchObject({ lost: 0, concealedMs: 0 });
        }
    },
  );

  test.each([undefined, 111])('may come and go, with the payloadType %s', (payloadType) => {
    const { audio, stats } = hear((i) => (i % 100 < 50 ? {} : red(SILK, i, i % 7 === 6 ? 0 : 1)), {
      payloadType,
    });
    expectSame(audio, hear(() => ({})).audio);
    expect(stats).toMatchObject({ packets: COUNT, invalid: 0 });
  });

  test("is known under the codec's own type too", () => {
    const { audio } = hear((i) => (i < 100 ? {} : { ...red(SILK, i, 1), payloadType: 111 }));
    expectSame(audio, hear(() => ({})).audio);
  });

  test('that is cut short is concealed', () => {
    const cut = ({ payload, ...fields }) => ({ ...fields, payload: payload.subarray(0, 20) });
    const { peaks, stats } = hear((i) => (i % 50 === 49 ? cut(red(SILK, i, 1)) : red(SILK, i, 1)));
    expect(Math.max(...peaks)).toBeLessThan(1);
    expect(stats.packets).toBe(COUNT - 1 - 8);
  });
});

describe('what is not of the codec', () => {
  const random = seeded(5);
  const behind = (head, length) => Uint8Array.from([...head, ...random.bytes(length)]);
  const FOREIGN = {
    'encrypted audio': () => ({ payload: random.bytes(random.int(40, 120)) }),
    'a codec on a clock of 8 kHz': (i) => ({ timestamp: 160 * i, payload: random.bytes(160) }),
    AAC: (i) => ({ timestamp: 1024 * i, marker: true, payload: behind([0, 16], 200) }),
    video: (i) => ({ timestamp: 3000 * (i >> 1), marker: i % 2 === 1, payload: behind([0x90, 0x80], 1000) }),
    'RED without copies': (i) => red(SILK, i, 0, 96),
    'RED around another codec': (i) =>
      red(
        range(i + 1, (at) => at > i - 2 && behind([255], 159)),
        i,
        1,
        0,
      ),
    'telephone keys': (i) => ({ timestamp: 9600 * Math.floor(i / 10), payload: Uint8Array.of(8, 10, 0, i) }),
  };

  describe.each([undefined, 111])('with the payloadType %s', (payloadType) => {
    test.each(Object.keys(FOREIGN))('%s is not played', (name) => {
      for (let round = 0; round < 5; round++)
        expect(peakOf(hear(FOREIGN[name], { payloadType }).audio)).toBe(0);
    });

    test.each(Object.keys(FOREIGN))('the audio before and after %s is played', (name) => {
      const { peaks } = hear((i) => (i >= 100 && i < 300 ? FOREIGN[name](i) : {}), { payloadType });
      expect(Math.max(...peaks)).toBeLessThanOrEqual(4);
      expect(Math.max(...peaks.slice(170, 300))).toBe(0);
      expect(Math.min(...peaks.slice(10, 100), ...peaks.slice(315))).toBeGreaterThan(0.02);
    });
  });

  test.each([
    ['qcelp', () => new QcelpDecoder()],
    ['lc3plus', () => new Lc3plusDecoder({ sampleRate: RATE })],
  ])('Opus, RED and random bytes are not played as %s', (codec, newDecoder) => {
    for (const sentAt of [() => ({}), (i) => red(CELT, i, 1), FOREIGN['encrypted audio']])
      expect(peakOf(hear(sentAt, { codec, decoder: newDecoder() }).audio)).toBe(0);
  });

  test('a packet that decodes to enormous peaks is concealed', () => {
    const decoder = new OpusDecoder({ sampleRate: RATE });
    const loud = range(2000, () => behind([CELT[0][0]], 200)).filter((packet) => {
      decoder.reset();
      return peakOf(decoder.decode(packet)) > 100;
    });
    const { peaks, stats } = hear((i) => ({ payload: i % 50 === 20 ? loud.pop() : CELT[i] }));
    expect(stats.invalid).toBe(8);
    expect(Math.max(...peaks)).toBeLessThan(1);
    expect(Math.min(...peaks.filter((_, i) => i % 50 > 30))).toBeGreaterThan(0.02);
  });
});

describe('what is of the codec is all played', () => {
  const random = seeded(6);
  test.each([
    ['with timestamps from a timer', (i) => ({ timestamp: 960 * i + random.int(0, 200) })],
    ['with a static payload type', () => ({ payloadType: 8 })],
    ['with every other frame left out', (i) => i % 2 === 0 && { sequence: i / 2, marker: true }, COUNT / 2],
    ['with a tenth of the packets damaged', (i) => (i % 10 === 9 ? { payload: Uint8Array.of(3) } : {}), 360],
  ])('%s', (_, sentAt, packets = COUNT) => {
    expect(hear(sentAt).stats).toMatchObject({ packets, invalid: packets === 360 ? 40 : 0 });
  });

  test("at full scale, and with the decoder's gain", () => {
    const packets = encode({}, sine(RATE, 100, 8 * RATE).map(Math.sign));
    const decoder = new OpusDecoder({ sampleRate: RATE, gainDb: 20 });
    const { stats, audio } = hear((i) => ({ payload: packets[i] }), { decoder });
    expect(stats).toMatchObject({ invalid: 0, concealedMs: 0 });
    expect(peakOf(audio)).toBeGreaterThan(10);
  });
});
