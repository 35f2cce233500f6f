// The MD5 of a stream's samples, which the FLAC decoder and the encoder both have. See asm/flac/signature.ts.

export interface Md5Exports {
  startMd5(state: number): void;
  hashSamples(
    state: number,
    samples: number,
    stride: number,
    channels: number,
    size: number,
    width: number,
  ): void;
  finishMd5(state: number): void;
}

/** The size of the state. After `finishMd5`, its first 16 bytes are the digest. */
export const MD5_BYTES = 96;
