// One channel's decoder: the stages in their order.

import { PcmFormat } from '../dsp/pcm';
import { preload } from '../memory/preload';
import { aligned, Bytes, Floats, sizeWith, trailing } from '../memory/views';
import { readFrame } from './bitstream';
import { Concealer } from './concealment';
import { frame } from './frame';
import { filtered, PostFilter } from './ltpf-synthesis';
import { inverseMdct, overlapFloats } from './mdct';
import { frameSizeOf, MAX_BANDS, Mode, overlapOf, SPECTRUM_BYTES } from './mode';
import { giveSamples } from './samples';
import { decodeEnvelope } from './sns-codebook';
import { applyBandGains, bandGains, SCALE_FACTORS } from './sns-shaping';
import { undoTns } from './tns-filter';

const work = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16));
const gains = changetype<Floats>(memory.data((MAX_BANDS + 4) * 4, 16));
const scaleFactors = changetype<Floats>(memory.data(SCALE_FACTORS * 4, 16));

/** The last good spectrum with the eight zeros that shaping adds, and the overlap. */
function ownFloats(steps: i32, pcmRateHz: i32): i32 {
  return frameSizeOf(steps, pcmRateHz) + 8 + overlapFloats(overlapOf(steps, pcmRateHz));
}

@unmanaged
export class Decoder {
  private mode: Mode;
  /** The mode at the rate of the output, which may be higher. */
  private pcmMode: Mode;
  private concealer: Concealer;
  private postFilter: PostFilter;

  static bytes(steps: i32, pcmRateHz: i32, highResolution: bool): usize {
    const postFilter = PostFilter.bytes(frameSizeOf(steps, pcmRateHz), pcmRateHz, highResolution);
    return sizeWith<Decoder>(ownFloats(steps, pcmRateHz)) + aligned(offsetof<Concealer>()) + postFilter;
  }

  static init(address: usize, mode: Mode, pcmMode: Mode): void {
    memory.fill(address, 0, Decoder.bytes(mode.steps, pcmMode.rateHz, mode.highResolution));
    const decoder = changetype<Decoder>(address);
    decoder.mode = mode;
    decoder.pcmMode = pcmMode;
    address += sizeWith<Decoder>(ownFloats(mode.steps, pcmMode.rateHz));
    decoder.concealer = changetype<Concealer>(address);
    decoder.concealer.start();
    decoder.postFilter = changetype<PostFilter>(address + aligned(offsetof<Concealer>()));
    decoder.postFilter.start(pcmMode);
  }

  /** A frame of no bytes is a lost one. Returns whether the frame was concealed. */
  decode(input: Bytes, bytes: i32, format: PcmFormat, pcm: usize, stride: i32): bool {
    const mode = this.mode;
    const pcmMode = this.pcmMode;
    const size = pcmMode.frameSize;
    const lastSpectrum = trailing(this);
    frame.bytes = bytes;
    const outputs = this.postFilter.outputs;
    preload(changetype<usize>(this), changetype<usize>(outputs) - changetype<usize>(this));
    if (!mode.highResolution) outputs.preloadNext(pcmMode);

    const good = bytes !== 0 && readFrame(mode, frame, input, work);
    if (good) {
      this.concealer.recover();
      undoTns(mode, frame, work);
      decodeEnvelope(frame.sns, scaleFactors);
      bandGains(mode, scaleFactors, 1, gains);
      applyBandGains(mode, gains, work, lastSpectrum);
    } else {
      this.concealer.conceal(lastSpectrum, mode.lines, work);
      work.from(mode.lines).clear(size - mode.lines);
      frame.pitch.active = false;
    }

    inverseMdct(pcmMode, good ? lastSpectrum : work, mode.frameSize, lastSpectrum.from(size + 8), filtered);
    this.postFilter.run(pcmMode, bytes, frame.pitch);

    giveSamples(filtered, size, work, format, pcm, stride);
    return !good;
  }
}
