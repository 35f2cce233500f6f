// The channel decoder: finds a slot's mode, corrects what it can, and checks the result.

import { Bytes } from '../../memory/views';
import { fragileChecksum, mainChecksum, numberAt } from './checksums';
import { cleanMode, doubtOf, likeliestMode, salvageRequest } from './detection';
import { computeSyndromes, errors, invalidCodewords } from './errors';
import { SIGNED_CODEWORDS, toggleSignature } from './signature';
import { MIN_SLOT_BYTES, packNibbles, Slot, symbols, unpackNibbles, words } from './slot';

function checksumHolds(slot: Slot): bool {
  slot.gatherWords();
  slot.swapRequest();
  const stored = numberAt(0, slot.checksumNibbles);
  return stored === mainChecksum(slot, stored >> (4 * slot.checksumNibbles - 2));
}

/** The most bits that the smallest slot may have corrected: its checksum is too short to vouch for more. */
function correctionLimit(mode: i32): i32 {
  return (3 * mode * (mode - 1)) / 2;
}

/** What became of a slot. */
@unmanaged
export class Recovery {
  /** -1 if a codeword that the frame cannot do without was beyond repair. */
  correctedBits: i32;
  /** Bit m - 1 says that mode m would have been enough. */
  sufficientModes: i32;
  /** 0 to 3 for modes 1 to 4, plus the doubt. */
  request: i32;
  /** The nibbles of the fragile part that cannot be trusted. There are none if the two are equal. */
  damageStart: i32;
  damageEnd: i32;
  private mostErrors: i32;
  /** Bits for the fragile codewords, from the last one on: those beyond repair, and those corrected at some risk. */
  private broken: u64;
  private doubted: u64;

  /** Returns whether there is a `payload`. Up to 7 bytes more are written to it. */
  run(slot: Slot, input: Bytes, shared: bool, payload: Bytes): bool {
    memory.fill(changetype<usize>(this), 0, offsetof<Recovery>());
    unpackNibbles(input, slot.bytes, symbols);
    slot.clearPastEnd();
    computeSyndromes(slot);

    slot.setMode(1, shared);
    const unharmed = (invalidCodewords(0, 1, 1) & 1) === 0 && checksumHolds(slot);
    if (!unharmed && !(this.correct(slot, shared) && checksumHolds(slot))) return false;
    this.request = slot.request;
    this.sufficientModes = this.broken !== 0 ? 0 : (15 << this.mostErrors) & 15;
    if (slot.bytes === MIN_SLOT_BYTES) {
      for (let mode = 2; mode < 4; mode++) {
        if (this.correctedBits > correctionLimit(mode)) this.sufficientModes &= ~(1 << (mode - 1));
      }
    }
    if (slot.fragileCodewords > 0) this.findDamage(slot);
    packNibbles(words.from(slot.payloadStart), slot.payloadBytes, payload);
    return true;
  }

  private correct(slot: Slot, shared: bool): bool {
    const clean = cleanMode();
    const mode = clean !== 0 ? clean : likeliestMode(slot);
    if (mode === 0) {
      this.request = salvageRequest(slot);
      this.correctedBits = -1;
      return false;
    }
    slot.setMode(mode, shared);
    let doubt = 0;
    for (let codeword = 0; codeword < SIGNED_CODEWORDS && clean === 0; codeword++) {
      this.mend(slot, codeword);
      if (codeword === 0) doubt = doubtOf(mode, errors.count);
    }
    this.request = slot.request + doubt;
    toggleSignature(slot);

    for (let first = SIGNED_CODEWORDS; first < slot.codewords; first += 16) {
      let invalid = invalidCodewords(first, mode, 1) & ((1 << min(slot.codewords - first, 16)) - 1);
      for (; invalid !== 0; invalid &= invalid - 1) {
        const fromEnd = slot.codewords - 1 - first - ctz(invalid);
        if (this.mend(slot, first + ctz(invalid)))
          this.doubted |= u64(doubtOf(mode, errors.count) !== 0) << fromEnd;
        else if (fromEnd < slot.fragileCodewords) this.broken |= u64(1) << fromEnd;
        else {
          this.correctedBits = -1;
          return false;
        }
      }
    }
    return slot.bytes > MIN_SLOT_BYTES || this.correctedBits <= correctionLimit(mode);
  }

  private mend(slot: Slot, codeword: i32): bool {
    if (!errors.measure(codeword, slot.mode) || !errors.locate(slot)) return false;
    this.correctedBits += errors.correct(slot);
    this.mostErrors = max(this.mostErrors, errors.count);
    return true;
  }

  /** If the checksum fails and no codeword is suspect, all are. */
  private findDamage(slot: Slot): void {
    if (this.broken === 0 && numberAt(slot.checksumNibbles, 4) === fragileChecksum(slot)) return;
    const all = (u64(1) << slot.fragileCodewords) - 1;
    const marked = (this.broken | this.doubted) & all;
    const suspects = marked !== 0 ? marked : all;
    this.damageStart = slot.wordsInLast(i32(ctz(suspects)));
    this.damageEnd = slot.wordsInLast(64 - i32(clz(suspects)));
  }
}

export const recovery = changetype<Recovery>(memory.data(48, 16));
