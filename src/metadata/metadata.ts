import type { Metadata } from '../core/metadata.js';
import { MAX_TAGS } from './tags.js';

export function emptyMetadata(): Metadata {
  return { tags: [], pictures: [] };
}

/** For files that hold the same tags in two forms: those of `better` replace others of their name. */
export function mergeMetadata(target: Metadata, better: Metadata): void {
  const names = new Set(better.tags.map(([name]) => name));
  target.tags = [...target.tags.filter(([name]) => !names.has(name)), ...better.tags].slice(0, MAX_TAGS);
  target.pictures = [...target.pictures, ...better.pictures].slice(0, MAX_TAGS);
}
