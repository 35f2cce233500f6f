import * as c from 'timbrel/lc3plus';
import { expect, test } from 'vitest';
import { range, synthesize, toInt16 } from '../../support/signals.js';

function setUp(samplerate, channels, hrmode = 0) {
  const [encoder, decoder] = [new c.LC3PLUS_Enc(), new c.LC3PLUS_Dec()];
  expect(c.lc3plus_enc_init(encoder, samplerate, channels, hrmode, null)).toBe(c.LC3PLUS_OK);
  expect(c.lc3plus_dec_init(decoder, samplerate, channels, c.LC3PLUS_PLC_ADVANCED, hrmode)).toBe(
    c.LC3PLUS_OK,
  );
  return { encoder, decoder, bytes: new Uint8Array(c.LC3PLUS_MAX_BYTES), count: new Int32Array(1) };
}

test('every function of lc3plus.h is there', () => {
  const names = `version channels_supported samplerate_supported enc_init enc16 enc24 enc_fl enc_get_size
    enc_get_scratch_size enc_get_input_samples enc_get_real_bitrate enc_get_num_bytes enc_set_bitrate enc_get_delay
    enc_set_frame_dms enc_set_lfe enc_free_memory enc_set_bandwidth free_encoder_structs enc_set_ep_mode_request
    enc_set_ep_mode dec_init dec16 dec24 dec_fl dec_get_size dec_get_scratch_size dec_get_output_samples dec_get_delay
    dec_set_frame_dms dec_free_memory free_decoder_structs dec_set_ep_enabled dec_get_ep_mode_request
    dec_get_error_report dec_get_epok_flags`;
  const exported = Object.keys(c).filter((name) => name.startsWith('lc3plus_'));
  expect(exported.sort()).toEqual(
    names
      .split(/\s+/)
      .map((name) => `lc3plus_${name}`)
      .sort(),
  );
  expect([c.lc3plus_version(), c.lc3_enc_supported_lfe()]).toEqual([c.LC3PLUS_VERSION_INT(1, 8, 0), 1]);
});

test.each([16, 24])('%i-bit stereo codes as the classes do', (bits) => {
  const { encoder, decoder, bytes, count } = setUp(32000, 2);
  const options = {
    sampleRate: 32000,
    channels: 2,
    frameDurationMs: 5,
    protectionMode: 3,
    modeRequest: 2,
    bandwidthHz: 12000,
  };
  const [ownEncoder, ownDecoder] = [
    new c.Lc3plusEncoder({ ...options, bitrate: 288000, lfeChannels: [0, 1] }),
    new c.Lc3plusDecoder(options),
  ];
  expect([
    c.lc3plus_enc_set_frame_dms(encoder, c.LC3PLUS_FRAME_DURATION_5MS),
    c.lc3plus_enc_set_ep_mode(encoder, c.LC3PLUS_EP_MEDIUM),
    c.lc3plus_enc_set_bitrate(encoder, 288000),
    c.lc3plus_enc_set_ep_mode_request(encoder, c.LC3PLUS_EPMR_LOW),
    c.lc3plus_enc_set_bandwidth(encoder, 12000),
    c.lc3plus_enc_set_lfe(encoder, 1),
    c.lc3plus_dec_set_frame_dms(decoder, c.LC3PLUS_FRAME_DURATION_5MS),
    c.lc3plus_dec_set_ep_enabled(decoder, 1),
  ]).toEqual(range(8, () => c.LC3PLUS_OK));
  expect([c.lc3plus_enc_get_input_samples(encoder), c.lc3plus_dec_get_output_samples(decoder)]).toEqual([
    160, 160,
  ]);
  expect([c.lc3plus_enc_get_delay(encoder), c.lc3plus_dec_get_delay(decoder)]).toEqual([80, 80]);
  // Each slot of 90 bytes has 24 of parity and 5 of checksums.
  expect([c.lc3plus_enc_get_num_bytes(encoder), c.lc3plus_enc_get_real_bitrate(encoder)]).toEqual([
    180,
    2 * 61 * 1600,
  ]);

  const Type = bits === 16 ? Int16Array : Int32Array;
  const [encode, decode] =
    bits === 16 ? [c.lc3plus_enc16, c.lc3plus_dec16] : [c.lc3plus_enc24, c.lc3plus_dec24];
  const signals = [1, 2].map((seed) =>
    Type.from(toInt16(synthesize(32000, 0.1, seed)), (x) => x << (bits - 16)),
  );
  const output = [new Type(c.LC3PLUS_MAX_SAMPLES), new Type(c.LC3PLUS_MAX_SAMPLES)];
  const weave = (planes) => Type.from({ length: 320 }, (_, i) => planes[i & 1][i >> 1]);
  for (let frame = 0; frame < 20; frame++) {
    const planes = signals.map((signal) => signal.subarray(160 * frame));
    expect(encode(encoder, planes, bytes, count, null)).toBe(c.LC3PLUS_OK);
    const packet = ownEncoder.encode(weave(planes));
    expect(bytes.subarray(0, count[0])).toEqual(packet);
    const lost = frame === 12;
    bytes[frame] ^= 6;
    expect(decode(decoder, lost ? null : bytes, count[0], output, null, Number(lost))).toBe(
      lost ? c.LC3PLUS_DECODE_ERROR : c.LC3PLUS_OK,
    );
    expect([
      c.lc3plus_dec_get_error_report(decoder),
      c.lc3plus_dec_get_epok_flags(decoder),
      c.lc3plus_dec_get_ep_mode_request(decoder),
    ]).toEqual(lost ? [-1, 0, c.LC3PLUS_EPMR_LOW_NC] : [2, 0b1110, c.LC3PLUS_EPMR_LOW]);
    const expected = new Type(320);
    ownDecoder.decodeInto(lost ? null : packet, expected);
    expect(weave(output)).toEqual(expected);
  }
});

test('a count of -1 marks a frame as lost', () => {
  const { encoder, decoder, bytes, count } = setUp(96000, 1, 1);
  const pcm = [new Int32Array(960)];
  c.lc3plus_enc_set_bitrate(encoder, 200000);
  count[0] = -1;
  c.lc3plus_enc24(encoder, pcm, bytes, count);
  expect(c.lc3plus_dec24(decoder, bytes, count[0], pcm, null, 0)).toBe(c.LC3PLUS_DECODE_ERROR);
  c.lc3plus_enc24(encoder, pcm, bytes, count);
  expect(c.lc3plus_dec24(decoder, bytes, count[0], pcm, null, 0)).toBe(c.LC3PLUS_OK);
});

test('wrong arguments give their codes', () => {
  const { encoder, decoder, bytes, count } = setUp(8000, 1);
  const pcm = [new Int16Array(80)];
  const other = new c.LC3PLUS_Enc();
  const expectCodes = (code, ...results) => expect(results).toEqual(results.map(() => code));
  expectCodes(
    c.LC3PLUS_SAMPLERATE_ERROR,
    c.lc3plus_enc_init(other, 22050, 1, 0),
    c.lc3plus_enc_set_frame_dms(encoder, 1),
  );
  expectCodes(c.LC3PLUS_CHANNELS_ERROR, c.lc3plus_enc_init(other, 8000, 3, 0));
  expectCodes(
    c.LC3PLUS_HRMODE_ERROR,
    c.lc3plus_enc_init(other, 96000, 1, 0),
    c.lc3plus_enc_init(other, 44100, 1, 1),
  );
  expectCodes(c.LC3PLUS_PLCMODE_ERROR, c.lc3plus_dec_init(decoder, 8000, 1, 0, 0));
  expectCodes(
    c.LC3PLUS_FRAMEMS_ERROR,
    c.lc3plus_dec_set_frame_dms(decoder, 100),
    c.lc3plus_enc_set_frame_dms(encoder, 3),
  );
  expectCodes(c.LC3PLUS_BITRATE_UNSET_ERROR, c.lc3plus_enc16(encoder, pcm, bytes, count));
  expectCodes(
    c.LC3PLUS_BITRATE_ERROR,
    ...[0, 15999, 115200, Number.NaN].map((rate) => c.lc3plus_enc_set_bitrate(encoder, rate)),
  );
  expectCodes(c.LC3PLUS_OK, c.lc3plus_enc_set_bitrate(encoder, 16000));
  expectCodes(c.LC3PLUS_BITRATE_ERROR, c.lc3plus_enc_set_ep_mode(encoder, 1));
  expectCodes(c.LC3PLUS_BITRATE_SET_ERROR, c.lc3plus_enc_set_frame_dms(encoder, 4));
  expectCodes(
    c.LC3PLUS_EPMODE_ERROR,
    c.lc3plus_enc_set_ep_mode(encoder, 5),
    c.lc3plus_enc_set_ep_mode_request(encoder, 4),
  );
  expectCodes(c.LC3PLUS_BW_WARNING, c.lc3plus_enc_set_bandwidth(encoder, 4001));
  expectCodes(c.LC3PLUS_HRMODE_BW_ERROR, c.lc3plus_enc_set_bandwidth(setUp(48000, 1, 1).encoder, 4000));
  expectCodes(
    c.LC3PLUS_ERROR,
    c.lc3plus_enc_fl(encoder, pcm, 32, bytes, count),
    c.lc3plus_dec_fl(decoder, bytes, 20, pcm, 8, 0),
  );
  expectCodes(
    c.LC3PLUS_NUMBYTES_ERROR,
    c.lc3plus_enc16(encoder, pcm, new Uint8Array(19), count),
    c.lc3plus_dec16(decoder, bytes, 1251, pcm),
  );
  expectCodes(
    c.LC3PLUS_DECODE_ERROR,
    ...[0, 1, 19, 401, 1250].map((size) => c.lc3plus_dec16(decoder, bytes, size, pcm)),
  );
  expectCodes(
    c.LC3PLUS_NULL_ERROR,
    c.lc3plus_enc_init(null, 8000, 1, 0),
    c.lc3plus_enc_set_bitrate(other, 16000),
    c.lc3plus_enc16(encoder, [new Int16Array(79)], bytes, count),
    c.lc3plus_enc24(encoder, pcm, bytes, count),
    c.lc3plus_dec16(encoder, bytes, 20, pcm),
    c.lc3plus_dec16(decoder, null, 0, pcm),
  );
  expectCodes(c.LC3PLUS_OK, c.lc3plus_enc_free_memory(encoder), c.lc3plus_free_decoder_structs(decoder));
  expectCodes(
    c.LC3PLUS_NULL_ERROR,
    c.lc3plus_enc16(encoder, pcm, bytes, count),
    c.lc3plus_dec16(decoder, bytes, 20, pcm),
  );
});

test('sizes stay within their maxima', () => {
  for (const rate of [8000, 44100, 96000]) {
    expect(c.lc3plus_enc_get_size(rate, 2)).toSatisfy((size) => size > 0 && size <= c.LC3PLUS_ENC_MAX_SIZE);
    expect(c.lc3plus_dec_get_size(rate, 2)).toSatisfy((size) => size > 0 && size <= c.LC3PLUS_DEC_MAX_SIZE);
  }
  expect([
    c.lc3plus_enc_get_size(22050, 1),
    c.lc3plus_dec_get_size(8000, 3),
    c.lc3plus_enc_get_scratch_size(null),
  ]).toEqual([0, 0, 0]);
});
