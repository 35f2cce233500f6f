import * as celt from 'timbrel/celt';
import { expect, test } from 'vitest';
import { encodeWithCNames } from '../../support/celt.js';
import { expectSame, interleave, range, seeded, snrDb, synthesize, toInt16 } from '../../support/signals.js';

const error = new Int32Array(1);

/** Music with a click in it, which brings short blocks. */
function clicks(sampleRate, channels) {
  const pcm = toInt16(interleave(range(channels, (seed) => synthesize(sampleRate, 0.25, seed + 1))));
  return pcm.map((x, i) => (i % 5000 > 4960 ? 30000 * (-1) ** (i >> 1) : x >> (i % 10000 < 5000 ? 7 : 2)));
}

test('at any setting, the encoder resynthesises exactly what the decoder gives', () => {
  const random = seeded(8);
  for (let round = 0; round < 150; round++) {
    const frameSize = random.pick([2 * random.int(32, 512), 16 * random.int(4, 64)]);
    const settings = {
      sampleRate: random.int(32000, 96000),
      channels: random.int(1, 2),
      frameSize,
      step: frameSize >= 320 && frameSize % 8 === 0 ? frameSize >> random.int(0, 2) : frameSize,
      bytes: random.pick([random.int(1, 12), random.int(12, 200), random.int(200, 5000)]),
      vbrRate: random.pick([0, 0, random.int(1, 400_000)]),
      prediction: random.int(0, 2),
      startBand: random.pick([0, 0, random.int(0, 9)]),
    };
    const { sampleRate, channels, step, startBand } = settings;
    const { packets, resynthesis } = encodeWithCNames(settings, clicks(sampleRate, channels));
    const decoder = celt.celt_decoder_create(celt.celt_mode_create(sampleRate, frameSize), channels);
    celt.celt_decoder_ctl(decoder, celt.CELT_SET_START_BAND(startBand));
    const decoded = new Int16Array(resynthesis.length);
    for (const [i, packet] of packets.entries())
      expect(
        celt.celt_decode(decoder, packet, packet.length, decoded.subarray(i * step * channels), step),
      ).toBe(0);
    expect(
      Buffer.from(decoded.buffer).equals(Buffer.from(resynthesis.buffer)),
      JSON.stringify(settings),
    ).toBe(true);
  }
});

test('floats and 16 bits give the same packets, and the resynthesis may overwrite its input', () => {
  const mode = celt.celt_mode_create(48000, 480);
  const [one, other] = [1, 2].map(() => celt.celt_encoder_create(mode, 1));
  const decoder = celt.celt_decoder_create(mode, 1);
  const pcm = clicks(48000, 1);
  const [first, second] = [new Uint8Array(60), new Uint8Array(60)];
  for (let at = 0; at < 9600; at += 480) {
    const floats = Float32Array.from(pcm.subarray(at, at + 480), (x) => x / 32768);
    expect(celt.celt_encode(one, pcm.subarray(at), 480, first, 60)).toBe(60);
    expect(celt.celt_encode_resynthesis_float(other, floats, floats, 480, second, 60)).toBe(60);
    expect(second).toEqual(first);
    const decoded = new Float32Array(480);
    expect(celt.celt_decode_float(decoder, first, 60, decoded, 480)).toBe(celt.CELT_OK);
    expectSame(decoded, floats);
  }
  const concealed = new Float32Array(480);
  expect(celt.celt_decode_float(decoder, null, 0, concealed, 480)).toBe(celt.CELT_OK);
  expect(concealed.some((x) => x !== 0)).toBe(true);
});

test('a reset starts the stream again, and keeps the settings', () => {
  const encoder = celt.celt_encoder_create(celt.celt_mode_create(44100, 256), 1);
  celt.celt_encoder_ctl(encoder, celt.CELT_SET_VBR_RATE_REQUEST, 64000);
  const pcm = synthesize(44100, 0.1);
  const run = () =>
    range(12, (i) => {
      const packet = new Uint8Array(200);
      return packet.slice(0, celt.celt_encode_float(encoder, pcm.subarray(256 * i), 256, packet, 200));
    });
  const first = run();
  expect(celt.celt_encoder_ctl(encoder, celt.CELT_RESET_STATE)).toBe(celt.CELT_OK);
  expect(run()).toEqual(first);
  expect(first[11].length).toBeLessThan(100);
});

test('a start band leaves out the low frequencies', () => {
  const pcm = toInt16(
    Float32Array.from({ length: 4800 }, (_, i) => 0.3 * (Math.sin(i * 0.03) + Math.sin(i))),
  );
  const { resynthesis } = encodeWithCNames(
    { sampleRate: 48000, channels: 1, frameSize: 480, bytes: 300, startBand: 9 },
    pcm,
  );
  const high = Float32Array.from({ length: 3000 }, (_, i) => 0.3 * 32768 * Math.sin(i + 1000));
  expect(snrDb(resynthesis.subarray(1120, 4120), high)).toBeGreaterThan(20);
});

test('wrong arguments give the codes of the library', () => {
  for (const args of [
    [31999, 256],
    [96001, 256],
    [48000, 62],
    [48000, 1026],
    [48000, 255],
    ['48000', 256],
  ])
    expect([celt.celt_mode_create(...args, error), error[0]]).toEqual([null, celt.CELT_BAD_ARG]);
  const mode = celt.celt_mode_create(48000, 480, error);
  expect(error[0]).toBe(celt.CELT_OK);
  expect([celt.celt_encoder_create(mode, 3, error), error[0]]).toEqual([null, celt.CELT_BAD_ARG]);
  expect([celt.celt_decoder_create(null, 1, error), error[0]]).toEqual([null, celt.CELT_INVALID_MODE]);
  const [encoder, decoder] = [celt.celt_encoder_create(mode, 2), celt.celt_decoder_create(mode, 2)];
  const [pcm, packet] = [new Int16Array(1920), new Uint8Array(50)];
  expect([
    celt.celt_encode(encoder, pcm, 960, packet, 50),
    celt.celt_encode(encoder, pcm, 60, packet, 50),
    celt.celt_encode(encoder, pcm.subarray(961), 480, packet, 50),
    celt.celt_encode(encoder, pcm, 480, packet, 51),
    celt.celt_encode(encoder, pcm, 480, packet, 0),
    celt.celt_encode_float(encoder, pcm, 480, packet, 50),
    celt.celt_decode(decoder, packet, -1, pcm, 480),
    celt.celt_decode(decoder, packet, 50, pcm, 481),
    celt.celt_encoder_ctl(encoder, celt.CELT_SET_COMPLEXITY(11)),
    celt.celt_encoder_ctl(encoder, celt.CELT_SET_PREDICTION(3)),
    celt.celt_encoder_ctl(encoder, celt.CELT_SET_VBR_RATE(-1)),
    celt.celt_decoder_ctl(decoder, celt.CELT_SET_START_BAND(21)),
  ]).toEqual(range(12, () => celt.CELT_BAD_ARG));
  expect(celt.celt_decoder_ctl(decoder, celt.CELT_SET_COMPLEXITY(1))).toBe(celt.CELT_UNIMPLEMENTED);
  expect(celt.celt_encoder_ctl(encoder, 77, 0)).toBe(celt.CELT_UNIMPLEMENTED);
  expect(celt.celt_encode(decoder, pcm, 480, packet, 50)).toBe(celt.CELT_INVALID_STATE);

  const found = [null];
  expect(celt.celt_decoder_ctl(decoder, celt.CELT_GET_MODE(found))).toBe(celt.CELT_OK);
  expect(found[0]).toBe(mode);
  celt.celt_encoder_destroy(encoder);
  expect(celt.celt_encode(encoder, pcm, 480, packet, 50)).toBe(celt.CELT_INVALID_STATE);
  celt.celt_mode_destroy(mode);
  expect(celt.celt_decode(decoder, packet, 50, pcm, 480)).toBe(celt.CELT_INVALID_MODE);
  expect([0, -6, -8, 1].map(celt.celt_strerror)).toEqual([
    'success',
    'invalid state',
    'unknown error',
    'unknown error',
  ]);
});

test('a mode tells its facts, and its header packet has the layout of the library', () => {
  const mode = celt.celt_mode_create(44100, 256);
  const info = (request) => [celt.celt_mode_info(mode, request, error), error[0]];
  expect(info(celt.CELT_GET_LOOKAHEAD)).toEqual([0, 128]);
  expect(info(celt.CELT_GET_SAMPLE_RATE)).toEqual([0, 44100]);
  expect(info(celt.CELT_GET_BITSTREAM_VERSION)).toEqual([0, 0x8000000c | 0]);
  expect(info(5)[0]).toBe(celt.CELT_UNIMPLEMENTED);

  const [header, read, packet] = [new celt.CELTHeader(), new celt.CELTHeader(), Buffer.alloc(60)];
  expect(celt.celt_header_init(header, mode, 2)).toBe(celt.CELT_OK);
  expect(celt.celt_header_to_packet(header, packet, 60)).toBe(60);
  expect(packet.toString('latin1', 0, 28)).toBe('CELT    experimental        ');
  expect(packet.toString('hex', 28)).toBe('0c0000803800000044ac0000020000000001000080000000ffffffff00000000');
  expect(celt.celt_header_from_packet(packet, 60, read)).toBe(60);
  expect(read).toEqual(header);
  expect(celt.celt_header_from_packet(packet, 55, read)).toBe(celt.CELT_BAD_ARG);
  expect(celt.celt_header_to_packet(header, packet, 59)).toBe(celt.CELT_BAD_ARG);
});
