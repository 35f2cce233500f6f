// MD5 (RFC 1321), which FLAC uses as the checksum of a stream's samples.

import { sinTurns } from '../dsp/math';
import { Bytes, View } from '../memory/views';

type Words32 = View<u32>;

const sines = changetype<Words32>(memory.data(64 * 4, 16));

export function prepareMd5(): void {
  for (let i = 0; i < 64; i++) sines[i] = u32(abs(sinTurns(f64(i + 1) / 6.283185307179586)) * 4294967296.0);
}

function step(a: u32, b: u32, mixed: u32, word: u32, index: i32, shift: u32): u32 {
  return b + rotl(a + word + sines[index] + mixed, shift);
}

function compress(state: Words32, x: Words32): void {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let i = 0; i < 16; i += 4) {
    a = step(a, b, d ^ (b & (c ^ d)), x[i], i, 7);
    d = step(d, a, c ^ (a & (b ^ c)), x[i + 1], i + 1, 12);
    c = step(c, d, b ^ (d & (a ^ b)), x[i + 2], i + 2, 17);
    b = step(b, c, a ^ (c & (d ^ a)), x[i + 3], i + 3, 22);
  }
  for (let i = 16; i < 32; i += 4) {
    a = step(a, b, c ^ (d & (b ^ c)), x[(5 * i + 1) & 15], i, 5);
    d = step(d, a, b ^ (c & (a ^ b)), x[(5 * i + 6) & 15], i + 1, 9);
    c = step(c, d, a ^ (b & (d ^ a)), x[(5 * i + 11) & 15], i + 2, 14);
    b = step(b, c, d ^ (a & (c ^ d)), x[(5 * i) & 15], i + 3, 20);
  }
  for (let i = 32; i < 48; i += 4) {
    a = step(a, b, c ^ d ^ b, x[(3 * i + 5) & 15], i, 4);
    d = step(d, a, b ^ c ^ a, x[(3 * i + 8) & 15], i + 1, 11);
    c = step(c, d, a ^ b ^ d, x[(3 * i + 11) & 15], i + 2, 16);
    b = step(b, c, d ^ a ^ c, x[(3 * i + 14) & 15], i + 3, 23);
  }
  for (let i = 48; i < 64; i += 4) {
    a = step(a, b, c ^ (b | ~d), x[(7 * i) & 15], i, 6);
    d = step(d, a, b ^ (a | ~c), x[(7 * i + 7) & 15], i + 1, 10);
    c = step(c, d, a ^ (d | ~b), x[(7 * i + 14) & 15], i + 2, 15);
    b = step(b, c, d ^ (c | ~a), x[(7 * i + 21) & 15], i + 3, 21);
  }
  state.setVec(0, i32x4.add(state.vec(0), i32x4(a, b, c, d)));
}

/** 96 bytes. After `finishMd5`, the first 16 are the digest. */
@unmanaged
export class Md5 {
  digest: v128;
  length: u64;

  @inline
  get block(): Bytes {
    return changetype<Bytes>(this).from(32);
  }
}

export function startMd5(md5: Md5): void {
  md5.digest = i32x4(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);
  md5.length = 0;
}

export function addToMd5(md5: Md5, bytes: Bytes, count: i32): void {
  while (count > 0) {
    const waiting = i32(md5.length & 63);
    const taken = min(64 - waiting, count);
    if (taken < 64) md5.block.from(waiting).copy(bytes, taken);
    if (waiting + taken === 64)
      compress(changetype<Words32>(md5), changetype<Words32>(taken < 64 ? md5.block : bytes));
    md5.length += taken;
    bytes = bytes.from(taken);
    count -= taken;
  }
}

const padding = changetype<Bytes>(memory.data(72, 8));

export function finishMd5(md5: Md5): void {
  const filler = 64 - i32((md5.length + 8) & 63);
  padding.clear(72);
  padding[0] = 0x80;
  store<u64>(padding.from(filler).address, md5.length << 3);
  addToMd5(md5, padding, filler + 8);
}
