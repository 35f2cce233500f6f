import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio } from 'timbrel';
import { Lc3plusConfig } from 'timbrel/lc3plus';
import { describe, expect, test } from 'vitest';
import { scratchFolder, timbrel } from '../support/cli.js';
import { expectWithinLimits } from '../support/etsi.js';
import { parseLc3File } from '../support/lc3-file.js';
import { missing, shared, soxSamples, table, tool } from '../support/peers.js';
import { errorDb, interleave, peakError, snrDb, sum } from '../support/signals.js';
import { protectSlot, recoverSlot } from '../support/slots.js';

const cases = missing('sox') ? [] : table('vectors/lc3plus/cases.tsv');
const path = scratchFolder();
const vector = (name) => shared('vectors/lc3plus', name);
const isClean = (row) => row.loss_file === '-' && row.bit_errors === '-';
const samplesOf = async (file, options) => interleave((await decodeAudio(file, options)).channelData);

/** The flags name files beside the vectors. */
function run(flags, ...args) {
  const words = flags.split(' ').map((word, i, all) => (all[i - 1] === '-ep_dbg' ? path('report') : word));
  timbrel(['LC3plus', ...words, ...args], { cwd: vector('') });
}

/** As in the table, the last 10 ms are left out. */
function snrOf(row, decoded) {
  const length = decoded.length - Math.round(row.rate / 100) * row.channels;
  return snrDb(decoded.subarray(0, length), soxSamples(shared('vectors', row.input)).subarray(0, length));
}

const expectConformant = (row, decoded) => expectWithinLimits(row, decoded, soxSamples(vector(row.decoded)));

describe.skipIf(cases.length === 0)("the vectors of ETSI's LC3plus", () => {
  test.each(cases)('LC3plus -D decodes $name', (row) => {
    run(row.dec_flags, row.bitstream, path('out.wav'));
    const decoded = soxSamples(path('out.wav'));
    if (row.concealment === '-') expectConformant(row, decoded);
    else {
      expect(snrOf(row, decoded)).toBeGreaterThan(row.snr_db - 1);
      // Silence in place of a lost frame could meet that too, so the waveforms have to be alike.
      expect(snrDb(decoded, soxSamples(vector(row.decoded)))).toBeGreaterThan(20);
    }
    for (const kind of row.epmode === '0' ? [] : ['bfi', 'epmr', 'error_report'])
      expect(
        readFileSync(path(`report.${kind}`)).equals(readFileSync(vector(`${row.name}.${kind}`))),
        kind,
      ).toBe(true);
  });

  test.each(cases.filter((row) => row.bit_errors === 'fixable'))(
    '$name decodes exactly like its clean twin',
    async (row) => {
      const damaged = await decodeAudio(vector(row.bitstream));
      expect(damaged.warnings).toEqual([]);
      expect(
        peakError(interleave(damaged.channelData), await samplesOf(vector(`${row.name}.clean.lc3plus`))),
      ).toBe(0);
    },
  );

  test.each(cases.filter((row) => /g192|-ept-|^32k-1p25ms-30B|^hr-96k-7p5ms/.test(row.name)))(
    'decodeAudio needs no options for $name',
    async (row) => {
      const { channelData, warnings } = await decodeAudio(vector(row.bitstream));
      expect(warnings.length > 0).toBe(!isClean(row));
      if (isClean(row)) expectConformant(row, interleave(channelData));
      else expect(snrOf(row, interleave(channelData))).toBeGreaterThan(row.snr_db - 1);
    },
  );

  test.each(cases.filter((row) => isClean(row) && row.epmode !== '0' && row.format === 'bin'))(
    'the channel encoder makes every slot of $name again',
    (row) => {
      const isShared = row.combined === '1';
      for (const packet of parseLc3File(readFileSync(vector(row.bitstream))).packets) {
        const first = row.channels === '2' && !isShared ? (packet.length + 1) >> 1 : packet.length;
        for (const slot of [packet.subarray(0, first), packet.subarray(first)].filter(
          ({ length }) => length > 0,
        )) {
          const { payload, mode, request } = recoverSlot(slot, isShared);
          expect(
            slot.equals(protectSlot(payload, { bytes: slot.length, mode, shared: isShared, request }).slot),
          ).toBe(true);
        }
      }
    },
  );

  test('the encoder is as good as the reference, and its files have the same shape', async () => {
    const gains = [];
    for (const row of cases.filter((each) => isClean(each) || each.name.includes('-ept-'))) {
      const output = path(row.format === 'g192' ? 'out.g192' : 'out.lc3plus');
      run(row.enc_flags, shared('vectors', row.input), output, row.bitrate);
      const [ours, theirs] = [output, vector(row.bitstream)].map((file) => {
        const bytes = readFileSync(row.format === 'g192' ? `${file}.cfg` : file);
        const { header, packets } = parseLc3File(bytes);
        return { header, sizes: packets.map(({ length }) => length), total: readFileSync(file).length };
      });
      expect(ours, row.name).toEqual(theirs);
      const decoded = await samplesOf(output);
      const gain =
        snrOf(row, row.out_bits === '16' ? decoded.map((x) => Math.round(32768 * x) / 32768) : decoded) -
        row.snr_db;
      expect(gain, row.name).toBeGreaterThan(-0.5);
      gains.push(gain);
    }
    expect(sum(gains.length, (i) => gains[i]) / gains.length).toBeGreaterThan(-0.1);
  });

  test('every setting of the vectors is within our limits', () => {
    for (const row of cases.filter(({ block_bytes }) => block_bytes !== 'varies')) {
      const config = new Lc3plusConfig({
        sampleRate: Number(row.rate),
        channels: Number(row.channels),
        frameDurationMs: Number(row.frame_ms),
        highResolution: row.hrmode === '1',
        protectionMode: Number(row.epmode !== '0'),
        bitrate: Number(row.bitrate),
      });
      expect(config.packetBytes, row.name).toBe(Number(row.block_bytes));
    }
  });
});

describe.skipIf(missing('dlc3', 'sox', 'vectors/input/a-48000-16.wav'))("Debian's dlc3", () => {
  test.each([
    [16000, 10, 32000],
    [48000, 10, 24000],
    [48000, 7.5, 96000],
  ])('decodes our unprotected stream at %i Hz, %d ms and %i bit/s', async (rate, duration, bitrate) => {
    const input = shared(`vectors/input/a-${rate}-16.wav`);
    timbrel(['convert', input, path('plain.lc3plus'), '--frame-ms', duration, '--bitrate', bitrate]);
    const { header, packets } = parseLc3File(readFileSync(path('plain.lc3plus')));
    // It knows only the short header.
    const file = Buffer.concat([
      header.subarray(0, 18).fill(18, 2, 3),
      readFileSync(path('plain.lc3plus')).subarray(20),
    ]);
    expect(packets[0].length).toBe(Math.floor((bitrate * duration) / 8000));
    writeFileSync(path('plain.lc3'), file);
    tool('dlc3', [path('plain.lc3'), path('peer.wav')]);
    const [ours, theirs] = [await samplesOf(path('plain.lc3plus')), soxSamples(path('peer.wav'))];
    const length = ours.length - rate / 100;
    expect(errorDb(ours.subarray(0, length), theirs.subarray(0, length))).toBeLessThan(-89.1);
  });
});
