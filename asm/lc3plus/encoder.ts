// One channel's encoder: the stages in their order.

import { PcmFormat } from '../dsp/pcm';
import { AttackDetector } from '../lc3/attack';
import { bandEnergies } from '../lc3/band-energy';
import { detectBandwidth, statesBandwidth } from '../lc3/bandwidth';
import { finishFrame, startFrame } from '../lc3/bitstream';
import { frame } from '../lc3/frame';
import { forwardMdct } from '../lc3/mdct';
import { MAX_BANDS, Mode, SPECTRUM_BYTES } from '../lc3/mode';
import { symbolList } from '../lc3/models';
import { RateControl } from '../lc3/rate-control';
import { takeSamples, windowed } from '../lc3/samples';
import { overheadBits, writeSideInfo } from '../lc3/side-info';
import { estimateEnvelope } from '../lc3/sns-envelope';
import { quantizeEnvelope } from '../lc3/sns-quantizer';
import { applyBandGains, bandGains, SCALE_FACTORS } from '../lc3/sns-shaping';
import { analyzeTns } from '../lc3/tns-analysis';
import { budgetAfterTns } from '../lc3/tns-coding';
import { applyTns } from '../lc3/tns-filter';
import { aligned, Bytes, Floats, sizeWith, trailing } from '../memory/views';
import { PitchTracker } from './pitch-tracker';
import { ShortFrameEncoder } from './short/encoder';
import { chooseNoiseLevel, isDelicate, limitBandwidth } from './tuning';

const spectrum = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16));
const shaped = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16));
const energies = changetype<Floats>(memory.data((MAX_BANDS + 4) * 4, 16));
const gains = changetype<Floats>(memory.data((MAX_BANDS + 4) * 4, 16));
const scaleFactors = changetype<Floats>(memory.data((SCALE_FACTORS + 4) * 4, 16));

@unmanaged
export class Encoder {
  private attacks: AttackDetector;
  private rateControl: RateControl;
  private short: ShortFrameEncoder;
  private pitchTracker: PitchTracker;
  /** A low-frequency effects channel gets no TNS, post-filter or noise. */
  isLfe: bool;

  static bytes(mode: Mode): usize {
    const parts =
      aligned(offsetof<AttackDetector>()) +
      aligned(offsetof<RateControl>()) +
      aligned(offsetof<ShortFrameEncoder>());
    return sizeWith<Encoder>(mode.overlap) + parts + PitchTracker.bytes(mode);
  }

  /** The memory holds zeros. */
  static init(address: usize, mode: Mode): void {
    const encoder = changetype<Encoder>(address);
    address += sizeWith<Encoder>(mode.overlap);
    encoder.attacks = changetype<AttackDetector>(address);
    address += aligned(offsetof<AttackDetector>());
    encoder.rateControl = changetype<RateControl>(address);
    address += aligned(offsetof<RateControl>());
    encoder.short = changetype<ShortFrameEncoder>(address);
    encoder.short.start();
    encoder.pitchTracker = PitchTracker.init(address + aligned(offsetof<ShortFrameEncoder>()), mode);
  }

  /** A `bandwidthHz` of 0 leaves the bandwidth to the signal. Returns the bits of the side information. */
  encode(
    mode: Mode,
    format: PcmFormat,
    pcm: usize,
    stride: i32,
    bandwidthHz: i32,
    bytes: i32,
    output: Bytes,
  ): i32 {
    frame.bytes = bytes;
    const samples = takeSamples(mode, trailing(this), format, pcm, stride);
    const attack = bytes < 340 && this.attacks.detect(mode, bytes, samples);
    const correlation = this.pitchTracker.analyze(mode, bytes, samples, frame.pitch);

    forwardMdct(mode, windowed, mode.frameSize, spectrum);
    bandEnergies(mode, spectrum, energies);
    const plain = this.isLfe || isDelicate(mode, energies);
    if (plain) this.pitchTracker.active = frame.pitch.active = false;
    frame.bandwidth = detectBandwidth(mode, energies);
    if (this.isLfe && statesBandwidth(mode)) frame.bandwidth = 0;

    if (mode.isShort) this.short.codeEnvelope(mode, frame, energies, correlation, scaleFactors);
    else {
      estimateEnvelope(mode, bytes, energies, attack, scaleFactors);
      quantizeEnvelope(scaleFactors, frame.sns);
    }
    bandGains(mode, scaleFactors, -1, gains);
    applyBandGains(mode, gains, spectrum, shaped);
    limitBandwidth(mode, frame, bandwidthHz, shaped);

    let inverseGain: f32;
    if (mode.isShort) {
      symbolList.count = 0;
      inverseGain = this.short.quantize(mode, shaped, frame);
    } else {
      analyzeTns(mode, shaped, plain, frame);
      const budget = budgetAfterTns(mode, frame, 8 * bytes - overheadBits(mode, frame), symbolList);
      applyTns(mode, frame, shaped);
      inverseGain = this.rateControl.quantize(mode, shaped, budget, frame);
    }
    frame.noiseLevel = this.isLfe ? 7 : chooseNoiseLevel(mode, frame, shaped, inverseGain);

    const writer = startFrame(frame);
    if (mode.isShort) this.short.writeSideInfo(mode, frame, writer);
    else writeSideInfo(mode, frame, writer);
    const sideBits = writer.position;
    finishFrame(mode, frame, symbolList, shaped, inverseGain, output);
    return sideBits;
  }
}
