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
  if (better.chapters) target.chapters = better.chapters;
}

/** Adds what `target` lacks: the tags of other names, and the pictures, the chapters and the vendor if it has none. */
export function addMissing(target: Metadata, { tags, pictures, chapters, vendor }: Metadata): void {
  const names = new Set(target.tags.map(([name]) => name.toUpperCase()));
  target.tags = [...target.tags, ...tags.filter(([name]) => !names.has(name))].slice(0, MAX_TAGS);
  if (target.pictures.length === 0) target.pictures = pictures;
  if (chapters) target.chapters ??= chapters;
  if (vendor) target.vendor ??= vendor;
}
