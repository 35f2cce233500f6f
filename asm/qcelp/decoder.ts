import { synthesize } from '../dsp/lpc';
import { clipPcm, PcmFormat, writePcm } from '../dsp/pcm';
import { mul, smaller, splat } from '../dsp/simd';
import { copyVectors, scale } from '../dsp/vector';
import { Bytes, Floats, sizeWith, trailing } from '../memory/views';
import { isPlausible, LSP_FLOATS, lookUpLsp, lsp } from './envelope';
import { CIRCLE, circleOf, NOISE_STEP, nextSeed, subframeExcitation } from './excitation';
import { BLOCK, FRAME_SIZE, FULL_SCALE, frame, ORDER, Rate } from './frame';
import { areGainsPlausible } from './gains';
import { unpack } from './packet';
import { PITCH_HISTORY } from './pitch-filter';
import { levelRatio, PostFilter } from './post-filter';
import { interpolate, predictorOf } from './predictors';
import {
  excitation,
  FILTER_HISTORY,
  keep,
  recall,
  SIGNAL_BYTES,
  STREAM_FLOATS,
  Stream,
  signalAt,
} from './stream';

const sharpened = signalAt(memory.data(SIGNAL_BYTES, 16));
const speech = signalAt(memory.data(SIGNAL_BYTES, 16));
const shaped = signalAt(memory.data(SIGNAL_BYTES, 16));
const output = changetype<Floats>(memory.data(4 * FRAME_SIZE, 16));

/** The most pitch gain in a lost frame, after 0 to 3 others. */
const PITCH_CEILINGS = changetype<Floats>(memory.data<f32>([0.8984375, 0.6015625, 0.30078125, 0]));

/** Reads a packet into `frame` and `lsp`. Returns false if it is damaged. */
function read(packet: Bytes): bool {
  if (!unpack(packet)) return false;
  if (frame.rate === Rate.Eighth) return true;
  lookUpLsp();
  return isPlausible(frame.rate) && (frame.rate !== Rate.Quarter || areGainsPlausible());
}

/** The standard's decoder gives 16 bits, which it rounds towards zero. In quiet noise that is much of the signal. */
function give(format: PcmFormat, pcm: usize, stride: i32): void {
  clipPcm(output, FRAME_SIZE, output, FULL_SCALE);
  for (let n = 0; n < FRAME_SIZE; n += 4)
    output.setVec(n, smaller(f32x4.trunc(mul(output.vec(n), splat(32768 / FULL_SCALE))), splat(32767)));
  writePcm(format, output, 32768, FRAME_SIZE, pcm, stride);
}

@unmanaged
export class Decoder {
  usesPitchFilter: bool;
  usesPostFilter: bool;
  private wasEighth: bool;
  /** The frames that were lost in a row, up to 3. */
  private losses: i32;
  private seed: i32;

  static bytes(): usize {
    return sizeWith<Decoder>(4 + STREAM_FLOATS + PITCH_HISTORY + 2 * FILTER_HISTORY);
  }

  @inline
  private get postFilter(): PostFilter {
    return changetype<PostFilter>(trailing(this));
  }

  @inline
  private get stream(): Stream {
    return changetype<Stream>(trailing(this).from(4));
  }

  /** Those of `sharpened`, `speech` and `shaped`. */
  @inline
  private get histories(): Floats {
    return trailing(this).from(4 + STREAM_FLOATS);
  }

  init(): void {
    memory.fill(changetype<usize>(this), 0, Decoder.bytes());
    this.postFilter.init();
    this.stream.envelope.init();
  }

  /** Returns the rate that the frame was taken as. */
  decode(rate: Rate, packet: Bytes, format: PcmFormat, pcm: usize, stride: i32): Rate {
    const stream = this.stream;
    const histories = this.histories;
    recall(stream.history, PITCH_HISTORY, excitation);
    recall(histories, PITCH_HISTORY, sharpened);
    recall(histories.from(PITCH_HISTORY), FILTER_HISTORY, speech);
    recall(histories.from(PITCH_HISTORY + FILTER_HISTORY), FILTER_HISTORY, shaped);

    frame.rate = rate;
    if (rate === Rate.Blank) this.ringOut();
    else if (rate === Rate.Erasure || !read(packet)) this.conceal();
    else this.play();
    this.wasEighth = frame.rate === Rate.Eighth;

    stream.endFrame();
    keep(sharpened, PITCH_HISTORY, histories);
    keep(speech, FILTER_HISTORY, histories.from(PITCH_HISTORY));
    keep(shaped, FILTER_HISTORY, histories.from(PITCH_HISTORY + FILTER_HISTORY));
    give(format, pcm, stride);
    return frame.rate;
  }

  private play(): void {
    const stream = this.stream;
    this.losses = 0;
    if (frame.rate === Rate.Eighth) stream.envelope.step();
    else stream.envelope.accept();
    if (frame.rate < Rate.Half) {
      stream.exciteWithNoise();
      this.seed = frame.seed;
      this.filterFrame(frame.rate === Rate.Eighth ? NOISE_STEP : BLOCK);
      return;
    }
    interpolate(stream.envelope.previous, frame.rate);
    const size = BLOCK / frame.parts;
    for (let block = 0; block < 4; block++) {
      for (let i = block * frame.parts; i < (block + 1) * frame.parts; i++)
        subframeExcitation(stream.gains, i, size, excitation.from(i * size));
      stream.pitch.decode(block);
      this.filter(block * BLOCK, BLOCK);
    }
  }

  /** A blank frame gave its room to other data, so the filters go on with no input. */
  private ringOut(): void {
    const stream = this.stream;
    stream.gains.level = 0;
    stream.pitch.gain = min<f32>(stream.pitch.gain, 1);
    lsp.copy(stream.envelope.previous, LSP_FLOATS);
    excitation.clear(FRAME_SIZE);
    this.filterFrame(FRAME_SIZE);
  }

  /** Fades the pitch and a random stretch of the codebook. Quiet background noise goes on as it was. */
  private conceal(): void {
    const stream = this.stream;
    const gains = stream.gains;
    const losses = this.losses;
    frame.rate = Rate.Erasure;
    stream.envelope.conceal(losses);
    stream.pitch.gain = min(stream.pitch.gain, PITCH_CEILINGS[losses]);
    const fall = this.wasEighth && gains.latestDb < 14 ? 0 : losses < 3 ? losses : 6;
    gains.level = 0.875 * gains.level + 0.125 * gains.take(max(gains.latestDb - fall, 0));
    this.seed = nextSeed(this.seed);
    for (let at = 0; at < FRAME_SIZE; at += BLOCK)
      scale(
        circleOf(Rate.Full).from((at - this.seed) & (CIRCLE - 1)),
        gains.level,
        BLOCK,
        excitation.from(at),
      );
    this.losses = min(losses + 1, 3);
    this.filterFrame(BLOCK);
  }

  /** Levels are matched over stretches of `count` samples. */
  private filterFrame(count: i32): void {
    interpolate(this.stream.envelope.previous, frame.rate);
    for (let at = 0; at < FRAME_SIZE; at += count) this.filter(at, count);
  }

  private filter(at: i32, count: i32): void {
    const pitch = this.stream.pitch;
    const predictor = predictorOf(at / BLOCK);
    const x = excitation.from(at);
    pitch.filter(pitch.gain, x, count);
    copyVectors(x, count, sharpened.from(at));
    if (this.usesPitchFilter && pitch.gain > 0) {
      pitch.filter(0.5 * min<f32>(pitch.gain, 1), sharpened.from(at), count);
      scale(sharpened.from(at), levelRatio(x, sharpened.from(at), count), count, speech.from(at));
    } else copyVectors(x, count, speech.from(at));
    synthesize(predictor, ORDER, speech.from(at), count);
    if (this.usesPostFilter)
      this.postFilter.run(predictor, speech.from(at), shaped.from(at), count, output.from(at));
    else {
      copyVectors(speech.from(at), count, output.from(at));
      copyVectors(speech.from(at), count, shaped.from(at));
    }
  }
}
