// Tells what a format cannot keep of a file's metadata.

import type { Metadata } from '../core/metadata.js';
import type { MuxerFormat } from '../core/muxer.js';
import type { Warn } from '../core/warnings.js';
import { chaptersOf } from '../metadata/chapters.js';

export function warnOfLeftOut(
  metadata: Metadata,
  name: string,
  { options }: MuxerFormat<never>,
  warn: Warn,
): void {
  // Chapters that are comments stay wherever tags do.
  const chapters = options.includes('tags') ? (metadata.chapters ?? []) : chaptersOf(metadata);
  for (const [part, { length }] of Object.entries({ pictures: metadata.pictures, chapters }))
    if (length > 0 && !options.includes(part))
      warn(`The ${name} format holds no ${part}, so they were left out.`);
}
