// One channel's decoder: the stages in their order.

import { PcmFormat } from '../dsp/pcm';
import { scaleLines } from '../lc3/dequantizer';
import { frame } from '../lc3/frame';
import { History } from '../lc3/history';
import { inverseMdct, overlapFloats } from '../lc3/mdct';
import { MAX_BANDS, MAX_FRAME_SIZE, Mode, SPECTRUM_BYTES } from '../lc3/mode';
import { giveSamples } from '../lc3/samples';
import { applyBandGains, bandGains, SCALE_FACTORS } from '../lc3/sns-shaping';
import { undoTns } from '../lc3/tns-filter';
import { preload } from '../memory/preload';
import { aligned, Floats, sizeWith, trailing } from '../memory/views';
import { Concealer, pastOf } from './concealment/concealer';
import { readFrame } from './frame-reader';
import { Payload } from './payload';
import { PostFilter } from './post-filter';
import { LagReceiver } from './short/lag-code';

/** bindings/lc3plus/states.ts mirrors this. */
export const enum Outcome {
  Decoded,
  PartlyConcealed,
  Concealed,
}

const work = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16));
/** The past that concealment looks at is shorter than three of the longest frames. */
const unfiltered = changetype<Floats>(memory.data(4 * SPECTRUM_BYTES, 16)).from(3 * MAX_FRAME_SIZE);
const gains = changetype<Floats>(memory.data((MAX_BANDS + 4) * 4, 16));
const scaleFactors = changetype<Floats>(memory.data(SCALE_FACTORS * 4, 16));

/** After its fields comes the overlap. */
@unmanaged
export class Decoder {
  private lags: LagReceiver;
  /** The output before the post-filter. */
  private history: History;
  private postFilter: PostFilter;
  private concealer: Concealer;

  static bytes(mode: Mode): usize {
    const own = sizeWith<Decoder>(overlapFloats(mode.overlap)) + aligned(offsetof<LagReceiver>());
    return own + History.bytes(mode.frameSize, pastOf(mode)) + PostFilter.bytes(mode) + Concealer.bytes(mode);
  }

  /** The memory holds zeros. Returns false when there is none for shared tables. */
  static init(address: usize, mode: Mode): bool {
    const decoder = changetype<Decoder>(address);
    address += sizeWith<Decoder>(overlapFloats(mode.overlap));
    decoder.lags = changetype<LagReceiver>(address);
    address += aligned(offsetof<LagReceiver>());
    decoder.history = History.init(address, mode, pastOf(mode), unfiltered);
    address += History.bytes(mode.frameSize, pastOf(mode));
    decoder.postFilter = PostFilter.init(address, mode);
    decoder.concealer = changetype<Concealer>(address + PostFilter.bytes(mode));
    return decoder.concealer.start(mode);
  }

  decode(mode: Mode, payload: Payload, format: PcmFormat, pcm: usize, stride: i32): Outcome {
    const concealer = this.concealer;
    const postFilter = this.postFilter;
    const overlap = trailing(this);
    const history = this.history;
    let samples: Floats;
    preload(overlap.address, changetype<usize>(history) - overlap.address);
    history.preloadNext(mode);
    concealer.preloadNext(mode);
    postFilter.preloadNext(mode);

    const sound = readFrame(mode, payload, this.lags, scaleFactors, work);
    const partial = sound < mode.lines;
    const usable = sound !== 0 && (!partial || concealer.canComplete(mode, frame, scaleFactors, sound));
    if (usable) {
      if (partial)
        concealer.partial.complete(mode, frame, concealer.spectrum, sound, payload.isRedundant, work);
      else {
        concealer.partial.remember(mode, frame, work, false);
        scaleLines(mode, frame, work);
      }
      undoTns(mode, frame, work);
      bandGains(mode, scaleFactors, 1, gains);
      applyBandGains(mode, gains, work, concealer.nextSpectrum(scaleFactors));
      concealer.settle(mode, frame, sound);
      inverseMdct(mode, concealer.spectrum, mode.frameSize, overlap, unfiltered);
      samples = postFilter.run(mode, frame, this.lags.isHalfway, history);
      concealer.observe(mode, postFilter.current.lag, history);
    } else {
      const damping = concealer.conceal(
        mode,
        postFilter.current.lag,
        postFilter.pitchChange,
        overlap,
        history,
      );
      samples = postFilter.runOn(mode, damping, history);
    }
    history.keep(mode, unfiltered);
    giveSamples(samples, mode.frameSize, work, format, pcm, stride);
    return !usable ? Outcome.Concealed : partial ? Outcome.PartlyConcealed : Outcome.Decoded;
  }
}
