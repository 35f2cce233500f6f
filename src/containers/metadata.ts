import { MAX_TAGS, type TagList } from './tags.js';

export interface Picture {
  /** As in ID3 and FLAC: 3 is the front cover. */
  readonly type: number;
  readonly mimeType: string;
  readonly description: string;
  readonly data: Uint8Array;
  /** In pixels, bits for each, and entries of a palette. Where they are left out, the image is asked. */
  readonly width?: number;
  readonly height?: number;
  readonly depth?: number;
  readonly colors?: number;
}

/** What a file says about its audio. */
export interface Metadata {
  tags: TagList;
  pictures: Picture[];
  /** The program that wrote the file. */
  vendor?: string;
}

export function emptyMetadata(): Metadata {
  return { tags: [], pictures: [] };
}

/** For files that hold the same tags in two forms: those of `better` replace others of their name. */
export function mergeMetadata(target: Metadata, better: Metadata): void {
  const names = new Set(better.tags.map(([name]) => name));
  target.tags = [...target.tags.filter(([name]) => !names.has(name)), ...better.tags].slice(0, MAX_TAGS);
  target.pictures = [...target.pictures, ...better.pictures].slice(0, MAX_TAGS);
}
