// The four bytes that start every frame of MPEG audio (ISO/IEC 11172-3, 2.4.2.3, and ISO/IEC 13818-3).

/** What the header of a frame states. */
export interface MpegHeader {
  readonly version: 1 | 2 | 2.5;
  readonly layer: 1 | 2 | 3;
  readonly sampleRate: number;
  readonly channels: number;
  /** The samples of each channel that the frame decodes to. */
  readonly samples: number;
  /** Bits per second, or 0 in the free format. */
  readonly bitrate: number;
  /** The bytes by which this frame is longer than the others of its bitrate. */
  readonly padding: number;
  /** Whether two bytes of checksum follow the header. */
  readonly hasCrc: boolean;
  /** The size of the side information, which follows the header and the checksum. Only layer III has it. */
  readonly sideInfoBytes: number;
  /** The size of the whole frame with its header and padding, or 0 in the free format. */
  readonly bytes: number;
}

export const HEADER_BYTES = 4;

const MPEG1_RATES = [44100, 48000, 32000];

/** Kilobits per second by bitrate index, for layers I, II and III. */
const MPEG1_KILOBITS = [
  [0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
/** The same for MPEG 2 and 2.5, where layers II and III share the second row. */
const MPEG2_KILOBITS = [
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];

function sideInfoSize(isMpeg1: boolean, channels: number): number {
  if (isMpeg1) return channels === 1 ? 17 : 32;
  return channels === 1 ? 9 : 17;
}

/** Returns the header that starts at `at`, or `undefined` if the bytes there are none. */
export function readMpegHeader(bytes: Uint8Array, at = 0): MpegHeader | undefined {
  if (at + HEADER_BYTES > bytes.length || bytes[at] !== 0xff) return undefined;
  const second = bytes[at + 1];
  const third = bytes[at + 2];
  const versionBits = (second >> 3) & 3;
  const layerBits = (second >> 1) & 3;
  const bitrateIndex = third >> 4;
  const rateIndex = (third >> 2) & 3;
  const isReserved = versionBits === 1 || layerBits === 0 || bitrateIndex === 15 || rateIndex === 3;
  if (second < 0xe0 || isReserved) return undefined;

  const isMpeg1 = versionBits === 3;
  const version = isMpeg1 ? 1 : versionBits === 2 ? 2 : 2.5;
  const layer = (4 - layerBits) as 1 | 2 | 3;
  const sampleRate = MPEG1_RATES[rateIndex] >> (isMpeg1 ? 0 : version === 2 ? 1 : 2);
  const channels = bytes[at + 3] >> 6 === 3 ? 1 : 2;
  const samples = layer === 1 ? 384 : layer === 3 && !isMpeg1 ? 576 : 1152;
  const kilobits = isMpeg1 ? MPEG1_KILOBITS[layer - 1] : MPEG2_KILOBITS[layer === 1 ? 0 : 1];
  const bitrate = 1000 * kilobits[bitrateIndex];
  // A frame is a whole number of slots, and padding adds one.
  const slotBytes = layer === 1 ? 4 : 1;
  const padding = third & 2 ? slotBytes : 0;
  const slots = Math.floor((samples * bitrate) / (8 * slotBytes * sampleRate));
  return {
    version,
    layer,
    sampleRate,
    channels,
    samples,
    bitrate,
    padding,
    hasCrc: (second & 1) === 0,
    sideInfoBytes: layer === 3 ? sideInfoSize(isMpeg1, channels) : 0,
    bytes: bitrate === 0 ? 0 : slots * slotBytes + padding,
  };
}
