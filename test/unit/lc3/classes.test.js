import { Lc3Config, Lc3Decoder, Lc3Encoder } from 'timbrel/lc3';
import { describe, expect, test } from 'vitest';
import {
  expectError,
  expectSame,
  interleave,
  join,
  peakOf,
  range,
  rmsDb,
  seeded,
  sine,
  snrDb,
  synthesize,
  toInt16,
} from '../../support/signals.js';

const random = seeded(4);
const MODES = [2.5, 5, 7.5, 10].flatMap((frameDurationMs) => [
  ...[8000, 16000, 24000, 32000, 44100, 48000].map((sampleRate) => ({ frameDurationMs, sampleRate })),
  ...(frameDurationMs === 7.5
    ? []
    : [48000, 96000].map((sampleRate) => ({ frameDurationMs, sampleRate, highResolution: true }))),
]);

function encodeAll(options, pcm) {
  const encoder = new Lc3Encoder(options);
  return [...encoder.push(pcm), ...encoder.flush()];
}

function decodeAll(options, packets) {
  const decoder = new Lc3Decoder(options);
  return join(packets.map((packet) => decoder.decode(packet))).subarray(decoder.delay * decoder.channels);
}

describe.each(MODES)('%j', (mode) => {
  const config = new Lc3Config(mode);
  const pcm = synthesize(mode.sampleRate, 0.5);

  test('comes back after its delay, and better with more bytes', () => {
    const [small, large] = [config.minPacketBytes, config.maxPacketBytes].map((packetBytes) =>
      snrDb(decodeAll(mode, encodeAll({ ...mode, packetBytes }, pcm)).subarray(0, pcm.length), pcm),
    );
    expect(small).toBeGreaterThan(4);
    expect(large).toBeGreaterThan(Math.max(small + 10, 40));
  });

  test('changes its frame size at every frame', () => {
    const [encoder, decoder] = [new Lc3Encoder(mode), new Lc3Decoder(mode)];
    const decoded = range(Math.floor(pcm.length / config.frameSize), (i) => {
      encoder.packetBytes = random.int(config.minPacketBytes, config.maxPacketBytes);
      const packet = encoder.encode(pcm.subarray(i * config.frameSize, (i + 1) * config.frameSize));
      const samples = decoder.decode(packet);
      expect([packet.length, decoder.concealed]).toEqual([encoder.packetBytes, false]);
      return samples;
    });
    const aligned = join(decoded).subarray(config.delay);
    expect(snrDb(aligned, pcm.subarray(0, aligned.length))).toBeGreaterThan(15);
  });

  test('random frames are decoded or concealed, and leave no trace', () => {
    const decoder = new Lc3Decoder(mode);
    const outcomes = new Set();
    for (let i = 0; i < 600; i++) {
      const packet = random.bytes(random.int(20, config.maxPacketBytes));
      if (i % 5 === 0) packet.fill(random.pick([0, 255]), 0, random.int(0, packet.length));
      expect(peakOf(decoder.decode(packet))).toBeLessThanOrEqual(1);
      outcomes.add(decoder.concealed);
    }
    expect(outcomes.size).toBe(2);
    const packets = encodeAll({ ...mode, packetBytes: config.maxPacketBytes }, pcm);
    const tail = (samples) => samples.subarray(-10 * config.frameSize);
    expectSame(tail(join(packets.map((packet) => decoder.decode(packet)))), tail(decodeAll(mode, packets)));
  });

  test('any samples give a frame that decodes, and do not poison later ones', () => {
    const [encoder, decoder] = [new Lc3Encoder(mode), new Lc3Decoder(mode)];
    const wild = [Number.NaN, Infinity, -Infinity, 1e30, -3, 1, -1, 0, 1e-40];
    for (let i = 0; i < 150; i++) {
      const [density, peak] = [random() ** 4, 10 ** random.int(-9, 1)];
      encoder.packetBytes = random.pick([config.minPacketBytes, config.maxPacketBytes, config.packetBytes]);
      const samples = Float32Array.from(random.noise(config.frameSize, peak), (x) =>
        random() < density ? random.pick(wild) : x,
      );
      decoder.decode(encoder.encode(samples));
      expect(decoder.concealed).toBe(false);
    }
    encoder.packetBytes = config.maxPacketBytes;
    const after = join(encoder.push(pcm).map((packet) => decoder.decode(packet))).subarray(config.delay);
    const start = 2 * config.frameSize;
    expect(snrDb(after.subarray(start), pcm.subarray(start, after.length))).toBeGreaterThan(40);
  });
});

describe('framing', () => {
  const options = { sampleRate: 16000, channels: 2 };
  const planes = [1, 2].map((seed) =>
    Float32Array.from(toInt16(synthesize(16000, 0.31, seed)), (x) => x / 32768),
  );
  const shorts = toInt16(interleave(planes));
  const expected = encodeAll(options, shorts);

  test('every PCM format gives the same packets', () => {
    const ints = Int32Array.from(shorts, (x) => x << 8);
    for (const pcm of [planes, interleave(planes), ints]) expect(encodeAll(options, pcm)).toEqual(expected);
    const packed = new Uint8Array(ints.buffer).filter((_, i) => i % 4 < 3);
    expect(encodeAll({ ...options, pcmFormat: 's24-packed' }, packed)).toEqual(expected);
    const [encoder, target] = [new Lc3Encoder(options), new Uint8Array(100)];
    expect(
      encoder.encodeInto(
        planes.map((plane) => plane.subarray(0, 160)),
        target,
      ),
    ).toBe(80);
    expect(target.subarray(0, 80)).toEqual(expected[0]);
    expect(encoder.encode(ints.subarray(320, 640))).toEqual(expected[1]);
  });

  test('any chunking of the PCM gives identical frames', () => {
    const encoder = new Lc3Encoder({ ...options, pcmFormat: 's16' });
    for (const pcm of [shorts, interleave(planes), new Uint8Array(shorts.buffer)]) {
      for (const longest of [3, 1000]) {
        expect([
          ...random.cut(pcm, longest).flatMap((piece) => encoder.push(piece)),
          ...encoder.flush(),
        ]).toEqual(expected);
      }
    }
    expect(encoder.flush()).toEqual([]);
  });

  test.each([20, 40, 60])('frames of %i bytes may arrive in any pieces', (packetBytes) => {
    const mono = { sampleRate: 16000, packetBytes };
    const packets = encodeAll(mono, planes[0]);
    const decoder = new Lc3Decoder(mono);
    const decoded = join(random.cut(join(packets), 150).flatMap((piece) => decoder.push(piece)));
    expectSame(decoded.subarray(decoder.delay), decodeAll(mono, packets));
    expect(decoder.pendingBytes).toBe(0);
  });

  test("the target's type picks the decoded format", () => {
    const reference = new Lc3Decoder(options).decode(expected[5]);
    const into = (target, frameOptions) => {
      expect(new Lc3Decoder(options).decodeInto(expected[5], target, frameOptions)).toBe(160);
      return target;
    };
    expectSame(into(new Float32Array(320)), reference);
    expectSame(interleave(into([new Float32Array(160), new Float32Array(160)])), reference);
    expect(
      peakOf(Array.from(into(new Int16Array(320)), (x, i) => x - reference[i] * 2 ** 15)),
    ).toBeLessThanOrEqual(0.5);
    expect(
      peakOf(Array.from(into(new Int32Array(320)), (x, i) => x - reference[i] * 2 ** 23)),
    ).toBeLessThanOrEqual(0.5);
    expectSame(
      into(new Float32Array(480).fill(7), { stride: 3 }),
      range(480, (i) => (i % 3 === 2 ? 7 : reference[2 * Math.floor(i / 3) + (i % 3)])),
    );
  });

  test('an 85-byte stereo packet is 43 bytes of left and 42 of right', () => {
    const packets = encodeAll({ ...options, packetBytes: 85 }, planes);
    const [left, right] = [43, 42].map((packetBytes, channel) =>
      encodeAll({ sampleRate: 16000, packetBytes }, planes[channel]),
    );
    expect(packets.map((packet) => new Lc3Config(options).split(packet))).toEqual(
      left.map((frame, i) => [frame, right[i]]),
    );
    expectSame(
      decodeAll(options, packets),
      interleave([left, right].map((frames) => decodeAll({ sampleRate: 16000 }, frames))),
    );
  });

  test('37 channels stay apart', () => {
    const many = range(37, (seed) => synthesize(8000, 0.1, seed + 1));
    const decoded = decodeAll(
      { sampleRate: 8000, channels: 37 },
      encodeAll({ sampleRate: 8000, channels: 37 }, many),
    );
    expectSame(
      decoded,
      interleave(
        many.map((plane) => decodeAll({ sampleRate: 8000 }, encodeAll({ sampleRate: 8000 }, plane))),
      ),
    );
  });

  test('results do not alias wasm memory, and survive its growth', () => {
    const decoder = new Lc3Decoder(options);
    const first = decoder.decode(expected[0]);
    const copy = first.slice();
    const others = range(40, () => new Lc3Decoder({ sampleRate: 48000, channels: 100 }));
    expectSame(
      join([first, ...expected.slice(1).map((packet) => decoder.decode(packet))]).subarray(80),
      decodeAll(options, expected),
    );
    expectSame(first, copy);
    for (const other of others) other.dispose();
  });
});

test('44.1 kHz has frames of 480 samples, and a bitrate in real time', () => {
  const encoder = new Lc3Encoder({ sampleRate: 44100, bitrate: 95_550 });
  expect([encoder.frameSize, encoder.packetBytes, encoder.bitrate]).toEqual([480, 130, 95_550]);
});

test('the default bitrates', () => {
  const bitrates = [8000, 16000, 24000, 32000, 48000].map(
    (sampleRate) => new Lc3Encoder({ sampleRate, channels: 2 }).bitrate,
  );
  expect(bitrates).toEqual([48_000, 64_000, 96_000, 128_000, 192_000]);
});

test('PCM at a higher rate is converted by the codec', () => {
  const packets = encodeAll(
    { sampleRate: 16000, pcmSampleRate: 48000, bitrate: 128_000 },
    sine(48000, 1000, 9600),
  );
  for (const pcmSampleRate of [16000, 32000]) {
    const decoded = decodeAll({ sampleRate: 16000, pcmSampleRate }, packets).subarray(0, pcmSampleRate / 5);
    expect(Math.abs(rmsDb(decoded) - rmsDb(sine(48000, 1000, 9600)))).toBeLessThan(0.1);
  }
});

test('the post-filter can be switched off, also across a reset', () => {
  const options = { sampleRate: 16000, bitrate: 16_000 };
  const tone = sine(16000, 200, 3200);
  const encoder = new Lc3Encoder({ ...options, ltpfAnalysis: false });
  encoder.reset();
  const without = [...encoder.push(tone), ...encoder.flush()];
  expect(without).toEqual(encodeAll({ ...options, ltpfAnalysis: false }, tone));
  expect(without).not.toEqual(encodeAll(options, tone));
});

test('a loss holds its level for three frames, then fades by 0.9 and from the eighth by 0.85', () => {
  const options = { sampleRate: 48000, packetBytes: 400 };
  const decoder = new Lc3Decoder(options);
  for (const packet of new Lc3Encoder(options).push(Float32Array.from(random.noise(4800, 0.1))))
    decoder.decode(packet);
  const levels = range(30, () => rmsDb(decoder.decode(null)));
  expect(decoder.concealed).toBe(true);
  expect(Math.abs(levels[2] - levels[1])).toBeLessThan(1);
  expect(Math.abs(levels[29] - levels[2] - 20 * Math.log10(0.9 ** 4 * 0.85 ** 22.5))).toBeLessThan(1.2);
});

describe('wrong arguments', () => {
  test.each([
    [undefined, /an object/],
    [{}, /sampleRate must be 8000, .* but is undefined/],
    [{ sampleRate: 22050 }, /44100 or 48000.*22050/],
    [{ sampleRate: '48000' }, /"48000"/],
    [{ sampleRate: 48000, channels: 0 }, /from 1 to 1024/],
    [{ sampleRate: 48000, channels: 1.5 }, /integer/],
    [{ sampleRate: 48000, frameDurationMs: 10000 }, /2.5, 5, 7.5 or 10/],
    [{ sampleRate: 96000, frameDurationMs: 7.5 }, /2.5, 5 or 10 in high resolution/],
    [{ sampleRate: 48000, bitrate: 96 }, /16000 to 320000 bits per second/],
    [{ sampleRate: 48000, bitrate: Number.NaN }, /NaN/],
    [{ sampleRate: 48000, bitrate: 96000, packetBytes: 40 }, /only one/],
    [{ sampleRate: 48000, pcmSampleRate: 16000 }, /pcmSampleRate must be 48000/],
    [{ sampleRate: 48000, numberOfChannels: 2 }, /Did you mean channels/],
    [{ sampleRate: 48000, pcmFormat: 'u8' }, /'s16'/],
  ])('the options %j', (options, pattern) => {
    for (const Codec of [Lc3Encoder, Lc3Decoder])
      expectError(() => new Codec(options), 'invalid-argument', pattern);
  });

  test('every method refuses every wrong type, and the objects go on working', () => {
    const options = { sampleRate: 8000, packetBytes: 30 };
    const [encoder, decoder, pcm] = [new Lc3Encoder(options), new Lc3Decoder(options), sine(8000, 440, 80)];
    const packet = new Lc3Encoder(options).encode(pcm);
    const takesPackets = [(x) => decoder.decode(x), (x) => decoder.push(x)];
    const calls = [
      (x) => encoder.encode(x),
      (x) => encoder.push(x),
      (x) => encoder.encodeInto(x, packet),
      (x) => encoder.encodeInto(pcm, x),
      (x) => Object.assign(encoder, { bitrate: x }),
      (x) => Object.assign(encoder, { packetBytes: x }),
      (x) => Object.assign(encoder, { ltpfAnalysis: x }),
      ...takesPackets,
      (x) => decoder.decodeInto(packet, x),
    ];
    for (const call of calls) {
      for (const wrong of [
        undefined,
        -1,
        'text',
        {},
        [],
        [1, 2],
        1n,
        Symbol('x'),
        new Float64Array(80),
        ...(takesPackets.includes(call) ? [] : [new ArrayBuffer(30)]),
      ]) {
        expectError(() => call(wrong), 'invalid-argument', /must be .* but is/);
      }
    }
    expectError(() => encoder.encode(null), 'invalid-argument');
    expectError(() => encoder.encode(new Int16Array(81)), 'invalid-argument', /80 samples.*81.*push/);
    expectError(() => encoder.encode(Buffer.alloc(160)), 'invalid-argument', /pcmFormat/);
    expectError(() => encoder.encodeInto(pcm, new Uint8Array(29)), 'invalid-argument', /30 bytes/);
    expectError(() => decoder.decodeInto(packet, new Int16Array(79)), 'invalid-argument', /at least 80/);
    expectError(() => decoder.decode(new Uint8Array(19)), 'invalid-data', /20 to 400 bytes/);
    expect(encoder.encode(pcm)).toEqual(packet);
    expectSame(decoder.decode(packet), new Lc3Decoder(options).decode(packet));
  });

  test('a disposed codec says so', () => {
    const [encoder, decoder] = [new Lc3Encoder({ sampleRate: 8000 }), new Lc3Decoder({ sampleRate: 8000 })];
    encoder.dispose();
    encoder.dispose();
    decoder[Symbol.dispose]();
    const pcm = new Int16Array(80);
    const calls = [
      () => encoder.encode(pcm),
      () => encoder.push(pcm),
      () => encoder.flush(),
      () => decoder.decode(null),
      () => decoder.reset(),
    ];
    for (const call of calls) expectError(call, 'disposed');
  });
});
