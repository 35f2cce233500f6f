// The op_* and ope_* functions, against Debian's libraries and their headers.

import { readFileSync, writeFileSync } from 'node:fs';
import * as ope from 'timbrel/opusenc';
import * as op from 'timbrel/opusfile';
import { encodeWav } from 'timbrel/wav';
import { beforeAll, describe, expect, test } from 'vitest';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { bodyOf, edit, pagesOf } from '../support/ogg.js';
import { expectValid, noOpusTools, opusdec } from '../support/opus-tools.js';
import { asArray, missing, nativePeer, tool } from '../support/peers.js';
import { interleave, join, peakError, range, snrDb } from '../support/signals.js';

const path = scratchFolder();
const absent = noOpusTools || missing('cc', '/usr/include/opus/opusfile.h', '/usr/include/opus/opusenc.h');
const libopusfile = (...args) => tool(nativePeer(path, 'opusfile-peer', 'opusfile'), args);

function readAll(file, mode) {
  const pcm = new (mode === 'short' ? Int16Array : Float32Array)(4000);
  const link = new Int32Array(1);
  const read = { short: op.op_read, float: op.op_read_float, stereo: op.op_read_float_stereo }[mode];
  const parts = [];
  for (let count = read(file, pcm, 4000, link); count !== 0; count = read(file, pcm, 4000, link)) {
    if (count > 0)
      parts.push(pcm.slice(0, count * (mode === 'stereo' ? 2 : op.op_channel_count(file, link[0]))));
    else expect(count).toBe(op.OP_HOLE);
  }
  return join(parts);
}

describe.skipIf(absent)('the C names', () => {
  beforeAll(() => {
    const gains = ['--comment', 'R128_TRACK_GAIN=-512', '--comment', 'R128_ALBUM_GAIN=-1000'];
    const links = [1, 2, 3, 4, 5, 6, 7, 8].map((channels) =>
      tool('opusenc', ['--quiet', ...gains, '-', '-'], {
        input: encodeWav(music(44100, channels, channels === 2 ? 4 : 0.7)),
      }),
    );
    const [head, ...rest] = pagesOf(links[1]);
    const withHead = (change) => Buffer.concat([edit(head, (page) => change(bodyOf(page))), ...rest]);
    const files = {
      chain: Buffer.concat(links),
      // libopusfile's downmix of four channels has 0.336 where RFC 7845 has 0.366.
      mixable: Buffer.concat(links.toSpliced(3, 1)),
      gain: withHead((body) => body.writeInt16LE(-700, 16)),
      version: withHead((body) => body.writeUInt8(16, 8)),
      channels: withHead((body) => body.writeUInt8(3, 9)),
      other: withHead((body) => body.write('Else')),
      wav: encodeWav(music(8000, 1, 9)),
    };
    for (const [name, bytes] of Object.entries(files)) writeFileSync(path(name), bytes);
  });

  test.each(['chain', 'gain', 'version', 'channels', 'other', 'wav', 'absent'])(
    'the facts or the error of the file "%s"',
    (name) => {
      const error = new Int32Array(1);
      const file = op.op_open_file(path(name), error);
      const factsOf = (i) => {
        const head = op.op_head(file, i);
        const totals = [
          op.op_serialno,
          op.op_channel_count,
          op.op_raw_total,
          op.op_pcm_total,
          op.op_bitrate,
        ].map((fact) => fact(file, i));
        return [
          ...totals,
          head.pre_skip,
          head.input_sample_rate,
          head.output_gain,
          head.mapping_family,
          head.stream_count,
          head.coupled_count,
          op.op_tags(file, i).comments,
        ];
      };
      expect(file ? range(op.op_link_count(file) + 1, (i) => factsOf(i - 1)) : error[0]).toEqual(
        JSON.parse(libopusfile(path(name), 'facts')),
      );
      op.op_free(file);
    },
  );

  test.each([
    ['chain', 'float', op.OP_HEADER_GAIN, 0, 0, 2 ** -15],
    ['chain', 'short', op.OP_HEADER_GAIN, 0, 0, 1],
    // libopusfile's matrix has four digits.
    ['mixable', 'stereo', op.OP_HEADER_GAIN, 0, 0, 1e-3],
    ['chain', 'float', op.OP_HEADER_GAIN, 0, 34_000, 2 ** -15],
    ['gain', 'float', op.OP_HEADER_GAIN, 100, 0, 2 ** -15],
    ['gain', 'float', op.OP_TRACK_GAIN, 0, 0, 2 ** -15],
    ['gain', 'float', op.OP_ALBUM_GAIN, -50, 0, 2 ** -15],
    ['gain', 'float', op.OP_ABSOLUTE_GAIN, 10, 0, 2 ** -15],
  ])(
    'the samples of "%s" as %s, with gain %i and %i, from %i',
    (name, mode, type, offset, start, tolerance) => {
      const file = op.op_open_file(path(name));
      op.op_set_gain_offset(file, type, offset);
      op.op_set_dither_enabled(file, 0);
      expect(op.op_pcm_seek(file, start)).toBe(0);
      const ours = readAll(file, mode);
      expect(
        peakError(ours, asArray(ours.constructor, libopusfile(path(name), mode, type, offset, start))),
      ).toBeLessThanOrEqual(tolerance);
      op.op_free(file);
    },
  );

  test('libopusfile reads what ope_* writes, as libopusenc would have written it', () => {
    const samples = interleave(music(44100, 2, 3).channelData);
    tool(nativePeer(path, 'opusenc-peer', 'opusenc'), [path('theirs.opus'), 44100, 2, 0, 50_000], {
      input: samples,
    });
    const comments = ope.ope_comments_create();
    ope.ope_comments_add(comments, 'TITLE', 'x');
    const encoder = ope.ope_encoder_create_file(path('ours.opus'), comments, 44100, 2, 0);
    for (let at = 0; at < samples.length; at += 100_000) {
      if (at > 0) expect(ope.ope_encoder_chain_current(encoder, comments)).toBe(0);
      expect(
        ope.ope_encoder_write_float(
          encoder,
          samples.subarray(at),
          Math.min(50_000, (samples.length - at) / 2),
        ),
      ).toBe(0);
    }
    expect(ope.ope_encoder_drain(encoder)).toBe(0);
    ope.ope_encoder_destroy(encoder);
    expectValid(path('ours.opus'));
    const [ours, theirs] = ['ours.opus', 'theirs.opus'].map((name) =>
      JSON.parse(libopusfile(path(name), 'facts')).map((facts) => [facts[1], facts[3], ...facts.slice(6)]),
    );
    expect(ours).toEqual(theirs);
    expect(readFileSync(path('ours.opus')).length / readFileSync(path('theirs.opus')).length).toBeCloseTo(
      1,
      1,
    );
    expect(snrDb(opusdec(path('ours.opus')), opusdec(path('theirs.opus')))).toBeGreaterThan(12);
  });
});
