import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import { describe, expect, test } from 'vitest';
import { decodeAll } from '../../support/lc3plus.js';
import { interleave, peakError, range, seeded, snrDb, synthesize } from '../../support/signals.js';
import { protectSlot, recoverSlot } from '../../support/slots.js';

const random = seeded(7);
const codewordsOf = (bytes) => Math.ceil((2 * bytes) / 15);

/** Spoils `count` symbols of a codeword, and returns the bits that it flipped. */
function spoil(slot, codeword, count) {
  const step = codewordsOf(slot.length);
  const rows = new Set();
  while (rows.size < count) rows.add(random.int(0, Math.ceil((2 * slot.length - codeword) / step) - 1));
  let bits = 0;
  for (const row of rows) {
    const nibble = 2 * slot.length - 1 - row * step - codeword;
    const error = random.int(1, 15);
    slot[nibble >> 1] ^= error << (4 * (nibble & 1));
    bits += error.toString(2).replaceAll('0', '').length;
  }
  return bits;
}

describe.each([1, 2, 3, 4])('a slot in mode %i', (mode) => {
  test('of any size gives back its payload, its mode and its request', () => {
    for (let bytes = 40; bytes <= 400; bytes++) {
      const request = bytes % 4;
      const shared = bytes <= 160 && bytes % 3 === 0;
      const { slot, payload } = protectSlot(random.bytes(400), { bytes, mode, shared, request });
      expect(recoverSlot(slot, shared)).toEqual({
        payload,
        mode,
        request,
        correctedBits: 0,
        damagedNibbles: 0,
      });
    }
  });

  test('is corrected where no codeword has more errors than the mode allows', () => {
    for (let bytes = 41; bytes <= 400; bytes++) {
      const { slot, payload } = protectSlot(random.bytes(400), { bytes, mode, request: 2 });
      let correctedBits = 0;
      // Too many errors in the first six codewords leave the mode in doubt.
      for (let codeword = 0; codeword < codewordsOf(bytes); codeword++)
        correctedBits += spoil(slot, codeword, codeword < 6 && codeword !== bytes % 6 ? 0 : mode - 1);
      expect(recoverSlot(slot)).toEqual({ payload, mode, request: 2, correctedBits, damagedNibbles: 0 });
    }
  });

  test('never gives a wrong payload as sound', () => {
    for (let bytes = 40; bytes <= 400; bytes++) {
      const { slot } = protectSlot(random.bytes(400), { bytes, mode });
      spoil(slot, random.int(1, codewordsOf(bytes) - 1), 8);
      const { payload, damagedNibbles } = recoverSlot(slot);
      expect(payload === undefined || damagedNibbles > 0, `${bytes} bytes`).toBe(true);
    }
  });
});

describe('a protected stream', () => {
  const options = { sampleRate: 32000, protectionMode: 3, packetBytes: 120 };
  const pcm = synthesize(32000, 1);

  test('may change its mode, size and request at every frame', () => {
    const stereo = { ...options, channels: 2 };
    const [encoder, decoder] = [new Lc3plusEncoder(stereo), new Lc3plusDecoder(stereo)];
    const input = interleave([pcm, synthesize(32000, 1, 2)]);
    expect(decoder.report).toBeUndefined();
    const packets = range(100, (frame) => {
      const [mode, modeRequest] = [random.int(1, 4), random.int(1, 4)];
      Object.assign(encoder, { protectionMode: mode, modeRequest, packetBytes: random.int(140, 260) });
      const packet = encoder.encode(input.subarray(640 * frame, 640 * frame + 640));
      decoder.decode(packet);
      expect(decoder.report).toEqual({
        mode,
        correctedBits: 0,
        sufficientMode: 1,
        modeRequest,
        requestConfidence: 'high',
      });
      return packet;
    });
    const decoded = decodeAll(stereo, packets);
    expect(snrDb(decoded, input.subarray(0, decoded.length))).toBeGreaterThan(12);
  });

  test('reports corrections, failures and losses', () => {
    const [packet] = new Lc3plusEncoder({ ...options, modeRequest: 4 }).push(pcm);
    const decoder = new Lc3plusDecoder(options);
    const damaged = packet.slice();
    const correctedBits = spoil(damaged, 7, 2);
    expect(peakError(decoder.decode(damaged), new Lc3plusDecoder(options).decode(packet))).toBe(0);
    expect(decoder.report).toMatchObject({ mode: 3, correctedBits, sufficientMode: 3, modeRequest: 4 });
    const before = damaged.slice();
    spoil(damaged, 2, 9);
    decoder.decode(damaged);
    expect(decoder.concealed).toBe(true);
    expect(decoder.report).toMatchObject({
      mode: undefined,
      sufficientMode: undefined,
      modeRequest: 4,
      requestConfidence: 'high',
    });
    decoder.decode(null);
    expect(decoder.report).toMatchObject({ mode: undefined, modeRequest: 4, requestConfidence: 'none' });
    decoder.decode(before);
    expect(decoder.concealed).toBe(false);
  });

  test('keeps the low frequencies of a frame whose fragile part is beyond repair', () => {
    const packets = new Lc3plusEncoder(options).push(pcm);
    const damaged = packets.map((packet) => packet.slice());
    for (let frame = 5; frame < 100; frame += 5) spoil(damaged[frame], codewordsOf(120) - 4, 9);
    const decoder = new Lc3plusDecoder(options);
    const partly = damaged.filter(
      (packet) => decoder.decode(packet) && decoder.partlyConcealed && !decoder.concealed,
    );
    expect(partly.length).toBeGreaterThan(12);
    const clean = decodeAll(options, packets);
    const lost = decodeAll(
      options,
      packets.map((packet, frame) => (frame % 5 || !frame ? packet : null)),
    );
    expect(snrDb(decodeAll(options, damaged), clean)).toBeGreaterThan(snrDb(lost, clean) + 6);
  });
});
