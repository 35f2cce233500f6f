// Keeps what concealment needs of the good frames, and hands a lost one to the method that suits it.

import { dot } from '../../dsp/correlation';
import { clipPcm } from '../../dsp/pcm';
import { sub, zeros } from '../../dsp/simd';
import { Frame } from '../../lc3/frame';
import { History } from '../../lc3/history';
import { inverseMdct } from '../../lc3/mdct';
import { Mode, SPECTRUM_BYTES } from '../../lc3/mode';
import { SCALE_FACTORS } from '../../lc3/sns-shaping';
import { preload } from '../../memory/preload';
import { aligned, Floats, sizeWith, trailing } from '../../memory/views';
import { longestLag } from '../modes';
import { Classifier, correlationAt, Kind } from './classifier';
import { Fade } from './fading';
import { PartialConcealer } from './partial';
import { PhaseEcu } from './phase-ecu';
import { Scrambler } from './scrambling';
import { TimeDomainConcealer } from './time-domain';

const enum Method {
  NoiseSubstitution,
  TimeDomain,
  PhaseEcu,
}

// A damaged frame that passes for a good one can be of any loudness. Cut to these, no energy overflows.
const LOUDEST_SAMPLE: f32 = 131072;
const LOUDEST_LINE: f32 = 4194304;
/** Counters stop here, long after every fade. */
const MAX_COUNT = 1 << 20;

const work = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16));

/** The samples of past output that concealment looks at. */
export function pastOf(mode: Mode): i32 {
  return (longestLag(mode) + mode.rateHz / 100 + 27) & ~3;
}

/** A frame's scale factors, then its spectrum with the zeros that shaping adds. */
function recordFloats(mode: Mode): i32 {
  return SCALE_FACTORS + ((mode.frameSize + 11) & ~3);
}

/** Only at these rates does the length of a fade follow the signal. */
function adaptsFade(mode: Mode): bool {
  return mode.rateIndex === 2 || mode.rateIndex >= 4;
}

@unmanaged
export class Concealer {
  partial: PartialConcealer;
  private classifier: Classifier;
  private scrambler: Scrambler;
  private timeDomain: TimeDomainConcealer;
  private phaseEcu: PhaseEcu;
  /** The records of the last two frames that were not lost. */
  private newer: Floats;
  private older: Floats;
  /** Whether those two came one after the other. */
  private adjacent: bool;
  // Frames in a row that were not lost, that were lost, and that were lost at least in part.
  private received: i32;
  private losses: i32;
  private impaired: i32;
  /** 1 while the envelope holds still, down to 0. */
  private stability: f32;
  private method: Method;

  static bytes(mode: Mode): usize {
    const own = sizeWith<Concealer>(2 * recordFloats(mode)) + aligned(offsetof<Scrambler>());
    return (
      own +
      PartialConcealer.bytes(mode) +
      Classifier.bytes(mode) +
      TimeDomainConcealer.bytes(mode) +
      PhaseEcu.bytes(mode)
    );
  }

  /** The memory holds zeros. Returns false when there is none for shared tables. */
  start(mode: Mode): bool {
    this.newer = trailing(this);
    this.older = this.newer.from(recordFloats(mode));
    let address = this.older.from(recordFloats(mode)).address;
    this.scrambler = changetype<Scrambler>(address);
    address += aligned(offsetof<Scrambler>());
    this.partial = changetype<PartialConcealer>(address);
    address += PartialConcealer.bytes(mode);
    this.classifier = changetype<Classifier>(address);
    address += Classifier.bytes(mode);
    this.timeDomain = changetype<TimeDomainConcealer>(address);
    this.phaseEcu = changetype<PhaseEcu>(address + TimeDomainConcealer.bytes(mode));
    this.scrambler.start();
    this.classifier.start(mode);
    this.timeDomain.start();
    return !PhaseEcu.suits(mode) || this.phaseEcu.start(mode);
  }

  /** What a good frame touches. */
  preloadNext(mode: Mode): void {
    preload(this.older.address, 4 * recordFloats(mode));
    preload(
      changetype<usize>(this.partial),
      PartialConcealer.bytes(mode) + sizeWith<Classifier>(2 * SCALE_FACTORS),
    );
  }

  /** Of the last frame that was not lost. */
  @inline
  get spectrum(): Floats {
    return this.newer.from(SCALE_FACTORS);
  }

  /** Whether a frame of which only `sound` lines arrived is better completed than dropped. */
  canComplete(mode: Mode, frame: Frame, scaleFactors: Floats, sound: i32): bool {
    this.stability = this.losses > 0 ? 0.8 : stabilityOf(scaleFactors, this.newer);
    clipPcm(this.spectrum, mode.lines, this.spectrum, LOUDEST_LINE);
    return this.partial.isWorthwhile(mode, frame.pitch.present, this.spectrum, sound, this.stability);
  }

  /** Notes a frame that is not lost, and returns where its spectrum goes. */
  nextSpectrum(scaleFactors: Floats): Floats {
    const record = this.older;
    this.older = this.newer;
    this.newer = record;
    for (let i = 0; i < SCALE_FACTORS; i += 4) record.setVec(i, scaleFactors.vec(i));
    this.adjacent = this.losses === 0;
    this.losses = 0;
    this.received = min(this.received + 1, MAX_COUNT);
    return this.spectrum;
  }

  /** Once that spectrum is there. The lines from `sound` on were made up. */
  settle(mode: Mode, frame: Frame, sound: i32): void {
    this.impaired = sound < mode.lines ? min(this.impaired + 1, MAX_COUNT) : 0;
    if (this.impaired === 0) return;
    clipPcm(this.spectrum, mode.lines, this.spectrum, LOUDEST_LINE);
    this.scrambler.advance(mode, this.impaired, this.stability, Fade.Short);
    this.scrambler.blur(
      mode,
      this.impaired,
      frame.pitch.present,
      this.spectrum.from(sound),
      mode.lines - sound,
    );
  }

  /**
   * Fills the frame of `past`. `lag` counts quarter samples. Returns the factor for the gain of
   * the post-filter, or -1 if that is to end.
   */
  conceal(mode: Mode, lag: i32, pitchChange: f32, overlap: Floats, past: History): f32 {
    this.losses = min(this.losses + 1, MAX_COUNT);
    this.impaired = min(this.impaired + 1, MAX_COUNT);
    const losses = this.losses;
    if (losses === 1) past.clip(LOUDEST_SAMPLE);
    const output = past.recall(pastOf(mode));
    // Vectors reach past the end of the past, where another stream's samples may lie.
    output.setVec(0, zeros());
    if (losses === 1) this.analyze(mode, lag, past);
    this.received = 0;
    const fade = this.fadeOf(mode, pitchChange);
    this.scrambler.advance(mode, losses, this.stability, fade);

    if (this.method === Method.PhaseEcu) {
      this.phaseEcu.conceal(mode, losses, fade !== Fade.Short, output, overlap, output);
      return -1;
    }
    if (this.method === Method.TimeDomain) {
      this.timeDomain.conceal(mode, losses, fade, this.stability, output[-1], overlap, output);
      return this.timeDomain.level;
    }
    work.copy(this.spectrum, mode.frameSize + 4);
    this.scrambler.substitute(mode, losses, fade, work);
    inverseMdct(mode, work, mode.frameSize, overlap, output);
    return -1;
  }

  /** Once a frame that was not lost has been made. The first 20 ms after a loss say little about the signal. */
  observe(mode: Mode, lag: i32, past: History): void {
    if (adaptsFade(mode) && (this.received - 1) * mode.eighths >= 16)
      this.classifier.observe(mode, this.newer, lag >> 2, past);
  }

  private analyze(mode: Mode, lag: i32, past: History): void {
    const end = past.frame;
    const older = this.adjacent ? this.older.from(SCALE_FACTORS) : this.spectrum;
    clipPcm(this.spectrum, mode.lines, this.spectrum, LOUDEST_LINE);
    clipPcm(older, mode.lines, older, LOUDEST_LINE);
    this.stability = this.adjacent ? stabilityOf(this.newer, this.older) : 0.8;

    const kind = this.classifier.classify(mode, this.newer, lag >> 2, past, 0);
    if (kind === Kind.Unpitched) this.method = Method.NoiseSubstitution;
    else if (kind === Kind.Tonal && PhaseEcu.suits(mode)) {
      this.method = Method.PhaseEcu;
      this.phaseEcu.analyze(mode, older, this.spectrum, lag, correlationAt(mode, lag >> 2, past, 0), end);
    } else {
      this.method = Method.TimeDomain;
      this.timeDomain.analyze(mode, this.spectrum, lag, this.stability, end);
    }
  }

  private fadeOf(mode: Mode, pitchChange: f32): Fade {
    if (mode.highResolution && mode.steps <= 2 && pitchChange > 0.36) return Fade.Steep;
    const early = this.method !== Method.PhaseEcu && this.losses * mode.eighths < 32;
    return adaptsFade(mode) && !early && this.classifier.isSteady(mode) ? Fade.Long : Fade.Short;
  }
}

function stabilityOf(scaleFactors: Floats, earlier: Floats): f32 {
  for (let i = 0; i < SCALE_FACTORS; i += 4) work.setVec(i, sub(scaleFactors.vec(i), earlier.vec(i)));
  return min<f32>(max<f32>(1.25 - dot(work, work, SCALE_FACTORS) / 25, 0), 1);
}
