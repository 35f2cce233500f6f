// Chooses the method of concealment, and from the choices of the last two seconds, how fast it fades.

import { dot } from '../../dsp/correlation';
import { exp2, exp2Lanes, LOG2_10 } from '../../dsp/math';
import { mulAdd, sumLanes, zeros } from '../../dsp/simd';
import { History } from '../../lc3/history';
import { Mode } from '../../lc3/mode';
import { SCALE_FACTORS, slotsOfBand } from '../../lc3/sns-shaping';
import { Bytes, Floats, sizeWith, trailing, Words } from '../../memory/views';

/** What a signal is like. */
export const enum Kind {
  /** It has a pitch, but is bright or not very periodic. */
  Tonal,
  Voiced,
  Unpitched,
}

/** For 2.5 ms and less, 5, 7.5 and 10 ms: the least voiced, unpitched and both kinds of frames that speech has. */
const SPEECH_COUNTS = changetype<Words>(memory.data<u16>([20, 21, 278, 22, 15, 141, 7, 7, 87, 9, 7, 73]));

function remembered(mode: Mode): i32 {
  return 800 / max(mode.steps, 1);
}

/** How well the last period, of 5 to 10 ms, is like the one before it. `fresh` samples lie in the frame of `past`. */
export function correlationAt(mode: Mode, lag: i32, past: History, fresh: i32): f32 {
  const length = min(max(lag, mode.rateHz / 200), mode.rateHz / 100);
  const recent = past.recall(max(length + lag - fresh, 0)).from(fresh - length);
  const earlier = recent.from(-lag);
  const energies = f64(dot(recent, recent, length)) * f64(dot(earlier, earlier, length));
  return f32(max<f64>(dot(recent, earlier, length) / sqrt(energies + 0.1), 0));
}

/** After its fields come the weights that give an envelope's centroid, and then a ring of kinds. */
@unmanaged
export class Classifier {
  private counted: i32;
  private position: i32;
  private voiced: i32;
  private unpitched: i32;
  private capacity: i32;
  /** The last kind that was counted, and for how many more eighths of 10 ms it stands if the pitch lasts. */
  private kind: Kind;
  private lifetime: i32;

  static bytes(mode: Mode): usize {
    return sizeWith<Classifier>(2 * SCALE_FACTORS + remembered(mode) / 4 + 1);
  }

  @inline
  private get moments(): Floats {
    return trailing(this);
  }

  @inline
  private get masses(): Floats {
    return trailing(this).from(SCALE_FACTORS);
  }

  /** The memory holds zeros. A band counts for the scale factor of its first slot. */
  start(mode: Mode): void {
    this.capacity = remembered(mode);
    const tiltDb = 14 + 4 * mode.rateIndex;
    for (let band = 0, slot = 0, line = 0; band < mode.bands; slot += slotsOfBand(mode.bands, band++)) {
      const factor = slot >> 2;
      const width = i32(mode.bandWidths[band]);
      const mass = f32(width) * f32(exp2((-LOG2_10 * factor * tiltDb) / 150));
      this.masses[factor] += mass;
      // In shares of 24 kHz.
      this.moments[factor] +=
        (mass * f32(line * 2 + width + 1) * f32(mode.rateHz)) / (f32(mode.frameSize) * 96000);
      line += width;
    }
  }

  /** `lag` counts whole samples. */
  classify(mode: Mode, scaleFactors: Floats, lag: i32, past: History, fresh: i32): Kind {
    if (lag === 0) return Kind.Unpitched;
    let moment = zeros();
    let mass = zeros();
    for (let i = 0; i < SCALE_FACTORS; i += 4) {
      const gain = exp2Lanes(scaleFactors.vec(i));
      moment = mulAdd(moment, gain, this.moments.vec(i));
      mass = mulAdd(mass, gain, this.masses.vec(i));
    }
    const needed = ((sumLanes(moment) / (sumLanes(mass) + 0.001)) * 32768 + 5112) / 7640;
    return needed < 1 && correlationAt(mode, lag, past, fresh) > needed ? Kind.Voiced : Kind.Tonal;
  }

  /** Counts the frame of `past`, before that is kept. */
  observe(mode: Mode, scaleFactors: Floats, lag: i32, past: History): void {
    this.lifetime -= mode.eighths;
    if (this.lifetime < mode.eighths || lag === 0 || this.kind === Kind.Unpitched) {
      this.kind = this.classify(mode, scaleFactors, lag, past, mode.frameSize);
      this.lifetime = 8;
    }
    const kind = this.kind;
    const ring = changetype<Bytes>(trailing(this).from(2 * SCALE_FACTORS));
    const oldest = i32(ring[this.position]);
    this.voiced += i32(kind === Kind.Voiced) - i32(oldest === Kind.Voiced);
    this.unpitched += i32(kind === Kind.Unpitched) - i32(oldest === Kind.Unpitched);
    ring[this.position] = u8(kind);
    this.position = this.position + 1 < this.capacity ? this.position + 1 : 0;
    this.counted = min(this.counted + 1, 800);
  }

  /** Speech alternates between voiced and unpitched frames. It takes a second to tell that a signal does not. */
  isSteady(mode: Mode): bool {
    const least = SPEECH_COUNTS.from(3 * max(mode.steps - 1, 0));
    const speaks =
      this.voiced >= i32(least[0]) &&
      this.unpitched >= i32(least[1]) &&
      this.voiced + this.unpitched >= i32(least[2]);
    return !speaks && this.counted >= this.capacity / 2;
  }
}
