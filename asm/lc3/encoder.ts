// One channel's encoder: the stages in their order.

import { PcmFormat } from '../dsp/pcm';
import { aligned, Bytes, Floats, sizeWith, trailing } from '../memory/views';
import { AttackDetector } from './attack';
import { bandEnergies, isNearNyquist } from './band-energy';
import { detectBandwidth } from './bandwidth';
import { finishFrame, startFrame } from './bitstream';
import { frame } from './frame';
import { LtpfAnalyzer } from './ltpf-analysis';
import { forwardMdct } from './mdct';
import { MAX_BANDS, Mode, overlapOf, SPECTRUM_BYTES } from './mode';
import { symbolList } from './models';
import { estimateNoiseLevel } from './noise';
import { RateControl } from './rate-control';
import { takeSamples, windowed } from './samples';
import { overheadBits, writeSideInfo } from './side-info';
import { estimateEnvelope } from './sns-envelope';
import { quantizeEnvelope } from './sns-quantizer';
import { applyBandGains, bandGains, SCALE_FACTORS } from './sns-shaping';
import { analyzeTns } from './tns-analysis';
import { budgetAfterTns } from './tns-coding';
import { applyTns } from './tns-filter';

const spectrum = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16));
const shaped = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16));
const energies = changetype<Floats>(memory.data((MAX_BANDS + 4) * 4, 16));
const gains = changetype<Floats>(memory.data((MAX_BANDS + 4) * 4, 16));
const scaleFactors = changetype<Floats>(memory.data((SCALE_FACTORS + 4) * 4, 16));

@unmanaged
export class Encoder {
  private mode: Mode;
  /** The mode at the rate of the input, which may be higher. */
  private pcmMode: Mode;
  private attacks: AttackDetector;
  private rateControl: RateControl;
  private ltpf: LtpfAnalyzer;
  analyzesPitch: bool;

  static bytes(steps: i32, pcmRateHz: i32): usize {
    const parts =
      aligned(offsetof<AttackDetector>()) + aligned(offsetof<RateControl>()) + LtpfAnalyzer.bytes();
    return sizeWith<Encoder>(overlapOf(steps, pcmRateHz)) + parts;
  }

  static init(address: usize, mode: Mode, pcmMode: Mode): void {
    memory.fill(address, 0, Encoder.bytes(pcmMode.steps, pcmMode.rateHz));
    const encoder = changetype<Encoder>(address);
    encoder.mode = mode;
    encoder.pcmMode = pcmMode;
    encoder.analyzesPitch = true;
    address += sizeWith<Encoder>(pcmMode.overlap);
    encoder.attacks = changetype<AttackDetector>(address);
    address += aligned(offsetof<AttackDetector>());
    encoder.rateControl = changetype<RateControl>(address);
    encoder.ltpf = changetype<LtpfAnalyzer>(address + aligned(offsetof<RateControl>()));
  }

  encode(format: PcmFormat, pcm: usize, stride: i32, bytes: i32, output: Bytes): void {
    const mode = this.mode;
    const pcmMode = this.pcmMode;
    frame.bytes = bytes;

    const samples = takeSamples(pcmMode, trailing(this), format, pcm, stride);
    const attack = this.attacks.detect(pcmMode, bytes, samples);
    if (this.analyzesPitch) this.ltpf.analyze(pcmMode, samples, frame.pitch);
    else frame.pitch.present = false;

    forwardMdct(pcmMode, windowed, mode.frameSize, spectrum);
    bandEnergies(mode, spectrum, energies);
    const nearNyquist = isNearNyquist(mode, energies);
    if (nearNyquist) frame.pitch.active = false;
    frame.bandwidth = detectBandwidth(mode, energies);

    estimateEnvelope(mode, bytes, energies, attack, scaleFactors);
    quantizeEnvelope(scaleFactors, frame.sns);
    bandGains(mode, scaleFactors, -1, gains);
    applyBandGains(mode, gains, spectrum, shaped);

    analyzeTns(mode, shaped, nearNyquist, frame);
    const budget = budgetAfterTns(mode, frame, 8 * bytes - overheadBits(mode, frame), symbolList);
    applyTns(mode, frame, shaped);

    const inverseGain = this.rateControl.quantize(mode, shaped, budget, frame);
    frame.noiseLevel = estimateNoiseLevel(mode, frame, shaped, inverseGain);
    writeSideInfo(mode, frame, startFrame(frame));
    finishFrame(mode, frame, symbolList, shaped, inverseGain, output);
  }
}
