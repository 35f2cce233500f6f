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
} satisfies Record<string, Codec>;

export type Format = keyof typeof CODECS;
