import { dot } from '../../dsp/correlation';
import { log2Lanes } from '../../dsp/math';
import { clipPcm, PcmFormat, readPcm } from '../../dsp/pcm';
import { larger, mulSub, splat } from '../../dsp/simd';
import { scale } from '../../dsp/vector';
import { Bytes, Floats, sizeWith, trailing } from '../../memory/views';
import { codeCoarseLevels, levels } from '../energy';
import {
  AREA_BYTES,
  amplitudes,
  areaAt,
  CHANNEL_STEP,
  channelOf,
  codeHeader,
  EMPHASIS,
  FULL_SCALE,
  frame,
  HISTORY,
  INTRA,
  PITCH,
  SHORT_BLOCKS,
  SPREADING,
  shapes,
  spectrum,
} from '../frame';
import { BAND_SLOTS } from '../layout';
import { MAX_OVERLAP } from '../mode';
import { addPrediction, findLikeness, gainOf, predict, predictedLines, prediction } from '../pitch';
import { fresh, Stream } from '../stream';
import { finishWriting, startWriting } from '../symbols';
import { forwardMdct } from '../transforms';
import { scaleAttack, weighBlocks } from '../transient';
import { chooseChanges, findAttack, findLoudBlocks, hasJumped, tonality } from './choices';
import { RateControl } from './rate-control';

/** Floats may be this far over full scale. */
const LOUDEST: f32 = 16;
/** Long-term prediction pays only below this many kibibits a second for each channel, and in short frames. */
const PITCH_KIBIBITS = 50;
const LONGEST_PREDICTED = 512;

/** What a frame may depend on. */
export const enum Prediction {
  None,
  Levels,
  Pitch,
}

/** The overlap and then the frame, with the emphasis. */
const input = areaAt(memory.data(AREA_BYTES, 16));

/** Fills `amplitudes`, `levels` and `shapes` from the spectrum. */
function splitBands(): void {
  for (let channel = 0; channel < frame.channels; channel++) {
    for (let band = 0; band < frame.mode.bands; band++) {
      const start = channel * CHANNEL_STEP + frame.edge(band);
      const count = frame.mode.widthOf(band) << frame.shift;
      const lines = spectrum.from(start);
      const amplitude = sqrt<f32>(dot(lines, lines, count) + 1e-10);
      amplitudes[channel * BAND_SLOTS + band] = amplitude;
      scale(lines, 1 / amplitude, count, shapes.from(start));
    }
  }
  for (let i = 0; i < frame.channels * BAND_SLOTS; i += 4)
    levels.setVec(i, log2Lanes(larger(amplitudes.vec(i), splat(0.001))));
}

// Where the arrays lie, after the fields. The stream follows them.
const LAST_INPUTS = 4;
const OVERLAPS = LAST_INPUTS + 4;

@unmanaged
export class Encoder {
  private lastPeak: f32;
  private tonality: f32;
  private spreads: bool;
  private wantsIntra: bool;
  /** The samples at the end of the history that are those of the decoder. */
  private rebuilt: i32;
  /** By how much prediction has amplified the errors of a lost frame, if it has. */
  private amplification: f32;

  static ownBytes(): usize {
    return sizeWith<Encoder>(OVERLAPS + 2 * MAX_OVERLAP);
  }

  @inline
  get stream(): Stream {
    return changetype<Stream>(changetype<usize>(this) + Encoder.ownBytes());
  }

  @inline
  private get rateControl(): RateControl {
    return changetype<RateControl>(trailing(this));
  }

  /** After it has been cleared. */
  init(): void {
    this.tonality = 1;
    this.spreads = this.wantsIntra = true;
  }

  /** Channels lie `channelStep` bytes apart. */
  take(format: PcmFormat, pcm: usize, stride: i32, channelStep: usize): void {
    const overlap = frame.mode.overlap;
    const last = trailing(this).from(LAST_INPUTS);
    for (let channel = 0; channel < frame.channels; channel++, pcm += channelStep) {
      const x = channelOf(input, channel);
      const kept = trailing(this).from(OVERLAPS + channel * overlap);
      readPcm(format, pcm, stride, frame.size, fresh, FULL_SCALE);
      clipPcm(fresh, frame.size, fresh, LOUDEST * FULL_SCALE);
      fresh[-1] = last[channel];
      last[channel] = fresh[frame.size - 1];
      x.copy(kept, overlap);
      for (let n = 0; n < frame.size; n += 4)
        x.setVec(overlap + n, mulSub(fresh.vec(n), splat(EMPHASIS), fresh.vec(n - 1)));
      kept.copy(x.from(frame.size), overlap);
    }
  }

  /**
   * Codes the frame that was taken, and returns its length: `capacity`, or with a `rate` in eighths of a bit for each
   * frame, up to that. With `rebuild`, the history is kept even where prediction has no use for it.
   */
  encode(packet: Bytes, capacity: i32, rate: i32, allowed: Prediction, rebuild: bool): i32 {
    const stream = this.stream;
    const kibibits = i32((i64(8 * (capacity - 5)) * frame.mode.rate) / (frame.channels * frame.size)) >> 10;
    const mayPredict =
      allowed === Prediction.Pitch &&
      frame.size <= LONGEST_PREDICTED &&
      capacity >= 5 &&
      kibibits < PITCH_KIBIBITS;
    // The place of an attack would not fit in a smaller packet.
    if (frame.shift > 0 && capacity >= 4) this.lastPeak = findAttack(input, this.lastPeak);
    for (let channel = 0; channel < frame.channels; channel++) {
      scaleAttack(channelOf(input, channel), false);
      forwardMdct(channelOf(input, channel), channelOf(spectrum, channel));
    }
    if (mayPredict && !frame.has(SHORT_BLOCKS) && this.rebuilt > HISTORY) this.tryPitch(kibibits);
    splitBands();
    this.chooseFlags(allowed, capacity);

    startWriting(packet, capacity);
    codeHeader();
    let bytes = rate > 0 ? min(capacity, this.rateControl.limit(rate)) : capacity;
    const choice = chooseChanges(stream.levels, bytes);
    const levelBits = codeCoarseLevels(stream.levels, bytes);
    // The decoder has to find that the levels kept to their half of the packet.
    if (rate > 0)
      bytes = this.rateControl.choose(
        rate,
        max(((3 * levelBits - 1) >> 3) + 1, (levelBits + 11) >> 2),
        bytes,
      );
    stream.codeDetail(choice, bytes, rebuild || mayPredict);
    finishWriting(bytes);

    if (rebuild || mayPredict) stream.synthesize();
    this.rebuilt = rebuild || mayPredict ? min(this.rebuilt + frame.size, 2 * HISTORY) : -frame.mode.overlap;
    return bytes;
  }

  /** Takes the prediction off the spectrum if it is close enough, which at a higher bitrate means closer. */
  private tryPitch(kibibits: i32): void {
    const stream = this.stream;
    const places = HISTORY - frame.span;
    const count = predictedLines();
    frame.pitchPlace = findLikeness(
      input,
      CHANNEL_STEP,
      frame.span,
      stream.historyOf(0),
      stream.historyStep,
      places,
    );
    let match: f32 = 0;
    let energy: f32 = 0;
    let predictedEnergy: f32 = 0;
    for (let channel = 0; channel < frame.channels; channel++) {
      predict(stream.historyOf(channel), channel);
      const lines = channelOf(spectrum, channel);
      const predicted: Floats = channelOf(prediction, channel);
      match += dot(lines, predicted, count);
      energy += dot(lines, lines, count);
      predictedEnergy += dot(predicted, predicted, count);
    }
    const isClose = match >= max<f32>(f32(kibibits) * 0.02, 0.5) * (sqrt(predictedEnergy) * sqrt(energy) + 1);
    const gain: f32 = isClose ? match / (predictedEnergy + energy * 0.03 + 0.1) : 0;
    let code = i32(floor<f32>((gain - 0.5) * 20));
    this.amplification = max<f32>(this.amplification * gainOf(code), 1);
    if (this.amplification > 2) {
      this.amplification = 2;
      code = 9;
    }
    if (code < 0) return;
    frame.flags |= PITCH;
    frame.pitchGain = min(code, 15);
    for (let channel = 0; channel < frame.channels; channel++) addPrediction(channel, -1);
  }

  private chooseFlags(allowed: Prediction, capacity: i32): void {
    const isShort = frame.has(SHORT_BLOCKS);
    if (!isShort) {
      this.tonality = (this.tonality + tonality()) * 0.5;
      this.spreads = this.tonality < (this.spreads ? f32(3) : f32(1.8));
    }
    if (isShort || this.spreads) frame.flags |= SPREADING;
    // The frame after a change starts afresh, which limits the harm of losing the change.
    if (allowed === Prediction.None || (this.wantsIntra && !frame.has(PITCH) && capacity > frame.mode.bands))
      frame.flags |= INTRA;
    this.wantsIntra = isShort || hasJumped(this.stream.levels);
    if (!isShort || frame.attenuation !== 0) return;
    findLoudBlocks();
    if (frame.attenuation !== 0) weighBlocks(frame.attack + 1, 1 << frame.shift);
  }
}
