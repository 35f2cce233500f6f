// Reads a raw data block, which is the elements of one frame. Nothing that lasts beyond the frame is changed here,
// so a block that turns out to be damaged has done no harm.

import { reader } from '../../entropy/msb-reader';
import { Ints } from '../../memory/views';
import { ElementType } from '../syntax';
import { read, readFlag, skip, skipToByte } from './bits';
import { readChannel } from './channel-stream';
import { Element, spare } from './element';
import { leftSections } from './sections';
import { readPair } from './stereo';
import { MAX_ELEMENTS, Stream } from './stream';

const SBR_DATA = 13;
const SBR_DATA_WITH_CRC = 14;

/** What a block was found to have. bindings/aac/decoder.ts reads these fields in this order. */
@unmanaged
export class Contents {
  /** The bit after the type of its program config element, or 0 if it has none. */
  programPosition: i32;
  hasSbr: i32;
  /** The flags of `probeSbr`, which only a survey sets. */
  sbrFlags: i32;
  /** The elements that have a speaker. */
  count: i32;

  @inline
  get types(): Ints {
    return changetype<Ints>(changetype<usize>(this) + offsetof<Contents>());
  }
}

export const contents = changetype<Contents>(memory.data(offsetof<Contents>() + 4 * MAX_ELEMENTS, 16));

export const enum Verdict {
  Sound = 0,
  Damaged = 1,
  /** The block can be read, but its elements are not those of the stream. */
  OtherLayout = 2,
}

function skipData(): void {
  skip(4);
  const isAligned = readFlag();
  let bytes = read(8);
  if (bytes === 255) bytes += read(8);
  if (isAligned) skipToByte();
  skip(8 * bytes);
}

/** src/codecs/aac/layout.ts reads what a program config element says. */
function skipProgram(): void {
  contents.programPosition = reader.position;
  skip(10);
  const placed = read(4) + read(4) + read(4);
  const others = read(2) + read(3);
  const couplings = read(4);
  for (let mixdown = 0; mixdown < 3; mixdown++) if (readFlag()) skip(mixdown < 2 ? 4 : 3);
  skip(5 * (placed + couplings) + 4 * others);
  skipToByte();
  skip(8 * read(8));
}

/** Notes a payload of SBR for the element before. Others, such as dynamic range control, are skipped. */
function readFill(before: Element | null): void {
  let bytes = read(4);
  if (bytes === 15) bytes += read(8) - 1;
  if (bytes === 0) return;
  const type = read(4);
  if (before !== null && (type === SBR_DATA || type === SBR_DATA_WITH_CRC)) {
    before.sbrPosition = reader.position;
    before.sbrBits = 8 * bytes - 4;
    before.sbrHasCrc = type === SBR_DATA_WITH_CRC;
    contents.hasSbr = 1;
  }
  skip(8 * bytes - 4);
}

function readElement(element: Element, type: ElementType, stream: Stream): bool {
  const channel = element.channel(0);
  if (type === ElementType.Pair) return readPair(channel, element.channel(1), stream.mode);
  if (type === ElementType.Coupling) return element.coupling.read(channel, stream.mode);
  return readChannel(channel, leftSections, stream.mode, false);
}

/** Leaves the reader at the byte after the block, unless that is damaged. */
export function readBlock(stream: Stream): Verdict {
  let verdict = Verdict.Sound;
  let last: Element | null = null;
  memory.fill(changetype<usize>(contents), 0, offsetof<Contents>());
  stream.markAbsent();

  for (let type = read(3), count = 0; type !== ElementType.End && !reader.overran; type = read(3)) {
    if (type === ElementType.Data) skipData();
    else if (type === ElementType.Program) skipProgram();
    else if (type === ElementType.Fill) readFill(last);
    else {
      if (count++ === MAX_ELEMENTS) return Verdict.Damaged;
      const tag = read(4);
      if (type !== ElementType.Coupling) contents.types[contents.count++] = type;
      last = stream.find(type, tag);
      if (last === null) {
        verdict = Verdict.OtherLayout;
        last = spare;
        spare.type = type;
        for (let side = 0; side < spare.channelCount; side++) spare.channel(side).reset();
      }
      last.isPresent = true;
      last.tag = tag;
      last.sbrBits = 0;
      if (!readElement(last, type, stream)) return Verdict.Damaged;
    }
  }
  if (reader.overran || contents.count === 0) return Verdict.Damaged;
  skipToByte();
  return contents.count === stream.speakerCount ? verdict : Verdict.OtherLayout;
}
