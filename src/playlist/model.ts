import { CodecError } from '../../bindings/error.js';
import type { Warn } from '../core/warnings.js';

export type PlaylistFormat = 'm3u' | 'pls' | 'cue' | 'xspf' | 'asx' | 'smil' | 'rss';

export interface PlaylistEntry {
  /** A URL, or a path with forward slashes. A `file:` URL becomes a path. */
  readonly location: string;
  readonly title?: string;
  readonly artist?: string;
  readonly album?: string;
  readonly trackNumber?: number;
  readonly durationSeconds?: number;
  /** The part of the file that is the track. */
  readonly cueInSeconds?: number;
  readonly cueOutSeconds?: number;
}

export interface Playlist {
  readonly format: PlaylistFormat;
  readonly title: string | undefined;
  readonly entries: PlaylistEntry[];
  /** What was left out or guessed. */
  readonly warnings: string[];
}

/** What the reader of a format gives. Locations are as they stand there, or from `fromUri`. */
export interface Listing {
  readonly title?: string;
  readonly entries: PlaylistEntry[];
}

export type FormatReader = (text: string, warn: Warn) => Listing;

export const MAX_BYTES = 2 ** 26;
export const MAX_ENTRIES = 500_000;
export const MAX_LOCATION_LENGTH = 8192;

export function checkSize(bytes: number): void {
  if (bytes > MAX_BYTES) throw new CodecError('limit', `A playlist may have ${MAX_BYTES} bytes.`);
}

export function checkCount(count: number): void {
  if (count > MAX_ENTRIES) throw new CodecError('limit', `A playlist may have ${MAX_ENTRIES} entries.`);
}

/** Without the spaces round them, and without empty ones. */
export function* linesOf(text: string): Generator<string> {
  for (const [line] of text.matchAll(/[^\r\n]+/g)) if (line.trim()) yield line.trim();
}

/** -1 and the like stand for a length that is unknown. */
export function toSeconds(text: string | undefined, perSecond = 1): number | undefined {
  const value = /^\d{1,12}([.,]\d{1,12})?$/.test(text?.trim() ?? '')
    ? Number(text?.replace(',', '.')) / perSecond
    : 0;
  return value > 0 ? value : undefined;
}

/** 90, 1:30 or 0:01:30.5, and as in SMIL 90s, 1.5min, 500ms or npt=90s. */
export function parseClock(text: string | undefined): number | undefined {
  const [, clock, unit] =
    /^(?:npt=)?((?:\d{1,9}:){0,2}\d{1,9}(?:\.\d{1,9})?)(h|min|s|ms)?$/i.exec(text?.trim() ?? '') ?? [];
  const scale = { h: 3600, min: 60, ms: 0.001 }[unit?.toLowerCase()] ?? 1;
  return clock === undefined
    ? undefined
    : scale * clock.split(':').reduce((sum, part) => 60 * sum + Number(part), 0);
}
