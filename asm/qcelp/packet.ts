// A packet is its rate and then big-endian words of 16 bits, which are filled from their lowest bit. The last word
// has fewer bits, and those are its highest.

import { BitReader, BitWriter } from '../entropy/bits';
import { Bytes, Words } from '../memory/views';
import { frame, ORDER, Rate } from './frame';

const words = changetype<Words>(memory.data(48, 16));
const reserved = changetype<Bytes>(memory.data(1));
const reader = changetype<BitReader>(memory.data(offsetof<BitReader>(), 8));
const writer = changetype<BitWriter>(memory.data(offsetof<BitWriter>(), 8));

/** At the eighth rate, the bits that only seed the noise. */
const SEED_BITS = 0x8888;
/** What a channel gives that carries nothing. */
const NO_TRAFFIC = 0xffff;

function bitsOf(rate: Rate): i32 {
  return rate === Rate.Full ? 266 : rate === Rate.Half ? 124 : rate === Rate.Quarter ? 54 : 20;
}

/** At the eighth rate, where the direction of a frequency is: in threes, between the bits of the seed. */
function placeOf(lsp: i32): i32 {
  return 14 - lsp - lsp / 3;
}

function field(writes: bool, codes: Bytes, index: i32, bits: i32): void {
  if (writes) writer.write(codes[index], bits);
  else codes[index] = u8(reader.read(bits));
}

/** The layout of the three higher rates, for both directions. */
function fields(writes: bool): void {
  for (let i = 0; i < 5; i++) field(writes, frame.lsp, i, i === 1 || i === 2 ? 7 : 6);
  if (frame.rate === Rate.Quarter) for (let i = 0; i < 5; i++) field(writes, frame.gains, i, 4);
  else {
    for (let block = 0, i = 0; block < 4; block++) {
      field(writes, frame.pitchGains, block, 3);
      field(writes, frame.lags, block, 7);
      field(writes, frame.halves, block, 1);
      for (const end = i + frame.parts; i < end; i++) {
        field(writes, frame.gains, i, frame.isRelative(i) ? 3 : 4);
        field(writes, frame.signs, i, 1);
        field(writes, frame.indices, i, 7);
      }
    }
  }
  field(writes, reserved, 0, frame.rate === Rate.Half ? 0 : 2);
}

function takeSeed(): void {
  const first = i32(words[0]);
  frame.seed = frame.rate === Rate.Eighth ? first : ((words[1] & 0xffc) << 4) | ((first & 0x1f8) >> 3);
}

/** Fills `frame` from a packet of one of the four rates. Returns false if no encoder would have sent it. */
export function unpack(packet: Bytes): bool {
  const bits = bitsOf(frame.rate);
  let any = 0;
  for (let i = 0; i <= bits >> 4; i++) {
    words[i] = bswap<u16>(load<u16>(packet.from(1 + 2 * i).address)) >> u16(max(16 * (i + 1) - bits, 0));
    any |= words[i];
  }
  takeSeed();
  if (frame.rate === Rate.Eighth) {
    for (let i = 0; i < ORDER; i++) frame.lsp[i] = u8((words[0] >> u16(placeOf(i))) & 1);
    frame.gains[0] = u8(words[0] & 3);
    return words[1] === 0 && words[0] !== NO_TRAFFIC;
  }
  reader.start(changetype<Bytes>(words));
  fields(false);
  return any !== 0 && reserved[0] === 0;
}

/** Returns the length. At the eighth rate, `frame.seed` offers random bits. */
export function pack(packet: Bytes): i32 {
  writer.start(changetype<Bytes>(words));
  reserved[0] = 0;
  if (frame.rate !== Rate.Eighth) fields(true);
  else {
    let word = (frame.seed & SEED_BITS) | frame.gains[0];
    for (let i = 0; i < ORDER; i++) word |= i32(frame.lsp[i]) << placeOf(i);
    writer.write(word === NO_TRAFFIC ? word ^ 8 : word, 20);
  }
  takeSeed();
  const bits = bitsOf(frame.rate);
  packet[0] = u8(frame.rate);
  for (let i = 0; i <= bits >> 4; i++) {
    const word = words[i] << u16(max(16 * (i + 1) - bits, 0));
    store<u16>(packet.from(1 + 2 * i).address, bswap<u16>(word));
  }
  return 1 + ((bits + 7) >> 3);
}
