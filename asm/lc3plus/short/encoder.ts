// The stages of the encoder that a short frame has its own way.

import { BitWriter } from '../../entropy/bits';
import { Frame } from '../../lc3/frame';
import { Mode } from '../../lc3/mode';
import { linesBits } from '../../lc3/side-info';
import { Floats } from '../../memory/views';
import { codeLag, Field } from './lag-code';
import { quantizeByTrial } from './rate-control';
import { writeShortSideInfo } from './side-info';
import { decodeShortEnvelope } from './sns-codebook';
import { estimateShortEnvelope } from './sns-envelope';
import { quantizeShortEnvelope } from './sns-quantizer';

const lag = changetype<Field>(memory.data(16, 16));
const envelope = changetype<Field>(memory.data(16, 16));

@unmanaged
export class ShortFrameEncoder {
  private pendingLag: i32;
  /** A running mean of the pitch search's correlation. */
  private periodicity: f32;

  start(): void {
    this.pendingLag = -1;
    this.periodicity = 0.5;
  }

  /** Codes the pitch and the envelope, and gives the scale factors that the decoder will have. */
  codeEnvelope(mode: Mode, frame: Frame, energies: Floats, correlation: f32, scaleFactors: Floats): void {
    const voicing = i32(frame.pitch.present) + i32(frame.pitch.active);
    this.pendingLag = codeLag(frame.pitch, this.pendingLag, lag);
    this.periodicity = max<f32>(this.periodicity * 0.875 + correlation * 0.125, 1e-6);
    estimateShortEnvelope(mode, energies, this.periodicity, scaleFactors);
    quantizeShortEnvelope(scaleFactors, voicing, envelope);
    decodeShortEnvelope(envelope.value, voicing, scaleFactors);
  }

  /** Returns the inverse of the gain. */
  quantize(mode: Mode, spectrum: Floats, frame: Frame): f32 {
    // Gain, noise level, and a margin for ending the code.
    const budget =
      8 * frame.bytes - lag.bits - envelope.bits - linesBits(mode) - 14 - min((frame.bytes - 1) / 160, 2);
    return quantizeByTrial(mode, spectrum, budget, frame);
  }

  writeSideInfo(mode: Mode, frame: Frame, writer: BitWriter): void {
    writeShortSideInfo(mode, frame, lag, envelope, writer);
  }
}
