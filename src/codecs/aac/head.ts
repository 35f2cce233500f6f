// The header of an ADTS frame (ISO/IEC 14496-3, 1.A.2). Formats import this file, so it must not reach the wasm.

/** The sample rates that a header or a config names by index. */
export const AAC_RATES: readonly number[] = [
  96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350,
];

export interface AdtsHeader {
  /** The MPEG-4 audio object type, which is 2 for AAC-LC and for the core of HE-AAC. */
  readonly objectType: number;
  /** The rate of the core. HE-AAC decodes to twice this rate. */
  readonly sampleRate: number;
  /** The layout of the channels. With 0, a program config element in the first packets states it. */
  readonly channelConfig: number;
  /** The raw data blocks in the frame, each of 1024 samples. */
  readonly blocks: number;
  readonly hasCrc: boolean;
  /** The bytes before the first raw data block. */
  readonly headerBytes: number;
  /** The bytes of the whole frame. */
  readonly bytes: number;
}

/** Reads the header at `at`. It returns undefined if the seven bytes there are missing or cannot start a frame. */
export function readAdtsHeader(bytes: Uint8Array, at = 0): AdtsHeader | undefined {
  if (at + 7 > bytes.length || bytes[at] !== 0xff || (bytes[at + 1] & 0xf6) !== 0xf0) return undefined;
  const sampleRate = AAC_RATES[(bytes[at + 2] >> 2) & 15];
  const blocks = (bytes[at + 6] & 3) + 1;
  const hasCrc = (bytes[at + 1] & 1) === 0;
  // A protected frame states the position of each block but the first, and then the checksum.
  const headerBytes = hasCrc ? 7 + 2 * blocks : 7;
  const frameBytes = ((bytes[at + 3] & 3) << 11) | (bytes[at + 4] << 3) | (bytes[at + 5] >> 5);
  if (sampleRate === undefined || frameBytes <= headerBytes) return undefined;
  return {
    objectType: (bytes[at + 2] >> 6) + 1,
    sampleRate,
    channelConfig: ((bytes[at + 2] & 1) << 2) | (bytes[at + 3] >> 6),
    blocks,
    hasCrc,
    headerBytes,
    bytes: frameBytes,
  };
}

/** Returns the AudioSpecificConfig that says what the header says. */
export function adtsDescription({ objectType, sampleRate, channelConfig }: AdtsHeader): Uint8Array {
  const rateIndex = AAC_RATES.indexOf(sampleRate);
  return Uint8Array.of((objectType << 3) | (rateIndex >> 1), ((rateIndex & 1) << 7) | (channelConfig << 3));
}

/** FAAC names itself near the start of a first frame that is its delay. Returns that name, if the frame has it. */
export function faacVendor(frame: Uint8Array): string | undefined {
  return /libfaac [ -~]*/.exec(String.fromCharCode(...frame.subarray(0, 48)))?.[0];
}
