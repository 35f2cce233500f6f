import { Lc3Decoder, Lc3Encoder } from 'timbrel/lc3';
import { Lc3plusConfig, Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import { describe, expect, test } from 'vitest';
import { decodeAll, LC3PLUS_MODES } from '../../support/lc3plus.js';
import {
  errorDb,
  expectError,
  interleave,
  join,
  peakError,
  peakOf,
  range,
  rmsDb,
  seeded,
  sine,
  snrDb,
  sum,
  synthesize,
} from '../../support/signals.js';

function encodeAll(options, pcm) {
  const encoder = new Lc3plusEncoder(options);
  const packets = [...encoder.push(pcm), ...encoder.flush()];
  encoder.dispose();
  return packets;
}

const thereAndBack = (options, pcm) => decodeAll(options, encodeAll(options, pcm)).subarray(0, pcm.length);

describe.each(LC3PLUS_MODES)(
  '$sampleRate Hz, $frameDurationMs ms, high resolution $highResolution',
  (mode) => {
    const random = seeded(mode.sampleRate + 4 * mode.frameDurationMs);
    const pcm = synthesize(mode.sampleRate, 0.3);

    test.each([0, 1, 4])('codes at its smallest and largest size in protection mode %i', (protectionMode) => {
      const { minPacketBytes, maxPacketBytes } = new Lc3plusConfig({ ...mode, protectionMode });
      const [low, high] = [minPacketBytes, maxPacketBytes].map((packetBytes) =>
        snrDb(thereAndBack({ ...mode, protectionMode, packetBytes }, pcm), pcm),
      );
      expect(low).toBeGreaterThan(4);
      expect(high).toBeGreaterThan(Math.max(low, 20));
    });

    test('every packet of loud noise, clicks and silence decodes, at any size', () => {
      for (const protectionMode of [0, 3, 4]) {
        const [encoder, decoder] = [Lc3plusEncoder, Lc3plusDecoder].map(
          (Codec) => new Codec({ ...mode, protectionMode }),
        );
        for (let frame = 0; frame < 120; frame++) {
          const level = [0, 1e-4, 1, 9][random.int(0, 3)];
          const density = [1, 1, 40][random.int(0, 2)];
          encoder.packetBytes = random.int(encoder.config.minPacketBytes, encoder.maxPacketBytes);
          const input = Float32Array.from({ length: encoder.frameSize }, () =>
            random.int(1, density) === 1 ? (level * random.int(-999, 999)) / 999 : 0,
          );
          decoder.decode(encoder.encode(input));
          expect(decoder.concealed || decoder.partlyConcealed).toBe(false);
        }
      }
    });

    test('random and damaged bytes give finite samples, and do no harm to another stream', () => {
      const expected = decodeAll(
        mode,
        encodeAll(mode, pcm).map((packet, i) => (i % 7 < 5 ? packet : null)),
      );
      for (const protectionMode of [0, 4]) {
        const options = {
          ...mode,
          protectionMode,
          packetBytes: new Lc3plusConfig({ ...mode, protectionMode }).maxPacketBytes,
        };
        const packets = encodeAll(options, pcm);
        const decoder = new Lc3plusDecoder(options);
        for (let frame = 0; frame < 600; frame++) {
          const size = protectionMode ? random.int(40, 400) : random.int(20, 625);
          const packet =
            frame % 2
              ? Uint8Array.from({ length: size }, () => random.int(0, 255))
              : packets[frame % packets.length].slice();
          for (let flips = random.int(0, protectionMode ? 90 : 3); flips > 0; flips--)
            packet[random.int(0, packet.length - 1)] ^= 1 << random.int(0, 7);
          expect(peakOf(decoder.decode(packet, { redundant: frame % 5 === 0 }))).toBeLessThanOrEqual(1);
        }
      }
      expect(
        peakError(
          decodeAll(
            mode,
            encodeAll(mode, pcm).map((packet, i) => (i % 7 < 5 ? packet : null)),
          ),
          expected,
        ),
      ).toBe(0);
    });

    test('a lost frame of a tone is continued, and a long loss fades out', () => {
      const tone = sine(mode.sampleRate, 220, mode.sampleRate);
      const packets = encodeAll({ ...mode, packetBytes: new Lc3plusConfig(mode).maxPacketBytes }, tone);
      const { frameSize, delay } = new Lc3plusConfig(mode);
      const first = Math.floor(packets.length / 2);
      const decoded = decodeAll(
        mode,
        packets.map((packet, i) => (i < first ? packet : null)),
      );
      const lost = (samples) => samples.subarray(first * frameSize - delay, (first + 1) * frameSize - delay);
      expect(snrDb(lost(decoded), lost(tone))).toBeGreaterThan(8);
      expect(rmsDb(decoded.subarray(Math.floor(0.9 * mode.sampleRate)))).toBeLessThan(-90);
    });
  },
);

describe('high resolution', () => {
  test.each(LC3PLUS_MODES.filter((mode) => mode.highResolution))(
    'a tone of 1 kHz has a THD+N of -120 dB at $sampleRate Hz and $frameDurationMs ms',
    (mode) => {
      const tone = Int32Array.from(sine(mode.sampleRate, 1000, mode.sampleRate, 0.7), (x) =>
        Math.round(x * 2 ** 23),
      );
      const packets = encodeAll({ ...mode, packetBytes: new Lc3plusConfig(mode).maxPacketBytes }, tone);
      const middle = decodeAll(mode, packets).subarray(mode.sampleRate / 4, (3 * mode.sampleRate) / 4);
      const waves = [Math.sin, Math.cos].map((wave) =>
        range(middle.length, (i) => wave((2000 * Math.PI * i) / mode.sampleRate)),
      );
      const [a, b] = waves.map(
        (wave) => (2 * sum(middle.length, (i) => wave[i] * middle[i])) / middle.length,
      );
      expect(
        snrDb(
          middle,
          waves[0].map((x, i) => a * x + b * waves[1][i]),
        ),
      ).toBeGreaterThan(120);
    },
  );
});

describe('settings', () => {
  const pcm = synthesize(48000, 0.5);

  test.each([
    [{ sampleRate: 22050 }, /8000, 16000, 24000, 32000, 44100 or 48000/],
    [{ sampleRate: 96000, highResolution: false }, /96000 in high resolution/],
    [{ sampleRate: 32000, highResolution: true }, /48000 or 96000/],
    [{ sampleRate: 8000, frameDurationMs: 1.25 }, /2.5, 5, 7.5 or 10 at 8000 Hz/],
    [{ sampleRate: 96000, frameDurationMs: 1.25 }, /2.5, 5, 7.5 or 10 in high resolution/],
    [{ sampleRate: 48000, frameDurationMs: '5' }, /1.25, 2.5/],
    [{ sampleRate: 8000, bitrate: 115200 }, /from 16000 to 114400/],
    [{ sampleRate: 48000, frameDurationMs: 1.25, bitrate: 96000 }, /from 128000 to 512000/],
    [{ sampleRate: 16000, protectionMode: 2, bitrate: 24000 }, /from 32000 to 320000/],
    [{ sampleRate: 96000, protectionMode: 1, bitrate: 128000 }, /from 131200 to 320000/],
    [{ sampleRate: 48000, protectionMode: 5 }, /from 0 to 4/],
    [{ sampleRate: 48000, modeRequest: 0 }, /from 1 to 4/],
    [{ sampleRate: 16000, bandwidthHz: 8001 }, /from 1 to 8000/],
    [{ sampleRate: 96000, bandwidthHz: 8000 }, /left out in high resolution/],
    [{ sampleRate: 48000, channels: 2, lfeChannels: [2] }, /from 0 to 1/],
    [{ sampleRate: 48000, epmode: 2 }, /protectionMode/],
    [{ sampleRate: 48000, bandwidth: 8000 }, /bandwidthHz/],
  ])('%j is refused with what would work', (options, pattern) => {
    expectError(() => new Lc3plusEncoder(options), 'invalid-argument', pattern);
  });

  test('the default bitrate is the nearest that a mode allows', () => {
    for (const mode of LC3PLUS_MODES)
      for (const protectionMode of [0, 4])
        expect(new Lc3plusEncoder({ ...mode, protectionMode }).bitrate).toBeGreaterThan(16000);
    expect(new Lc3plusEncoder({ sampleRate: 48000, channels: 2 }).bitrate).toBe(192000);
  });

  test('protection cannot be switched on or off within a stream', () => {
    const [plain, guarded] = [0, 2].map(
      (protectionMode) => new Lc3plusEncoder({ sampleRate: 48000, protectionMode }),
    );
    expectError(() => Object.assign(plain, { protectionMode: 1 }), 'invalid-argument', /without protection/);
    expectError(() => Object.assign(guarded, { protectionMode: 0 }), 'invalid-argument', /1, 2, 3 or 4/);
    expect([plain.protectionMode, guarded.protectionMode]).toEqual([0, 2]);
  });

  test('a limit on the bandwidth takes a tone above it away, from the next frame on', () => {
    const encoder = new Lc3plusEncoder({ sampleRate: 48000 });
    const tone = sine(48000, 10000, 9600);
    const packets = [undefined, 8000, undefined].flatMap((bandwidthHz) =>
      Object.assign(encoder, { bandwidthHz }).push(tone),
    );
    const decoded = decodeAll({ sampleRate: 48000 }, packets);
    const [before, limited, after] = range(3, (i) =>
      rmsDb(decoded.subarray(9600 * i + 2000, 9600 * i + 8000)),
    );
    expect(limited).toBeLessThan(before - 50);
    expect(after).toBeCloseTo(before, 0);
  });

  test.each([{}, { highResolution: true }, { frameDurationMs: 1.25 }])(
    'six channels with %j keep apart, LFE included',
    (mode) => {
      const options = { sampleRate: 48000, channels: 6, bitrate: 6 * 320000, lfeChannels: [3], ...mode };
      const planes = range(6, (channel) => sine(48000, channel === 3 ? 60 : 500 * (channel + 1), 9600));
      const input = interleave(planes);
      expect(
        snrDb(thereAndBack(options, input).subarray(3000, 50000), input.subarray(3000, 50000)),
      ).toBeGreaterThan(15);
      const [withLfe, without] = [[3], []].map((lfeChannels) =>
        join(encodeAll({ ...options, lfeChannels }, input)),
      );
      expect(withLfe).not.toEqual(without);
    },
  );

  test('a reset keeps the settings, and disposal ends all use', () => {
    const encoder = new Lc3plusEncoder({
      sampleRate: 48000,
      protectionMode: 2,
      bandwidthHz: 4000,
      lfeChannels: [0],
    });
    const first = encoder.push(pcm);
    encoder.reset();
    expect(encoder.push(pcm)).toEqual(first);
    const decoder = new Lc3plusDecoder({ sampleRate: 48000 });
    encoder.dispose();
    decoder.dispose();
    expectError(() => Object.assign(encoder, { bandwidthHz: 8000 }), 'disposed');
    expectError(() => decoder.decode(null), 'disposed');
  });
});

describe('packets', () => {
  const options = { sampleRate: 48000, packetBytes: 100 };
  const pcm = synthesize(48000, 0.5);

  test('LC3 and LC3plus read each other', () => {
    for (const packets of [new Lc3Encoder(options).push(pcm), new Lc3plusEncoder(options).push(pcm)]) {
      const [plain, plus] = [new Lc3Decoder(options), new Lc3plusDecoder(options)].map((decoder) =>
        join(packets.map((packet) => decoder.decode(packet))),
      );
      expect(errorDb(plus, plain)).toBeLessThan(-140);
    }
  });

  test('one of an impossible size is refused, and an empty one is concealed', () => {
    const decoder = new Lc3plusDecoder({ sampleRate: 16000, channels: 2, protectionMode: 1 });
    expectError(() => decoder.decode(new Uint8Array(79)), 'invalid-data', /80 to 800 bytes/);
    expectError(() => decoder.decode([1, 2]), 'invalid-argument', /Uint8Array/);
    expect(decoder.decode(new Uint8Array(0))).toEqual(new Float32Array(320));
    expect(decoder.concealed).toBe(true);
  });

  test('padding is skipped', () => {
    const packets = encodeAll(options, pcm);
    // Three bits of bandwidth, the mark of 254 in eight, and one bit for the number of bytes.
    const padded = packets.map((packet) => Uint8Array.of(...packet, 0x07, 0xf0, 0x55, 0x0f, 0xf0));
    expect(peakError(decodeAll(options, padded), decodeAll(options, packets))).toBe(0);
  });

  test('a redundant one gets the frequencies that it lacks from the frame before', () => {
    const chord = sine(48000, 700, 24000, 0.3).map((x, i) => x + 0.2 * Math.sin(1.3 * i));
    const [wide, narrow] = [undefined, 4000].map((bandwidthHz) =>
      encodeAll({ ...options, bandwidthHz }, chord),
    );
    const [plain, completed] = [false, true].map((redundant) => {
      const decoder = new Lc3plusDecoder(options);
      for (const packet of wide.slice(0, 20)) decoder.decode(packet);
      const samples = decoder.decode(narrow[20], { redundant }).subarray(240);
      expect(decoder.partlyConcealed).toBe(redundant);
      return rmsDb(samples.map((x, i) => x - (samples[i - 1] ?? x)));
    });
    expect(completed).toBeGreaterThan(plain + 3);
  });
});

test('push decodes a protected stream that is cut anywhere', () => {
  const options = { sampleRate: 16000, packetBytes: 60, protectionMode: 2 };
  const packets = new Lc3plusEncoder(options).push(synthesize(16000, 0.1, 1));
  const [whole, cut] = [new Lc3plusDecoder(options), new Lc3plusDecoder(options)];
  const stream = Buffer.concat(packets);
  expect([cut.push(stream.subarray(0, 25)), cut.pendingBytes]).toEqual([[], 25]);
  expect(cut.push(stream.subarray(25))).toEqual(packets.map((packet) => whole.decode(packet)));
});
