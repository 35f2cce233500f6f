// What a file says about its audio, apart from how any format spells it.

/** Tags as a file holds them, in order. */
export type TagList = (readonly [name: string, value: string])[];

export interface Picture {
  /** The kind of picture, as in ID3 and FLAC: 3 is the front cover. */
  readonly type: number;
  readonly mimeType: string;
  readonly description: string;
  readonly data: Uint8Array;
  /** The size in pixels, the bits of a pixel, and the entries of a palette. Those left out are read from the image. */
  readonly width?: number;
  readonly height?: number;
  readonly depth?: number;
  readonly colors?: number;
}

/** A named part of the audio, such as a chapter of an audiobook. */
export interface Chapter {
  readonly startSeconds: number;
  /** Where the file states no end, a chapter ends at the next one or with the audio. */
  readonly endSeconds?: number;
  /** This is empty for a chapter without a name. */
  readonly title: string;
}

export interface Metadata {
  tags: TagList;
  pictures: Picture[];
  chapters?: Chapter[];
  /** The program that wrote the file. */
  vendor?: string;
}
