// The modes and the vectors of macro blocks (sections 7.4 and 7.5).

import { Bytes, Ints, Shorts } from '../../memory/views';
import { MacroBlock } from '../layout';
import { alphabetOf, Mode, PLAIN_SCHEME, partCode, REFERENCES, Reference, vectorOf } from '../modes';
import { mirror, packet } from '../packet';
import { Stream } from '../stream';

/** For both codes and the next eight bits: a part of a vector, above eight bits with the length of its code. */
const PARTS = changetype<Shorts>(memory.data(2 * 512, 16));

for (let plain = 0; plain < 2; plain++) {
  // The plain code has a second zero.
  for (let bits = 0; bits < 256; bits++) PARTS[256 * plain + bits] = 6;
  for (let part = -31; part <= 31; part++) {
    const code = partCode(part, plain === 1);
    for (let bits = code >> 8; bits < 256; bits += 1 << (code & 255))
      PARTS[256 * plain + bits] = i16((part << 8) | (code & 255));
  }
}

const ownAlphabet = changetype<Bytes>(memory.data(8));

function readVector(parts: Shorts): i32 {
  const bits = packet.peek();
  const x = i32(parts[bits & 255]);
  const y = i32(parts[(bits >>> (x & 255)) & 255]);
  packet.position += (x + y) & 255;
  return vectorOf(x >> 8, y >> 8);
}

/** Lists the macro blocks that are not still, each as 8 * index + mode. Returns their number. */
function readModes(stream: Stream, list: Ints): i32 {
  const layout = stream.layout;
  const scheme = packet.read(3);
  const alphabet = scheme === 0 || scheme === PLAIN_SCHEME ? ownAlphabet : alphabetOf(scheme);
  ownAlphabet.clear(8);
  for (let mode = 0; mode < 8 && scheme === 0; mode++) ownAlphabet[packet.read(3)] = u8(mode);
  const pitch = layout.planes.at(0).pitch;
  let coded = 0;
  for (let index = 0; index < layout.macroBlockCount; index++) {
    const flags = stream.references.from(layout.macroBlocks.at(index).luma);
    list[coded] = index;
    coded += i32((load<u16>(flags.address) | load<u16>(flags.from(pitch).address)) !== 0);
  }
  let count = 0;
  for (let i = 0; i < coded; i++) {
    const bits = packet.peek();
    const rank = min(ctz(~bits), 7);
    const mode = scheme === PLAIN_SCHEME ? mirror(bits, 3) : i32(alphabet[rank]);
    packet.position += scheme === PLAIN_SCHEME ? 3 : min(rank + 1, 7);
    list[count] = 8 * list[i] + mode;
    count += i32(mode !== Mode.Still);
  }
  return count;
}

/** Sets the vectors of the blocks at the corners of a square, and the references of those that are coded. */
function setBlocks(stream: Stream, block: i32, right: i32, above: i32, reference: i32, vector: i32): void {
  const vectors = stream.vectors.from(block);
  vectors[0] = u16(vector);
  vectors[right] = u16(vector);
  vectors[above] = u16(vector);
  vectors[above + right] = u16(vector);
  if (reference === Reference.Previous) return;
  for (let i = 0; i < 4; i++) {
    const at = block + (i & 1) * right + (i >> 1) * above;
    if (stream.references[at] !== 0) stream.references[at] = u8(reference);
  }
}

/** Returns the last vector. */
function readFour(stream: Stream, macro: MacroBlock, parts: Shorts): i32 {
  const pitch = stream.layout.planes.at(0).pitch;
  let vector = 0;
  for (let i = 0; i < 4; i++) {
    const block = macro.luma + (i & 1) + (i >> 1) * pitch;
    if (stream.references[block] === 0) continue;
    vector = readVector(parts);
    stream.vectors[block] = u16(vector);
  }
  stream.deriveChromaVectors(macro);
  return vector;
}

/** `list` has room for a number for each macro block. */
export function readMotion(stream: Stream, list: Ints): void {
  const layout = stream.layout;
  const count = readModes(stream, list);
  const parts = PARTS.from(256 * packet.read(1));
  const chroma = layout.planes.at(1);
  const right = 1 - chroma.xShift;
  const above = (1 - chroma.yShift) * chroma.pitch;
  for (let i = 0, last = 0, beforeLast = 0; i < count; i++) {
    const mode = list[i] & 7;
    const macro = layout.macroBlocks.at(list[i] >> 3);
    const reference = i32(REFERENCES[mode]);
    let vector = 0;
    if (mode === Mode.Last) vector = last;
    else if (reference === Reference.Previous) {
      if (mode === Mode.BeforeLast) vector = beforeLast;
      else vector = mode === Mode.Four ? readFour(stream, macro, parts) : readVector(parts);
      beforeLast = last;
      last = vector;
      if (mode === Mode.Four) continue;
    } else if (mode === Mode.GoldenMoved) vector = readVector(parts);
    setBlocks(stream, macro.luma, 1, layout.planes.at(0).pitch, reference, vector);
    setBlocks(stream, macro.chroma, right, above, reference, vector);
    setBlocks(stream, macro.chroma + layout.nextChroma, right, above, reference, vector);
  }
}
