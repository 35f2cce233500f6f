import { correlate, dot } from '../../dsp/correlation';
import { synthesize } from '../../dsp/lpc';
import { exp2, LOG2_10 } from '../../dsp/math';
import { clipPcm, PcmFormat, readPcm } from '../../dsp/pcm';
import { secondDifference, twoPoles } from '../../dsp/recurrence';
import { mul, splat, sub } from '../../dsp/simd';
import { copyVectors } from '../../dsp/vector';
import { Bytes, Floats, sizeWith, trailing } from '../../memory/views';
import { FLAT, LSP_FLOATS } from '../envelope';
import { nextSeed, subframeExcitation } from '../excitation';
import { BLOCK, FRAME_SIZE, FULL_SCALE, frame, ORDER, Rate } from '../frame';
import { LINEAR } from '../gains';
import { pack } from '../packet';
import { PITCH_HISTORY } from '../pitch-filter';
import { fillWeights, interpolate, predictorOf, TAP_FLOATS, weigh } from '../predictors';
import {
  excitation,
  FILTER_HISTORY,
  keep,
  recall,
  SIGNAL_BYTES,
  STREAM_FLOATS,
  Stream,
  signalAt,
} from '../stream';
import { Activity, activityFloats, prepareActivity } from './activity';
import { decibels, findFrequencies, fitPredictor, prepareAnalysis } from './analysis';
import { quantizeFrequencies, suitsQuarterRate } from './lsp-quantizer';
import { REDUCTION_FLOATS, Reduction } from './reduction';
import { filterCodebook, quantizeGain, searchCodebook, searchPitch, useFilter } from './search';
import { crossingsOf, HALVED_HISTORY, periodicityOf, RESIDUAL_HISTORY } from './voicing';

/** The predictor is fitted to the input, and codes what lies this much earlier. */
const LOOK_AHEAD = 60;
const INPUT_HISTORY = LOOK_AHEAD + FILTER_HISTORY;
/** From the level of a residual to the gain of noise that sounds as loud. */
const NOISE_GAIN: f32 = 1.2608;

const raw = signalAt(memory.data(SIGNAL_BYTES, 16));
const input = signalAt(memory.data(SIGNAL_BYTES, 16));
const residual = signalAt(memory.data(SIGNAL_BYTES, 16));
/** The residual and the excitation through the weighted filter, where their difference is the error that is heard. */
const wanted = signalAt(memory.data(SIGNAL_BYTES, 16));
const made = signalAt(memory.data(SIGNAL_BYTES, 16));
const target = changetype<Floats>(memory.data(4 * BLOCK, 16));
const moves = changetype<Floats>(memory.data(4 * LSP_FLOATS, 16));
const weights = changetype<Floats>(memory.data(4 * TAP_FLOATS, 16));
const weighted = changetype<Floats>(memory.data(4 * TAP_FLOATS, 16));

export function prepareEncoding(): void {
  prepareAnalysis();
  prepareActivity();
  fillWeights(0.78, weights);
}

/** Takes the excitation through the weighted filter, and leaves what is missing in `target`. Returns its energy. */
function missing(at: i32, count: i32): f32 {
  copyVectors(excitation.from(at), count, made.from(at));
  synthesize(weighted, ORDER, made.from(at), count);
  for (let n = 0; n < count; n += 4) target.setVec(n, sub(wanted.vec(at + n), made.vec(at + n)));
  return dot(target, target, count);
}

/** Each gain is kept within the steps that a decoder allows. */
function quantizeUnvoicedGains(gainDb: f32): void {
  const share = f32(exp2((-LOG2_10 * gainDb) / 10)) / 32;
  for (let i = 0; i < 5; i++) {
    const part = input.from(32 * i - LOOK_AHEAD);
    quantizeGain(i, NOISE_GAIN * sqrt<f32>(share * dot(part, part, 32)));
    if (i === 0) continue;
    const before = i32(frame.gains[i - 1]);
    const slope = i > 1 ? before - frame.gains[i - 2] : 0;
    const step = min(max(frame.gains[i] - before, max(slope - 12, -10)), min(slope + 12, 10));
    frame.gains[i] = u8(before + step);
  }
}

// Where the arrays lie, after the fields.
const REDUCTION = STREAM_FLOATS;
const FREQUENCIES = REDUCTION + REDUCTION_FLOATS;
const RAW = FREQUENCIES + LSP_FLOATS;
const INPUT = RAW + 4;
const RESIDUAL = INPUT + INPUT_HISTORY;
const HALVED = RESIDUAL + RESIDUAL_HISTORY;
const WANTED = HALVED + HALVED_HISTORY;
const MADE = WANTED + FILTER_HISTORY;
const ACTIVITY = MADE + FILTER_HISTORY;

@unmanaged
export class Encoder {
  private seed: i32;
  /** Whether background noise is sent 6 dB lower, as it is while speech stands well above it. */
  private softensNoise: bool;

  static bytes(): usize {
    return sizeWith<Encoder>(ACTIVITY + activityFloats());
  }

  @inline
  private at(place: i32): Floats {
    return trailing(this).from(place);
  }

  @inline
  private get stream(): Stream {
    return changetype<Stream>(this.at(0));
  }

  @inline
  private get reduction(): Reduction {
    return changetype<Reduction>(this.at(REDUCTION));
  }

  @inline
  private get activity(): Activity {
    return changetype<Activity>(this.at(ACTIVITY));
  }

  init(): void {
    memory.fill(changetype<usize>(this), 0, Encoder.bytes());
    this.stream.envelope.init();
    this.reduction.init();
    this.activity.init();
    this.at(FREQUENCIES).copy(FLAT, LSP_FLOATS);
  }

  /** Reads a frame through a high-pass at 120 Hz. */
  take(format: PcmFormat, pcm: usize, stride: i32): void {
    recall(this.at(RAW), 4, raw);
    recall(this.at(INPUT), INPUT_HISTORY, input);
    readPcm(format, pcm, stride, FRAME_SIZE, raw, FULL_SCALE);
    clipPcm(raw, FRAME_SIZE, raw, FULL_SCALE);
    for (let n = 0; n < FRAME_SIZE; n += 4) {
      const x = mul(splat(1 / 1.05692), secondDifference(raw.vec(n - 4), raw.vec(n)));
      input.setVec(n, twoPoles(x, input.vec(n - 4), 1.88, -0.8836));
    }
    keep(raw, 4, this.at(RAW));
    keep(input, INPUT_HISTORY, this.at(INPUT));
  }

  /** Codes the frame that was taken, and returns the packet's length. */
  encode(mode: i32, least: Rate, most: Rate, packet: Bytes): i32 {
    const stream = this.stream;
    const frequencies = this.at(FREQUENCIES);
    const gainDb = fitPredictor(input);
    moves.copy(frequencies, LSP_FLOATS);
    findFrequencies(frequencies);
    for (let i = 0; i < ORDER; i += 4) moves.setVec(i, sub(moves.vec(i), frequencies.vec(i)));

    let rate = this.activity.chooseRate(least, most);
    this.codeEnvelope(rate, most === Rate.Quarter);
    const periodicity = periodicityOf(residual, this.at(HALVED));
    this.activity.follow(periodicity);
    const crossings = crossingsOf(input.from(-LOOK_AHEAD));
    rate = this.reduction.reduce(mode, rate, periodicity, crossings, gainDb, dot(moves, moves, ORDER));
    rate = max(min(rate, most), least);
    if (rate === Rate.Quarter && !suitsQuarterRate()) rate = Rate.Half;
    this.reduction.count(rate);
    frame.rate = rate;

    recall(stream.history, PITCH_HISTORY, excitation);
    recall(this.at(MADE), FILTER_HISTORY, made);
    const length = rate >= Rate.Half ? this.codeWaveform(packet) : this.codeNoise(gainDb, packet);
    keep(made, FILTER_HISTORY, this.at(MADE));
    stream.endFrame();
    return length;
  }

  /** Fills the predictors, `residual` and `wanted`. */
  private codeEnvelope(rate: Rate, isQuarter: bool): void {
    const envelope = this.stream.envelope;
    const frequencies = this.at(FREQUENCIES);
    if (rate === Rate.Eighth) {
      for (let i = 0; i < ORDER; i++) frame.lsp[i] = u8(frequencies[i] - FLAT[i] >= envelope.predicted[i]);
      envelope.step();
    } else {
      quantizeFrequencies(frequencies, isQuarter);
      envelope.accept();
    }
    interpolate(envelope.previous, rate);
    recall(this.at(RESIDUAL), RESIDUAL_HISTORY, residual);
    recall(this.at(WANTED), FILTER_HISTORY, wanted);
    for (let at = 0; at < FRAME_SIZE; at += BLOCK) {
      const predictor = predictorOf(at / BLOCK);
      correlate(predictor, input.from(at - LOOK_AHEAD - ORDER), TAP_FLOATS, residual.from(at), BLOCK);
      copyVectors(residual.from(at), BLOCK, wanted.from(at));
      weigh(predictor, weights, weighted);
      synthesize(weighted, ORDER, wanted.from(at), BLOCK);
    }
    keep(residual, RESIDUAL_HISTORY, this.at(RESIDUAL));
    keep(wanted, FILTER_HISTORY, this.at(WANTED));
  }

  private codeWaveform(packet: Bytes): i32 {
    const pitch = this.stream.pitch;
    const size = BLOCK / frame.parts;
    let before: f32 = 1e-8;
    let after: f32 = 1e-8;
    for (let block = 0; block < 4; block++) {
      const start = block * BLOCK;
      weigh(predictorOf(block), weights, weighted);
      useFilter(weighted);
      excitation.from(start).clear(BLOCK);
      before += missing(start, BLOCK);
      searchPitch(block, excitation.from(start), target);
      pitch.decode(block);
      filterCodebook(size);
      for (let at = start; at < start + BLOCK; at += size) {
        const x = excitation.from(at);
        x.clear(size + 2);
        pitch.filter(pitch.gain, x, size);
        missing(at, size);
        searchCodebook(at / size, target, size);
        subframeExcitation(this.stream.gains, at / size, size, x);
        pitch.filter(pitch.gain, x, size);
        after += missing(at, size);
      }
    }
    this.reduction.fit = decibels(before / after);
    return pack(packet);
  }

  private codeNoise(gainDb: f32, packet: Bytes): i32 {
    if (frame.rate === Rate.Quarter) quantizeUnvoicedGains(gainDb);
    else this.quantizeBackground();
    frame.seed = nextSeed(this.seed);
    const length = pack(packet);
    if (frame.rate === Rate.Eighth) this.seed = frame.seed;
    this.stream.exciteWithNoise();
    for (let block = 0; block < 4; block++) {
      weigh(predictorOf(block), weights, weighted);
      missing(block * BLOCK, BLOCK);
    }
    this.reduction.fit = 0;
    return length;
  }

  private quantizeBackground(): void {
    const gains = this.stream.gains;
    const grade = this.activity.grade;
    this.softensNoise = grade > 3 || (grade > 1 && this.softensNoise);
    const level = sqrt<f32>(dot(residual, residual, FRAME_SIZE) / f32(FRAME_SIZE));
    const gain = NOISE_GAIN * level * (this.softensNoise ? f32(0.25) : f32(0.5));
    let code = 0;
    while (code < 3 && gain * 2 > LINEAR[gains.quietDb(code)] + LINEAR[gains.quietDb(code + 1)]) code++;
    frame.gains[0] = u8(code);
  }
}
