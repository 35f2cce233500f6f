// Runs the stages that turn the spectra of a block into samples, in their order.

import { reader } from '../../entropy/msb-reader';
import { Floats } from '../../memory/views';
import { peakBits } from '../peak';
import { MAX_LINES } from '../syntax';
import { Channel } from './channel';
import { concealSpectrum, keepSpectrum } from './concealment';
import { CouplingPoint, targetOf } from './coupling';
import { Element } from './element';
import { LOUDEST, overlap, transform } from './filter-bank';
import { applySbr, readSbr, restartSbr, Sbr } from './sbr/index';
import { Stream } from './stream';

/** The flags of a decoded frame. bindings/aac/decoder.ts mirrors them. */
export const enum Outcome {
  /** Some or all of the audio was made up. */
  Concealed = 1,
  /** Nothing was written, because the block has other elements than the stream. */
  OtherLayout = 2,
  /** The block has SBR, which the stream was not set up for. */
  UnusedSbr = 4,
}

/** The samples of an element's channels on their way to SBR. */
const core = changetype<Floats>(memory.data(2 * MAX_LINES * 4, 16));

function applyTns(channel: Channel): void {
  for (let i = 0; i < channel.tnsCount; i++) channel.tnsFilters.at(i).apply(channel.spectrum);
}

/** Adds the coupling channels of one point to a spectrum or to samples. */
function couple(stream: Stream, element: Element, side: i32, point: CouplingPoint, values: Floats): void {
  const target = targetOf(element.type, element.tag, side);
  for (let i = stream.speakerCount; i < stream.count; i++) {
    const source = stream.at(i);
    if (source.isPresent && source.coupling.point === point)
      source.coupling.addTo(target, values, stream.frameSize, source.channel(0), stream.mode);
  }
}

/** Returns whether the channel was concealed. */
function synthesizeChannel(stream: Stream, channel: Channel, isLost: bool, output: Floats): bool {
  const transforms = stream.mode.transforms;
  const conceals = isLost || !transform(channel, transforms);
  if (conceals) {
    concealSpectrum(channel, transforms.frameLength);
    // Other signs can add up to a higher peak, but with the same energy.
    transform(channel, transforms);
  }
  overlap(channel, transforms, output);
  if (!conceals) keepSpectrum(channel);
  return conceals;
}

/** Extends the samples in `core`. Returns false if the payload was damaged, and they were only upsampled. */
function replicate(stream: Stream, element: Element, sbr: Sbr, left: Floats, right: Floats): bool {
  let isSound = true;
  if (element.isPresent && element.sbrBits > 0) {
    reader.position = element.sbrPosition;
    isSound = readSbr(sbr, reader, element.sbrBits, element.sbrHasCrc);
  }
  applySbr(sbr, core, core.from(MAX_LINES), left, right);
  // A payload can be damaged and still make sense, and then it may ask for any level.
  let peak = peakBits(left, stream.frameSize);
  if (element.rightPlace >= 0) peak = max(peak, peakBits(right, stream.frameSize));
  if (peak <= reinterpret<i32>(LOUDEST + LOUDEST)) return isSound;
  restartSbr(sbr);
  applySbr(sbr, core, core.from(MAX_LINES), left, right);
  return false;
}

/** Returns whether anything was concealed. */
function synthesizeElement(stream: Stream, element: Element, left: Floats, right: Floats): bool {
  const sbr = element.sbr;
  let concealed = false;
  element.isFresh = false;
  for (let side = 0; side < element.channelCount; side++) {
    const channel = element.channel(side);
    if (element.isPresent) {
      couple(stream, element, side, CouplingPoint.BeforeTns, channel.spectrum);
      applyTns(channel);
      couple(stream, element, side, CouplingPoint.AfterTns, channel.spectrum);
    }
    const output = sbr !== null ? core.from(side * MAX_LINES) : side === 0 ? left : right;
    if (synthesizeChannel(stream, channel, !element.isPresent, output)) concealed = true;
  }
  return (sbr !== null && !replicate(stream, element, sbr, left, right)) || concealed;
}

/** Writes a frame, with `step` samples from one channel to the next. An element that is not present is concealed. */
export function synthesize(stream: Stream, output: Floats, step: i32): Outcome {
  let concealed = false;
  for (let i = stream.speakerCount; i < stream.count; i++) {
    const element = stream.at(i);
    const samples = element.coupling.samples;
    if (!element.isPresent) {
      if (!element.isFresh) stream.resetElement(element);
    } else if (element.coupling.point !== CouplingPoint.Samples) applyTns(element.channel(0));
    else if (synthesizeElement(stream, element, samples, samples)) concealed = true;
  }
  for (let i = 0; i < stream.speakerCount; i++) {
    const element = stream.at(i);
    const left = output.from(element.leftPlace * step);
    const right = output.from(element.rightPlace * step);
    if (synthesizeElement(stream, element, left, right)) concealed = true;
    for (let side = 0; side < element.channelCount; side++)
      couple(stream, element, side, CouplingPoint.Samples, side === 0 ? left : right);
  }
  return concealed ? Outcome.Concealed : 0;
}
