import { AttackDetector } from '../../asm/lc3/attack';
import { finishFrame, startFrame } from '../../asm/lc3/bitstream';
import { Concealer } from '../../asm/lc3/concealment';
import { Frame, frame, Pitch, SnsCode, TnsFilter } from '../../asm/lc3/frame';
import { FINE_SAMPLES, LtpfAnalyzer } from '../../asm/lc3/ltpf-analysis';
import { filtered, PostFilter } from '../../asm/lc3/ltpf-synthesis';
import { Mode } from '../../asm/lc3/mode';
import { SymbolList } from '../../asm/lc3/models';
import { PitchResampler, prepareResampler } from '../../asm/lc3/pitch-resampler';
import { RoughPitch } from '../../asm/lc3/pitch-search';
import { quantization } from '../../asm/lc3/quantizer';
import { RateControl } from '../../asm/lc3/rate-control';
import { writeSideInfo } from '../../asm/lc3/side-info';
import { prepareStages } from '../../asm/lc3/start';
import { Bytes, Floats, Ints } from '../../asm/memory/views';

export { bandEnergies } from '../../asm/lc3/band-energy';
export { detectBandwidth } from '../../asm/lc3/bandwidth';
export { readFrame } from '../../asm/lc3/bitstream';
export { frame } from '../../asm/lc3/frame';
export { estimateGainIndex, gainOffset, lowestGainIndex } from '../../asm/lc3/gain';
export { magnitudes } from '../../asm/lc3/lines';
export { forwardMdct, inverseMdct } from '../../asm/lc3/mdct';
export { symbolList } from '../../asm/lc3/models';
export { estimateNoiseLevel, fillNoise } from '../../asm/lc3/noise';
export { halveRate, periodicity, refineLag } from '../../asm/lc3/pitch-search';
export { overheadBits } from '../../asm/lc3/side-info';
export { decodeEnvelope } from '../../asm/lc3/sns-codebook';
export { estimateEnvelope } from '../../asm/lc3/sns-envelope';
export { quantizeEnvelope, shapes, target } from '../../asm/lc3/sns-quantizer';
export { applyBandGains, bandGains } from '../../asm/lc3/sns-shaping';
export {
  CORRELATION_INTERPOLATOR,
  denominators,
  numerators,
  RESAMPLING_LOWPASS,
  SIGNAL_INTERPOLATOR,
} from '../../asm/lc3/tables/ltpf';
export { CONTEXT_MODELS, SPECTRUM_FREQUENCIES } from '../../asm/lc3/tables/models';
export { HIGH_CODEBOOK, LOW_CODEBOOK, SHAPE_GAINS } from '../../asm/lc3/tables/sns';
export { analyzeTns, predictLines, predictor } from '../../asm/lc3/tns-analysis';
export { listTnsSymbols } from '../../asm/lc3/tns-coding';
export { applyTns, undoTns } from '../../asm/lc3/tns-filter';

prepareStages();

/** Fills `facts` with the frame size, overlap, lines, bands, and the addresses of the widths and window. */
export function modeOf(steps: i32, rateHz: i32, highResolution: bool, facts: Ints): Mode {
  const mode = changetype<Mode>(Mode.of(steps, rateHz, highResolution));
  prepareResampler(mode);
  facts[0] = mode.frameSize;
  facts[1] = mode.overlap;
  facts[2] = mode.lines;
  facts[3] = mode.bands;
  facts[4] = i32(mode.bandWidths.address);
  facts[5] = i32(mode.window.address);
  return mode;
}

export function pitchOf(owner: Frame): Pitch {
  return owner.pitch;
}

export function snsOf(owner: Frame): SnsCode {
  return owner.sns;
}

export function tnsOf(owner: Frame, filter: i32): TnsFilter {
  return owner.tns(filter);
}

export function writeFrame(
  mode: Mode,
  owner: Frame,
  list: SymbolList,
  spectrum: Floats,
  inverseGain: f32,
  output: Bytes,
): void {
  writeSideInfo(mode, owner, startFrame(owner));
  finishFrame(mode, owner, list, spectrum, inverseGain, output);
}

// Each state below starts as zeros.

export function detectAttack(state: AttackDetector, mode: Mode, bytes: i32, samples: Floats): bool {
  return state.detect(mode, bytes, samples);
}

export function resampleForPitch(state: PitchResampler, mode: Mode, samples: Floats, output: Floats): void {
  state.run(mode, samples, output);
}

export function trackPitch(state: RoughPitch, x: Floats, length: i32): i32 {
  state.track(x, length);
  return state.lag;
}

/** Fills `facts` with the rough lag, its strength and the periodicity. Returns the end of the 12.8 kHz signal. */
export function analyzePitch(state: LtpfAnalyzer, mode: Mode, samples: Floats, facts: Floats): Floats {
  state.analyze(mode, samples, frame.pitch);
  facts[0] = f32(state.roughPitch.lag);
  facts[1] = state.roughPitch.strength;
  facts[2] = state.periodicity;
  return state.fine.from(FINE_SAMPLES);
}

export function nextPostFilterFrame(state: PostFilter, mode: Mode): Floats {
  state.start(mode);
  return filtered;
}

/** Takes the two frames before `filtered` as the earlier output. */
export function keepPast(state: PostFilter, mode: Mode): void {
  for (let back = 2; back > 0; back--) state.outputs.keep(mode, filtered.from(-back * mode.frameSize));
}

export function postFilter(state: PostFilter, mode: Mode): void {
  state.run(mode, frame.bytes, frame.pitch);
}

export function startConcealer(state: Concealer): void {
  state.start();
}

export function conceal(state: Concealer, lastSpectrum: Floats, lines: i32, spectrum: Floats): void {
  state.conceal(lastSpectrum, lines, spectrum);
}

/** Returns the bits that the spectrum takes. */
export function quantize(mode: Mode, bytes: i32, spectrum: Floats, inverseGain: f32): i32 {
  quantization.run(mode, bytes, spectrum, inverseGain);
  return quantization.bits;
}

export function quantizedPairs(): i32 {
  return quantization.pairs;
}

export function controlRate(state: RateControl, mode: Mode, spectrum: Floats, budget: i32): f32 {
  return state.quantize(mode, spectrum, budget, frame);
}

export function rateOffset(state: RateControl): f32 {
  return state.offset;
}
