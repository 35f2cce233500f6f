// What an encoder and a decoder both follow from frame to frame, and the work areas of one frame.

import { clipPcm } from '../dsp/pcm';
import { Floats } from '../memory/views';
import { ENVELOPE_FLOATS, Envelope } from './envelope';
import { eighthRateExcitation, NOISE_HISTORY, quarterRateExcitation } from './excitation';
import { FRAME_SIZE, frame, Rate } from './frame';
import { Gains } from './gains';
import { PITCH_HISTORY, Pitch } from './pitch-filter';

/** The past of a filter of the predictor's order, in whole vectors. */
export const FILTER_HISTORY = 12;
/** For a frame, with room before it for any history, and after it for vectors that run over. */
export const SIGNAL_BYTES = 4 * (PITCH_HISTORY + FRAME_SIZE + 20);

export function signalAt(address: usize): Floats {
  return changetype<Floats>(address).from(PITCH_HISTORY);
}

export function recall(history: Floats, count: i32, signal: Floats): void {
  signal.from(-count).copy(history, count);
}

/** What has died away becomes 0, before it is a slow denormal. */
export function keep(signal: Floats, count: i32, history: Floats): void {
  clipPcm(signal.from(FRAME_SIZE - count), count, history, 1e7);
}

export const excitation = signalAt(memory.data(SIGNAL_BYTES, 16));

@unmanaged
export class Stream {
  @inline
  get gains(): Gains {
    return changetype<Gains>(this);
  }

  @inline
  get pitch(): Pitch {
    return changetype<Pitch>(changetype<Floats>(this).from(4));
  }

  @inline
  get envelope(): Envelope {
    return changetype<Envelope>(changetype<Floats>(this).from(8));
  }

  @inline
  get noiseHistory(): Floats {
    return changetype<Floats>(this.envelope).from(ENVELOPE_FLOATS);
  }

  @inline
  get history(): Floats {
    return this.noiseHistory.from(NOISE_HISTORY);
  }

  /** Fills the excitation of the eighth or the quarter rate. */
  exciteWithNoise(): void {
    this.pitch.gain = 0;
    if (frame.rate === Rate.Eighth) eighthRateExcitation(this.gains, excitation);
    else quarterRateExcitation(this.gains, this.noiseHistory, excitation);
  }

  endFrame(): void {
    keep(excitation, PITCH_HISTORY, this.history);
    this.envelope.endFrame();
  }
}

export const STREAM_FLOATS = 8 + ENVELOPE_FLOATS + NOISE_HISTORY + PITCH_HISTORY;
