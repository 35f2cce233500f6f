// Each stage against the intermediate values of Appendix C of the LC3 specification. A stage gets the
// appendix's input, so that an error shows where it is made.

import { readFileSync } from 'node:fs';
import { Lc3Decoder, Lc3Encoder } from 'timbrel/lc3';
import { describe, expect, test } from 'vitest';
import { missing, shared } from '../support/peers.js';
import { expectClose, peakError } from '../support/signals.js';
import { blank, floats, frame, getFloats, getInts, lc3Mode, put, view, wasm } from '../support/stages.js';

const PATH = 'vectors/lc3/appendix-c.json';
const appendix = missing(PATH) ? undefined : JSON.parse(readFileSync(shared(PATH), 'utf8'));
const tnsIndices = (indices, order) => indices.slice(0, order).map((index) => index - 8);

describe.skipIf(!appendix).each([
  [7.5, '7M5', 0],
  [10, '10M', 1],
])('%f ms', (frameDurationMs, suffix, column) => {
  const C = new Proxy({}, { get: (_, name) => appendix[`${name}_${suffix}`] });
  const mode = lc3Mode(frameDurationMs, 16000);
  const { address, size, overlap } = mode;
  const bytes = appendix?.NBYTES[column];
  const frames = [0, 1];
  /** The address of frame `i`, with what came before it. */
  const pcmOf = (name, i) => floats(C[name].flat()) + 4 * i * C[name][0].length;

  const linesOf = (i) => C.LASTNZ_REQ[i] ?? C.LASTNZ[i];

  function setSideInfo(i) {
    Object.assign(frame, { bytes, bandwidth: C.P_BW[i], noiseLevel: C.F_NF[i] });
    frame.setPitch({ present: C.PITCH_PRESENT[i], active: C.LTPF_ACTIVE[i], index: C.PITCH_INDEX[i] });
    frame.setTns(0, tnsIndices(C.RC_I_1[i], C.RC_ORDER[i][0]));
    frame.setTns(1, []);
    wasm.quantizeEnvelope(floats(C.SCF[i]), frame.sns.address);
  }

  test.each(frames)('MDCT, band energies and bandwidth of frame %i', (i) => {
    const output = blank();
    wasm.forwardMdct(address, pcmOf('X_PCM', i) - 4 * overlap, size, output);
    expectClose(getFloats(output, size), C.X[i], 1e-6);
    wasm.bandEnergies(address, floats(C.X[i]), output);
    expectClose(getFloats(output, 64).map(Math.log), C.E_B[i].map(Math.log), 1e-6);
    expect(wasm.detectBandwidth(address, floats(C.E_B[i]))).toBe(C.P_BW[i]);
  });

  test('attack detection', () => {
    const [state, wide] = [blank(), lc3Mode(frameDurationMs, 48000)];
    expect(
      frames.map((i) =>
        wasm.detectAttack(state, wide.address, appendix.NBYTES_ATT[column], pcmOf('X_PCM_ATT', i)),
      ),
    ).toEqual(C.F_ATT);
  });

  test('pitch analysis', () => {
    const [state, facts] = [blank(), blank()];
    for (const i of frames) {
      const end = wasm.analyzePitch(state, address, pcmOf('X_PCM', i), facts);
      const delayed = end - 4 * (32 * mode.steps + (column === 0 ? 44 : 24));
      expectClose(getFloats(delayed, C.X_TILDE_12K8D[i].length), C.X_TILDE_12K8D[i], 1e-4);
      const [lag, strength, periodicity] = getFloats(facts, 3);
      expect(lag).toBe(C.T_CURR[i]);
      // The resampler before them has 15-bit taps, as in liblc3.
      expect(strength).toBeCloseTo(C.NORMCORR[i], 3);
      expect(periodicity).toBeCloseTo(C.NC_LTPF[i], 3);
      expect(frame.getPitch()).toEqual({
        present: C.PITCH_PRESENT[i],
        active: C.LTPF_ACTIVE[i],
        index: C.PITCH_INDEX[i],
      });
    }
  });

  test.each(frames)('spectral noise shaping of frame %i', (i) => {
    const [output, gains] = [blank(), blank()];
    wasm.estimateEnvelope(address, bytes, floats(C.E_B[i]), false, output);
    expectClose(getFloats(output, 16), C.SCF[i]);
    wasm.bandGains(address, floats(C.SCF_Q[i]), -1, gains);
    expectClose(getFloats(gains, 64), C.G_SNS[i]);
    wasm.applyBandGains(address, gains, floats(C.X[i]), output);
    expectClose(getFloats(output, size), C.X_S[i]);
    wasm.bandGains(address, floats(C.SCF_Q[i]), 1, gains);
    wasm.applyBandGains(address, gains, floats(C.X_HAT_TNS[i]), output);
    expectClose(getFloats(output, size), C.X_HAT_SNS[i]);
  });

  test('the envelope quantiser', () => {
    C.SCF.forEach((factors, i) => {
      const [work, decoded] = [floats(factors), blank()];
      wasm.quantizeEnvelope(work, frame.sns.address);
      expectClose(getFloats(wasm.target, 16), C.T2ROT[i]);
      [C.SNS_Y0, C.SNS_Y1, C.SNS_Y2, C.SNS_Y3].forEach((pulses, shape) => {
        expect(getFloats(wasm.shapes + 64 * shape, pulses[i].length)).toEqual(pulses[i].map(Math.abs));
      });
      const shape = 2 * C.SUBMODE_MSB[i] + C.SUBMODE_LSB[i];
      const pulses = 2 * C.IDX_A[i] + C.LS_IND_A[i];
      expect({ ...frame.sns }).toMatchObject({
        lowIndex: C.IND_LF[i],
        highIndex: C.IND_HF[i],
        shape,
        gainIndex: C.G_IND[i],
        pulses,
      });
      if (shape === 0) expect(frame.sns.extraPulse).toBe(2 * C.IDX_B[i] + C.LS_IND_B[i]);
      wasm.decodeEnvelope(frame.sns.address, decoded);
      for (const result of [work, decoded]) expectClose(getFloats(result, 16), C.SCF_Q[i]);
    });
  });

  test.each(frames)('temporal noise shaping of frame %i', (i) => {
    Object.assign(frame, { bytes, bandwidth: C.P_BW[i] });
    const work = floats(C.X_S[i]);
    expect(3 / wasm.predictLines(address, C.P_BW[i], 0, work)).toBeCloseTo(C.TNS_LEV_E[i], 4);
    expectClose(getFloats(wasm.predictor, 9), C.TNS_LEV_A[i]);
    wasm.analyzeTns(address, work, false, frame.address);
    expect(frame.getTns(0)).toEqual(tnsIndices(C.RC_I_1[i], C.RC_ORDER[i][0]));
    expect(wasm.listTnsSymbols(address, frame.address, wasm.symbolList)).toBe(C.NBITS_TNS[i]);
    // Our reflection coefficients have the 15 bits that high resolution prescribes.
    wasm.applyTns(address, frame.address, work);
    expectClose(getFloats(work, size), C.X_F[i], 2 ** -15);
    const decoded = blank();
    wasm.readFrame(address, frame.address, put(Uint8Array, C.BYTES_AC[i]), decoded);
    wasm.undoTns(address, frame.address, decoded);
    expectClose(getFloats(decoded, size), C.X_HAT_TNS[i], 2 ** -15);
  });

  test('gain, quantisation, noise level, residual and arithmetic code', () => {
    const [state, packet] = [blank(), blank()];
    for (const i of frames) {
      setSideInfo(i);
      const spectrum = floats(C.X_F[i]);
      const budget =
        8 * bytes -
        wasm.overheadBits(address, frame.address) -
        wasm.listTnsSymbols(address, frame.address, wasm.symbolList);
      expect(budget).toBe(C.NBITS_SPEC[i]);
      expect(wasm.gainOffset(address, bytes)).toBe(C.GG_OFF[i]);
      expect(wasm.lowestGainIndex(address, bytes, wasm.peakOf(spectrum, size))).toBe(C.GG_MIN[i]);
      expect(
        wasm.estimateGainIndex(address, bytes, spectrum, 0, Math.round(budget + C.NBITS_OFFSET[i])),
      ).toBe(C.GG_IND[i]);
      expect(wasm.quantize(address, bytes, spectrum, 1 / C.GG[i])).toBe(C.NBITS_EST[i]);
      expect(getInts(wasm.magnitudes, size)).toEqual(C.X_Q[i].map(Math.abs));

      const inverseGain = wasm.controlRate(state, address, spectrum, budget);
      expect(wasm.rateOffset(state)).toBeCloseTo(C.NBITS_OFFSET[i], 4);
      expect([frame.gainIndex, frame.lines]).toEqual([C.GG_IND_ADJ[i], linesOf(i)]);
      expect(inverseGain * C.GG_ADJ[i]).toBeCloseTo(1, 6);
      expect(wasm.estimateNoiseLevel(address, frame.address, spectrum, inverseGain)).toBe(C.F_NF[i]);
      wasm.writeFrame(address, frame.address, wasm.symbolList, spectrum, inverseGain, packet);
      expect([...view(Uint8Array, packet, bytes)]).toEqual(C.BYTES_AC[i]);
    }
  });

  test.each(frames)('arithmetic decoding, residual and gain of frame %i', (i) => {
    const spectrum = blank();
    frame.bytes = bytes;
    expect(wasm.readFrame(address, frame.address, put(Uint8Array, C.BYTES_AC[i]), spectrum)).toBe(1);
    expect({ ...frame }).toMatchObject({
      gainIndex: C.GG_IND_ADJ[i],
      lines: linesOf(i),
      noiseLevel: C.F_NF[i],
    });
    // The appendix shows the noise only after TNS, whose test covers it.
    const steps = getFloats(spectrum, size).map((x, line) =>
      C.X_HAT_Q[i][line] === 0 ? 0 : x / C.GG_ADJ[i],
    );
    expectClose(steps, C.X_HAT_Q[i], 1e-6);
  });

  test.each(frames)('inverse MDCT of frame %i', (i) => {
    const [state, output] = [blank(), blank()];
    wasm.inverseMdct(address, floats(C.X_HAT_SNS[i]), size, state, output);
    expectClose(
      [...getFloats(output, size), ...getFloats(state, overlap)],
      C.T_HAT_MDCT[i].slice(size - overlap),
      1e-6,
    );
  });

  test('the whole encoder and decoder', () => {
    const options = { sampleRate: 16000, frameDurationMs, packetBytes: bytes };
    const [encoder, decoder, pcm] = [new Lc3Encoder(options), new Lc3Decoder(options), new Int16Array(size)];
    for (const i of frames) {
      expect([...encoder.encode(Int16Array.from(C.X_PCM[i]))]).toEqual(C.BYTES_AC[i]);
      decoder.decodeInto(Uint8Array.from(C.BYTES_AC[i]), pcm);
      expect(peakError(pcm, C.X_HAT_CLIP[i])).toBeLessThan(1);
    }
  });
});

test.skipIf(!appendix)('two TNS filters at 48 kHz', () => {
  frame.bandwidth = 4;
  frame.setTns(0, tnsIndices(appendix.RC_I_1_48K_10M, appendix.RC_ORDER_48K_10M[0]));
  frame.setTns(1, tnsIndices(appendix.RC_I_2_48K_10M, appendix.RC_ORDER_48K_10M[1]));
  const spectrum = floats(appendix.X_HAT_F_48K_10M);
  wasm.undoTns(lc3Mode(10, 48000).address, frame.address, spectrum);
  expectClose(getFloats(spectrum, 400), appendix.X_HAT_TNS_48K_10M, 2 ** -15);
});

test.skipIf(!appendix).each([2, 3, 4, 5])('the post-filter in transition case %i', (number) => {
  const C = (name) => appendix[`LTPF_C${number}_${name}`];
  const [mode, state] = [lc3Mode(10, 16000), blank()];
  frame.bytes = C('NBITS') / 8;
  let samples;
  for (const i of [0, 1]) {
    frame.setPitch({ active: C('ACTIVE')[i], index: C('PITCH_INDEX')[i] });
    samples = wasm.nextPostFilterFrame(state, mode.address);
    // The appendix gives the earlier output, not how it came about.
    view(Float32Array, samples - 4 * 288, 448).set([...C('PREV').flat().slice(-288), ...C('X')[i]]);
    wasm.keepPast(state, mode.address);
    wasm.postFilter(state, mode.address);
  }
  expectClose(getFloats(samples, 160), C('TRANS'));
});
