// The fields of a frame's header (ISO/IEC 11172-3, 2.4.2.3). JavaScript has checked that none is reserved.

import { Bytes } from '../memory/views';

export const HEADER_BYTES = 4;
export const CRC_BYTES = 2;

/** How many sample rates there are. */
export const RATES = 9;

const JOINT_STEREO = 1;
const MONO = 3;

@unmanaged
export class Header {
  layer: i32;
  /** Whether the frame is MPEG 2 or 2.5, which the standard calls the low sampling frequencies. */
  isLowRate: bool;
  hasCrc: bool;
  isJoint: bool;
  /** 44.1, 48 and 32 kHz are 0 to 2. Their halves are 3 to 5, and their quarters 6 to 8. */
  rate: i32;
  /** 0 stands for the free format. */
  bitrateIndex: i32;
  channels: i32;
  /** The mode extension, which says how joint stereo is coded. It is 0 in the other modes. */
  extension: i32;

  read(bytes: Bytes): void {
    const version = (bytes[1] >> 3) & 3;
    const mode = bytes[3] >> 6;
    this.layer = 4 - ((bytes[1] >> 1) & 3);
    this.isLowRate = version !== 3;
    this.hasCrc = (bytes[1] & 1) === 0;
    this.isJoint = mode === JOINT_STEREO;
    this.rate = ((bytes[2] >> 2) & 3) + (version === 3 ? 0 : version === 2 ? 3 : 6);
    this.bitrateIndex = bytes[2] >> 4;
    this.channels = mode === MONO ? 1 : 2;
    this.extension = this.isJoint ? (bytes[3] >> 4) & 3 : 0;
  }

  /** The samples that the frame has for each subband. Each gives 32 samples of a channel. */
  get slots(): i32 {
    if (this.layer === 1) return 12;
    return this.layer === 3 && this.isLowRate ? 18 : 36;
  }

  /** The size of layer III's side information. */
  get sideInfoBytes(): i32 {
    if (this.isLowRate) return this.channels === 1 ? 9 : 17;
    return this.channels === 1 ? 17 : 32;
  }

  /** Where the bytes start that follow the header and its checksum. */
  get bodyStart(): i32 {
    return HEADER_BYTES + (this.hasCrc ? CRC_BYTES : 0);
  }
}

/** The header of the frame that is being coded. */
export const header = changetype<Header>(memory.data(offsetof<Header>(), 16));
