import { readFileSync } from 'node:fs';
import { CeltDecoder } from 'timbrel/celt';
import { describe, expect, test } from 'vitest';
import { splitPackets } from '../../bench/framing.mjs';
import { encodeWithCNames } from '../support/celt.js';
import { missing, shared, soxSamples, table } from '../support/peers.js';
import { join, snrDb, sum, toInt16 } from '../support/signals.js';

const cases = missing('sox') ? [] : table('vectors/celt/cases.tsv');
const vector = (name) => shared('vectors/celt', name);
const packetsOf = (row) => splitPackets(readFileSync(vector(row.bitstream)));
const formatOf = (row) => ({ sampleRate: +row.rate, channels: +row.channels, frameSize: +row.frame_size });

function decode(row, packets) {
  const decoder = new CeltDecoder(formatOf(row));
  expect(decoder.delay).toBe(+row.delay);
  // The reference gives 16 bits.
  return join(packets.map((packet) => decoder.decode(packet))).map((x) =>
    Math.max(Math.min(x, 32767 / 32768), -1),
  );
}

/** As in the table, the last 10 ms are left out. */
function snrOf(row, decoded) {
  const input = soxSamples(shared('vectors', row.input));
  const length = input.length - Math.round(row.rate / 100) * row.channels;
  return snrDb(decoded.subarray(row.delay * row.channels).subarray(0, length), input.subarray(0, length));
}

describe.skipIf(cases.length === 0)('the vectors of CELT 0.8.1', () => {
  const clean = cases.filter((row) => row.loss_file === '-');

  test.each(clean)('$name decodes', (row) => {
    const pcm = toInt16(decode(row, packetsOf(row)));
    expect(snrDb(pcm, toInt16(soxSamples(vector(row.decoded))))).toBeGreaterThan(70);
  });

  test.each(cases.filter((row) => row.loss_file !== '-'))('$name is concealed', (row) => {
    const decoded = decode(row, packetsOf(row));
    expect(snrOf(row, decoded)).toBeGreaterThan(row.snr_db - 1);
    // Silence could meet that too. In stereo the reference takes its pitch from one channel only.
    if (row.channels === '1') expect(snrDb(decoded, soxSamples(vector(row.decoded)))).toBeGreaterThan(35);
  });

  test.each(clean)('$name encodes', (row) => {
    const [bytes, vbrRate, complexity, prediction] = row.enc_flags.split(' ').slice(4).map(Number);
    const pcm = new Int16Array(row.frames * row.frame_size * row.channels);
    pcm.set(toInt16(soxSamples(shared('vectors', row.input))));
    const { packets } = encodeWithCNames({ ...formatOf(row), bytes, vbrRate, complexity, prediction }, pcm);
    const total = (list) => sum(list.length, (i) => list[i].length);
    expect(total(packets) / total(packetsOf(row))).toBeCloseTo(1, 2);
    expect(snrOf(row, decode(row, packets))).toBeGreaterThan(row.snr_db - 0.5);
  });
});
