// Tells formats by their first bytes, without loading their demuxers.

import { ascii, readUint } from '../core/bytes.js';

/** Enough for any signature. */
export const START_BYTES = 40;

function startsLike(pattern: RegExp): (start: Uint8Array) => boolean {
  return (start) => pattern.test(ascii(start, 0, START_BYTES));
}

export const isWav = /* @__PURE__ */ startsLike(/^((RIF[FX]|RF64|BW64).{4}WAVE|riff.{20}wave)/s);
export const isAiff = /* @__PURE__ */ startsLike(/^FORM.{4}AIF[FC]/s);
export const isFlac = /* @__PURE__ */ startsLike(/^fLaC/);
export const isOgg = /* @__PURE__ */ startsLike(/^OggS/);
export const isMp4 = /* @__PURE__ */ startsLike(
  /^(.{4}(ftyp|styp|moov)|\0.{3}(mdat|moof|wide|free|skip|pnot))/s,
);
export const isCaf = /* @__PURE__ */ startsLike(/^caff\0/);
export const isAu = /* @__PURE__ */ startsLike(/^(\.s(nd|d\0)\0|(dn|\0d)s\..{3}\0)/s);
/** These two are hints. The demuxer confirms them, and also finds frames that are not at the start. */
export const isMp3 = /* @__PURE__ */ startsLike(/^\xff[\xe2-\xe5\xf2-\xf5\xfa-\xfd]/);
export const isAdts = /* @__PURE__ */ startsLike(/^\xff[\xf0\xf1\xf8\xf9]/);
export const isQcp = /* @__PURE__ */ startsLike(/^RIFF.{4}QLCM/s);

export function isMatroska(start: Uint8Array): boolean {
  return readUint(start, 0, 4, false) === 0x1a45dfa3;
}

export const LC3_SIGNATURE = 0xcc1c;

export function isLc3File(start: Uint8Array): boolean {
  return readUint(start, 0, 2, true) === LC3_SIGNATURE;
}

export const G192_BAD_FRAME = 0x6b20;
export const G192_GOOD_FRAME = 0x6b21;
export const G192_REDUNDANT_FRAME = 0x6b22;

export function hasG192Sync(record: Uint8Array): boolean {
  const sync = readUint(record, 0, 2, true);
  return sync >= G192_BAD_FRAME && sync <= G192_REDUNDANT_FRAME;
}

/** A sync word is also text, such as "!k", so the first bit has to look like one too. */
export function isG192(start: Uint8Array): boolean {
  const bits = readUint(start, 2, 2, true);
  return hasG192Sync(start) && bits % 8 === 0 && (bits === 0 || start[5] === 0);
}
