// Each integer kernel gives exactly what the C that it replaces gives.

import {
  OPUS_APPLICATION_VOIP,
  OPUS_SET_BITRATE,
  OPUS_SET_INBAND_FEC,
  OPUS_SET_PACKET_LOSS_PERC,
} from 'timbrel/opus';
import { expect, test } from 'vitest';
import { callBoth, inBoth, plain } from '../../support/opus-builds.js';
import { expectSame, interleave, range, seeded, synthesize, toInt16 } from '../../support/signals.js';

const random = seeded(12);
const ints = (Type, length, min, max) => Type.from(range(length, () => random.int(min, max)));

test('the pulses for a number of bits', () => {
  for (let band = 0; band < 21; band++) {
    for (let shift = band < 8 ? 0 : -1; shift <= 3; shift++) {
      const [ours, theirs] = inBoth(({ wasm, mode }) =>
        range(400, (bits) => wasm.bits2pulses(mode, band, shift, bits - 20)),
      );
      expect(ours).toEqual(theirs);
    }
  }
});

test('the integer square root', () => {
  const values = range(
    2000,
    () => random.int(1, 65535) ** 2 + random.int(0, 1) - random.int(0, 1) || 1,
  ).concat(2 ** 32 - 1);
  const [ours, theirs] = inBoth(({ wasm }) => values.map((value) => wasm.isqrt32(value)));
  expect(ours).toEqual(theirs);
});

test('symbols, blocks of pulses and signs, also past the end of the data', () => {
  for (let round = 0; round < 200; round++) {
    const bytes = random.bytes(random.int(0, 40)).fill(random.pick([0, 255]), 0, random.int(0, 3));
    const table = Uint8Array.from(
      [...new Set(ints(Uint8Array, random.int(1, 40), 1, 255))].sort((a, b) => b - a).concat(0),
    );
    const counts = ints(Int32Array, 8, 1, 16);
    const [ours, theirs] = inBoth(({ wasm, call, put, view }) => {
      const coder = put(new Int32Array(12));
      wasm.ec_dec_init(coder, put(bytes), bytes.length);
      const symbols = range(5, () => [
        call('ec_dec_icdf', coder, table, 8),
        call('ec_dec_icdf', coder, Uint8Array.of(25, 23, 2, 0), 5),
      ]);
      const pulses = new Int16Array(128);
      for (const [block, count] of counts.entries())
        call('silk_shell_decoder', pulses.subarray(16 * block, 16 * block + 16), coder, count);
      call('silk_decode_signs', coder, pulses, 120, round % 3, round % 2, counts);
      return [symbols, pulses, view(new Int32Array(11), coder + 4).slice()];
    });
    expect(ours).toEqual(theirs);
  }
});

/** Where silk_encoder_state has the fields that the quantiser reads, in words. */
const ENCODER_FIELDS = {
  subframes: 1145,
  length: 1146,
  subframe: 1147,
  memory: 1148,
  paths: 1157,
  shapingOrder: 1159,
  order: 1160,
  warping: 1168,
};

test.each([8, 12, 16])('the delayed-decision quantiser at %i kHz, from quiet to overflowing', (kHz) => {
  let state = new Int32Array(1088).fill(65536, 1086, 1087);
  for (let round = 0; round < 300; round++) {
    const subframes = random.pick([2, 4]);
    const length = 5 * kHz * subframes;
    const order = kHz === 16 ? 16 : 10;
    const [shapingOrder, paths, warping] = random.pick([
      [12, 2, 0],
      [14, 2, 0],
      [16, 2, 983 * kHz],
      [20, 3, 983 * kHz],
      [24, 4, 983 * kHz],
    ]);
    const encoder = new Int32Array(2000);
    const fields = {
      subframes,
      length,
      subframe: 5 * kHz,
      memory: 20 * kHz,
      paths,
      shapingOrder,
      order,
      warping,
    };
    for (const [name, word] of Object.entries(ENCODER_FIELDS)) encoder[word] = fields[name];
    const side = new Int8Array(36);
    side.set(
      [random.int(0, 2), random.int(0, 1), subframes === 4 ? random.pick([1, 4]) : 4, 0, 0, random.int(0, 3)],
      29,
    );
    const wild = round % 10 === 9;
    const lag = random.int(2 * kHz, 18 * kHz - 6);
    const gain = 65536 * 2 ** random.int(0, 9);
    const [ours, theirs] = callBoth(
      'silk_NSQ_del_dec_c',
      encoder,
      state,
      side,
      toInt16(synthesize(1000 * kHz, 0.1, round)).slice(99, 99 + length),
      new Int8Array(length),
      ints(Int16Array, 32, wild ? -9000 : -400, wild ? 9000 : 400),
      ints(Int16Array, 20, -1000, 4000),
      ints(Int16Array, 96, wild ? -20000 : -900, wild ? 20000 : 900),
      ints(Int32Array, 4, 0, 9000),
      ints(Int32Array, 4, -8000, 0),
      Int32Array.from(
        range(4, () => (random.int(8000, 16000) << 16) | (random.int(-16000, -15000) & 0xffff)),
      ),
      Int32Array.from(range(4, () => random.pick([gain, random.int(gain, 3 * gain)]))),
      side[29] === 2 ? ints(Int32Array, 4, lag, lag + 6) : new Int32Array(4),
      random.pick([900, 1500, 2049, 6000]),
      random.pick([15565, 8192]),
    );
    expect([ours.args[2], ours.args[4]]).toEqual([theirs.args[2], theirs.args[4]]);
    // All but the last words, where C keeps its loop counters.
    expectSame(ours.args[1].subarray(0, 1083), theirs.args[1].subarray(0, 1083));
    state = wild ? new Int32Array(1088).fill(65536, 1086, 1087) : theirs.args[1];
  }
});

test.each([
  [8000, 1, 10],
  [12000, 1, 20],
  [16000, 1, 20],
  [16000, 2, 60],
])('SILK decoding at %i Hz, %i channels, %i ms, with loss and damage', (rate, channels, ms) => {
  const frames = (rate * ms) / 1000;
  const pcm = toInt16(interleave(range(channels, (seed) => synthesize(rate, 6, seed + 1))));
  const forceSilk = [11002, 1000];
  const encode = plain.encoder(rate, channels, OPUS_APPLICATION_VOIP, [
    forceSilk,
    OPUS_SET_BITRATE(30_000 * channels),
    OPUS_SET_INBAND_FEC(1),
    OPUS_SET_PACKET_LOSS_PERC(10),
  ]);
  const [ours, theirs] = inBoth((build) => build.decoder(rate, channels, frames));
  for (let at = 0; at < pcm.length; at += frames * channels) {
    const packet = encode(pcm.subarray(at, at + frames * channels));
    const fate = random();
    // Without its last bytes, noise cannot end in a CELT frame, which is not in integers.
    const noise = Uint8Array.of(packet[0], ...random.bytes(random.int(2, 12)));
    const args = fate < 0.1 ? [null] : fate < 0.2 ? [packet, 1] : fate < 0.3 ? [noise] : [packet];
    expectSame(ours(...args), theirs(...args));
  }
});
