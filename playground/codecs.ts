export interface Codec {
  readonly name: string;
  readonly extension: string;
  /** In kbit/s for each channel. */
  readonly bitrates: readonly number[];
  readonly usual: number;
}

export const CODECS = {
  opus: { name: 'Opus', extension: 'opus', bitrates: [6, 8, 12, 16, 24, 32, 48, 64, 96, 128], usual: 48 },
  vorbis: { name: 'Vorbis', extension: 'ogg', bitrates: [32, 40, 48, 64, 80, 96, 128, 160], usual: 48 },
  lc3: { name: 'LC3', extension: 'lc3', bitrates: [16, 24, 32, 48, 64, 80, 96, 124, 160], usual: 64 },
  lc3plus: { name: 'LC3plus', extension: 'lc3plus', bitrates: [24, 32, 48, 64, 96, 128, 160], usual: 64 },
  celt: { name: 'CELT 0.8.1', extension: 'celt', bitrates: [24, 32, 48, 64, 96, 128], usual: 64 },
  qcp: { name: 'QCELP', extension: 'qcp', bitrates: [2.7, 6.2, 13.3], usual: 13.3 },
} satisfies Record<string, Codec>;

export type Format = keyof typeof CODECS;
