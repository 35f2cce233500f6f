import { readFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import * as opus from 'timbrel/opus';
import { expect, test } from 'vitest';
import { ROOT } from '../../support/cli.js';
import {
  expectSame,
  interleave,
  join,
  peakOf,
  range,
  snrDb,
  synthesize,
  toInt16,
} from '../../support/signals.js';

const { OPUS_APPLICATION_AUDIO: AUDIO, OPUS_BAD_ARG, OPUS_OK, OPUS_UNIMPLEMENTED } = opus;
const pointer = () => new Int32Array(1);
const frameOf = (channels) => interleave(range(channels, (seed) => synthesize(48000, 0.02, seed + 1)));

function get(ctl, state, request) {
  const value = pointer();
  expect(ctl(state, request(value))).toBe(OPUS_OK);
  return value[0];
}

function packetFrom(encode, state, pcm) {
  const packet = new Uint8Array(4000);
  return packet.slice(0, encode(state, pcm, 960, packet, packet.length));
}

test("every function, constant and ctl of libopus's headers is there", () => {
  const headers = ['opus', 'opus_defines', 'opus_multistream', 'opus_projection', 'opus_custom'];
  const text = headers
    .map((name) => readFileSync(joinPath(ROOT, `native/vendor/opus/include/${name}.h`), 'utf8'))
    .join('\n');
  const functions = Array.from(
    text.matchAll(/^OPUS_(?:CUSTOM_)?EXPORT.*?\b(opus_\w+) ?\(/gm),
    ([, name]) => name,
  );
  const macros = Array.from(text.matchAll(/^#define (OPUS_\w*[GS]ET_\w+)\(/gm), ([, name]) => name);
  expect(functions.length).toBeGreaterThan(80);
  expect([...functions, ...macros].filter((name) => typeof opus[name] !== 'function')).toEqual([]);
  for (const [, name, value] of text.matchAll(/^#define (OPUS_\w+)\s+(-?\d+)/gm))
    expect(opus[name], name).toBe(Number(value));
});

test('the encoder and the decoder are those of the classes', () => {
  const error = pointer().fill(9);
  const encoder = opus.opus_encoder_create(48000, 2, AUDIO, error);
  expect([error[0], opus.opus_encoder_ctl(encoder, opus.OPUS_SET_COMPLEXITY(10))]).toEqual([
    OPUS_OK,
    OPUS_OK,
  ]);
  const [ownEncoder, ownDecoder] = [
    new opus.OpusEncoder({ sampleRate: 48000, channels: 2 }),
    new opus.OpusDecoder({ sampleRate: 48000, channels: 2 }),
  ];
  const decoder = opus.opus_decoder_create(48000, 2);
  for (const [suffix, pcm] of [
    ['', toInt16(frameOf(2))],
    ['_float', frameOf(2)],
  ]) {
    const packet = packetFrom(opus[`opus_encode${suffix}`], encoder, pcm);
    expect(packet).toEqual(ownEncoder.encode(pcm));
    const [output, expected] = range(2, () => new pcm.constructor(2 * 5760));
    expect(opus[`opus_decode${suffix}`](decoder, packet, packet.length, output, 5760, 0)).toBe(
      ownDecoder.decodeInto(packet, expected),
    );
    expectSame(output, expected);
    expect(get(opus.opus_decoder_ctl, decoder, opus.OPUS_GET_FINAL_RANGE) >>> 0).toBe(ownEncoder.finalRange);
    expect([
      opus.opus_decoder_get_nb_samples(decoder, packet, packet.length),
      opus.opus_packet_has_lbrr(packet, packet.length),
    ]).toEqual([960, 0]);
    expect(opus.opus_decode(decoder, packet, packet.length, new Int16Array(960), 480, 0)).toBe(
      opus.OPUS_BUFFER_TOO_SMALL,
    );
  }
  expect(opus.opus_decode(decoder, null, 0, new Int16Array(2 * 480_000), 480_000, 0)).toBe(480_000);
  expect(opus.opus_decode(decoder, Uint8Array.of(0xfd, 1), 2, new Int16Array(2 * 5760), 5760, 0)).toBe(
    opus.OPUS_INVALID_PACKET,
  );
  expect([
    opus.opus_decoder_init(decoder, 8000, 1),
    get(opus.opus_decoder_ctl, decoder, opus.OPUS_GET_SAMPLE_RATE),
  ]).toEqual([OPUS_OK, 8000]);
});

test('every ctl that has a value gives it back', () => {
  const encoder = opus.opus_encoder_create(48000, 2, AUDIO);
  const values = {
    APPLICATION: 2048,
    BITRATE: 50_000,
    MAX_BANDWIDTH: 1103,
    VBR: 0,
    COMPLEXITY: 3,
    INBAND_FEC: 2,
    PACKET_LOSS_PERC: 7,
    DTX: 1,
    VBR_CONSTRAINT: 0,
    FORCE_CHANNELS: 1,
    SIGNAL: 3001,
    LSB_DEPTH: 12,
    EXPERT_FRAME_DURATION: 5003,
    PREDICTION_DISABLED: 1,
    PHASE_INVERSION_DISABLED: 1,
  };
  for (const [name, value] of Object.entries(values)) {
    expect(opus.opus_encoder_ctl(encoder, opus[`OPUS_SET_${name}_REQUEST`], value)).toBe(OPUS_OK);
    expect(opus.opus_encoder_ctl(encoder, ...opus[`OPUS_SET_${name}`](-7))).toBe(OPUS_BAD_ARG);
    expect(get(opus.opus_encoder_ctl, encoder, opus[`OPUS_GET_${name}`])).toBe(value);
  }
  expect([
    opus.opus_encoder_ctl(encoder, opus.OPUS_RESET_STATE),
    get(opus.opus_encoder_ctl, encoder, opus.OPUS_GET_LOOKAHEAD),
  ]).toEqual([OPUS_OK, 312]);
  const decoder = opus.opus_decoder_create(48000, 1);
  expect([
    opus.opus_decoder_ctl(decoder, opus.OPUS_SET_GAIN(-512)),
    get(opus.opus_decoder_ctl, decoder, opus.OPUS_GET_GAIN),
  ]).toEqual([OPUS_OK, -512]);
  // A number must never be taken for a pointer.
  expect(opus.opus_encoder_ctl(encoder, opus.OPUS_GET_BITRATE_REQUEST, 1024)).toBe(OPUS_BAD_ARG);
  expect([10022, 10026, 4002].map((request) => opus.opus_decoder_ctl(decoder, request, 1024))).toEqual(
    range(3, () => OPUS_UNIMPLEMENTED),
  );
});

test('surround, and the states of its streams', () => {
  const [streams, coupled, mapping] = [pointer(), pointer(), new Uint8Array(6)];
  const encoder = opus.opus_multistream_surround_encoder_create(
    48000,
    6,
    1,
    streams,
    coupled,
    mapping,
    AUDIO,
  );
  expect([streams[0], coupled[0], ...mapping]).toEqual([4, 2, 0, 4, 1, 2, 3, 5]);
  const stream = [];
  expect(opus.opus_multistream_encoder_ctl(encoder, opus.OPUS_SET_COMPLEXITY(10))).toBe(OPUS_OK);
  expect(opus.opus_multistream_encoder_ctl(encoder, opus.OPUS_MULTISTREAM_GET_ENCODER_STATE(3, stream))).toBe(
    OPUS_OK,
  );
  expect(get(opus.opus_encoder_ctl, stream[0], opus.OPUS_GET_COMPLEXITY)).toBe(10);
  const packet = packetFrom(opus.opus_multistream_encode_float, encoder, frameOf(6));
  expect(packet).toEqual(new opus.OpusEncoder({ sampleRate: 48000, channels: 6 }).encode(frameOf(6)));
  opus.opus_multistream_encoder_destroy(encoder);
  expect(opus.opus_encoder_ctl(stream[0], opus.OPUS_RESET_STATE)).toBe(OPUS_BAD_ARG);

  const padded = join([packet, new Uint8Array(300)]);
  expect(opus.opus_multistream_packet_pad(padded, packet.length, padded.length, 4)).toBe(OPUS_OK);
  const output = new Float32Array(6 * 960);
  expect(
    opus.opus_multistream_decode_float(
      opus.opus_multistream_decoder_create(48000, 6, 4, 2, mapping),
      padded,
      padded.length,
      output,
      960,
      0,
    ),
  ).toBe(960);
  expectSame(output, new opus.OpusDecoder({ sampleRate: 48000, channels: 6 }).decode(packet));
  expect(padded.subarray(0, opus.opus_multistream_packet_unpad(padded, padded.length, 4))).toEqual(packet);
});

test('ambisonics', () => {
  const [streams, coupled] = [pointer(), pointer()];
  const encoder = opus.opus_projection_ambisonics_encoder_create(48000, 9, 3, streams, coupled, AUDIO);
  const matrix = new Uint8Array(
    get(opus.opus_projection_encoder_ctl, encoder, opus.OPUS_PROJECTION_GET_DEMIXING_MATRIX_SIZE),
  );
  expect(
    opus.opus_projection_encoder_ctl(
      encoder,
      opus.OPUS_PROJECTION_GET_DEMIXING_MATRIX(matrix, matrix.length),
    ),
  ).toBe(OPUS_OK);
  const { config } = new opus.OpusEncoder({ sampleRate: 48000, channels: 9, mappingFamily: 3 });
  expect(config).toMatchObject({ streams: streams[0], coupledStreams: coupled[0], demixingMatrix: matrix });
  const packet = packetFrom(opus.opus_projection_encode_float, encoder, frameOf(9));
  const output = new Float32Array(9 * 960);
  const decoder = opus.opus_projection_decoder_create(
    48000,
    9,
    streams[0],
    coupled[0],
    matrix,
    matrix.length,
  );
  expect(opus.opus_projection_decode_float(decoder, packet, packet.length, output, 960, 0)).toBe(960);
  expectSame(output, new opus.OpusDecoder({ ...config, gainDb: 0 }).decode(packet));
});

test.each([
  [44100, 512],
  [96000, 1024],
  [8000, 40],
])('a custom mode of %i Hz and %i samples', (rate, frames) => {
  const mode = opus.opus_custom_mode_create(rate, frames);
  const [encoder, decoder] = [
    opus.opus_custom_encoder_create(mode, 1),
    opus.opus_custom_decoder_create(mode, 1),
  ];
  opus.opus_custom_mode_destroy(mode);
  const [pcm, packet] = [synthesize(rate, (40 * frames) / rate), new Uint8Array(frames / 2)];
  const output = new Float32Array(pcm.length);
  for (let at = 0; at < pcm.length; at += frames) {
    const length = opus.opus_custom_encode_float(encoder, pcm.subarray(at), frames, packet, packet.length);
    expect(opus.opus_custom_decode_float(decoder, packet, length, output.subarray(at), frames)).toBe(frames);
  }
  const delay = get(opus.opus_custom_decoder_ctl, decoder, opus.OPUS_GET_LOOKAHEAD);
  expect(snrDb(output.subarray(delay), pcm.subarray(0, -delay))).toBeGreaterThan(15);
  expect([
    opus.opus_custom_decode_float(decoder, null, 0, output, frames),
    opus.opus_custom_encoder_create(mode, 1),
  ]).toEqual([frames, null]);
});

test('the repacketizer joins and splits, and padding comes off again', () => {
  const packets = new opus.OpusEncoder({ sampleRate: 48000, application: 'lowdelay' }).push(
    synthesize(48000, 0.14),
  );
  const [state, reused, joined] = [
    opus.opus_repacketizer_create(),
    new Uint8Array(1500),
    new Uint8Array(9000),
  ];
  const codes = packets.map((packet) => {
    reused.set(packet);
    return opus.opus_repacketizer_cat(state, reused, packet.length);
  });
  expect([...codes, opus.opus_repacketizer_get_nb_frames(state)]).toEqual([
    0,
    0,
    0,
    0,
    0,
    0,
    opus.OPUS_INVALID_PACKET,
    6,
  ]);
  const length = opus.opus_repacketizer_out(state, joined, joined.length);
  const [frames, toc] = [[], new Uint8Array(1)];
  expect(opus.opus_packet_parse(joined, length, toc, frames, new Int16Array(48))).toBe(6);
  expect([toc[0], ...frames]).toEqual([
    packets[0][0] | 3,
    ...packets.slice(0, 6).map((packet) => packet.subarray(1)),
  ]);
  expect(opus.opus_packet_pad(joined, length, 9000)).toBe(OPUS_OK);
  expect(opus.opus_repacketizer_cat(opus.opus_repacketizer_init(state), joined, 9000)).toBe(OPUS_OK);
  expect(reused.subarray(0, opus.opus_repacketizer_out_range(state, 2, 3, reused, 1500))).toEqual(packets[2]);
  expect([opus.opus_repacketizer_out(state, reused, 9), opus.opus_packet_unpad(joined, 9000)]).toEqual([
    opus.OPUS_BUFFER_TOO_SMALL,
    length,
  ]);
  opus.opus_repacketizer_destroy(state);
  expect(opus.opus_repacketizer_get_nb_frames(state)).toBe(OPUS_BAD_ARG);
});

test('soft clipping, error texts, and DRED as in a build without it', () => {
  const pcm = frameOf(2).map((x) => 5 * x);
  opus.opus_pcm_soft_clip(pcm, 960, 2, new Float32Array(2));
  expect(peakOf(pcm)).toBeCloseTo(1, 4);
  expect([0, -4, -8, 1].map(opus.opus_strerror)).toEqual([
    'success',
    'corrupted stream',
    'unknown error',
    'unknown error',
  ]);
  const error = pointer();
  expect([
    opus.opus_dred_alloc(error),
    error[0],
    opus.opus_dred_parse(opus.opus_dred_decoder_create(), null),
  ]).toEqual([null, -5, -5]);
  expect(
    opus.opus_encoder_ctl(opus.opus_encoder_create(48000, 1, AUDIO), opus.OPUS_SET_DRED_DURATION(5)),
  ).toBe(OPUS_UNIMPLEMENTED);
});

test('wrong arguments give codes, and no function throws or traps', () => {
  const error = pointer();
  expect([opus.opus_encoder_create(44100, 2, AUDIO, error), error[0]]).toEqual([null, OPUS_BAD_ARG]);
  expect([
    opus.opus_multistream_surround_encoder_create(
      48000,
      9,
      1,
      pointer(),
      pointer(),
      new Uint8Array(9),
      AUDIO,
      error,
    ),
    error[0],
  ]).toEqual([null, OPUS_UNIMPLEMENTED]);
  expect([opus.opus_custom_mode_create(44100, 41, error), error[0]]).toEqual([null, OPUS_BAD_ARG]);
  const mode = opus.opus_custom_mode_create(44100, 256);
  const good = [
    [
      'opus_encode',
      opus.opus_encoder_create(48000, 2, AUDIO),
      new Int16Array(1920),
      960,
      new Uint8Array(99),
      99,
    ],
    [
      'opus_decode_float',
      opus.opus_decoder_create(48000, 2),
      Uint8Array.of(0xfc),
      1,
      new Float32Array(1920),
      960,
      0,
    ],
    [
      'opus_custom_encode',
      opus.opus_custom_encoder_create(mode, 1),
      new Int16Array(256),
      256,
      new Uint8Array(40),
      40,
    ],
    ['opus_packet_pad', new Uint8Array(9), 3, 9],
  ];
  const wrongs = [
    -1,
    1.5,
    2 ** 31 - 1,
    'x',
    {},
    new Uint8Array(0),
    new Float64Array(9999),
    opus.opus_repacketizer_create(),
  ];
  for (const [name, ...args] of good) {
    expect(opus[name](...args)).toBeGreaterThanOrEqual(0);
    for (const i of args.keys())
      for (const wrong of wrongs)
        expect(opus[name](...args.with(i, wrong)), `${name} ${i}`).toBe(OPUS_BAD_ARG);
  }
  for (const name of Object.keys(opus).filter((key) => key.startsWith('opus_'))) {
    for (const wrong of [undefined, null, 0, 255, ...wrongs])
      expect(() => opus[name](...range(9, () => wrong)), name).not.toThrow();
  }
});
