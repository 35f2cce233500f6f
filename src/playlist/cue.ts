// Cue sheets. A track runs from its index 1 to that of the next track in the same file, so a gap ends the track before it.

import { CodecError, describe } from '../../bindings/error.js';
import { checkCount, type FormatReader, linesOf } from './model.js';

const FRAMES_PER_SECOND = 75;

interface Names {
  title?: string;
  performer?: string;
}

interface Track extends Names {
  readonly number: number;
  readonly isAudio: boolean;
  readonly disc: Names;
  /** Where it starts: at index 1, or if it has none at its first. */
  start?: { readonly file: string; readonly seconds: number };
}

function unquoted(text: string): string {
  return /^"(.*)"/s.exec(text)?.[1] ?? text;
}

function parseIndex(text: string, line: string): { index: number; seconds: number } {
  const parts = /^(\d{1,2})\s+(\d{1,6}):(\d{1,2}):(\d{1,2})$/.exec(text)?.slice(1).map(Number);
  if (!parts)
    throw new CodecError(
      'invalid-data',
      `The cue sheet's line ${describe(line)} is not like "INDEX 01 03:25:40".`,
    );
  const [index, minutes, seconds, frames] = parts;
  return { index, seconds: 60 * minutes + seconds + frames / FRAMES_PER_SECOND };
}

export const readCue: FormatReader = (text, warn) => {
  const tracks: Track[] = [];
  let disc: Names = {};
  let file: { name: string; isAudio: boolean } | undefined;
  /** A sheet may put a file between a track's gap and its start, and another disc's names after a file. */
  let track: Track | undefined;
  for (const line of linesOf(text)) {
    const [, word = '', rest = ''] = /^(\w+)\s+(.*)/s.exec(line) ?? [];
    const keyword = word.toLowerCase();
    if (keyword === 'file') {
      const name =
        rest[0] === '"'
          ? unquoted(rest)
          : rest.replace(/\s(WAVE|MP3|AIFF|FLAC|BINARY|MOTOROLA)$/i, '').trim();
      file = { name, isAudio: !/\s(BINARY|MOTOROLA)$/i.test(rest) };
      if (!file.isAudio) warn(`The raw image ${describe(name)} is left out.`);
      [disc, track] = [{ ...disc }, undefined];
    } else if (keyword === 'track') {
      track = { number: Number.parseInt(rest, 10), isAudio: !/\s(MODE|CDI)/i.test(rest), disc };
      checkCount(tracks.push(track));
    } else if (keyword === 'title' || keyword === 'performer') (track ?? disc)[keyword] = unquoted(rest);
    else if (keyword === 'index' && file?.isAudio && tracks.length > 0) {
      const owner = tracks[tracks.length - 1];
      const { index, seconds } = parseIndex(rest, line);
      if (index === 1 || !owner.start) owner.start = { file: file.name, seconds };
    }
  }
  const entries = tracks.flatMap(({ start, isAudio, number, title, performer, disc }, i) => {
    if (!start || !isAudio) return [];
    const next = tracks[i + 1]?.start;
    const end = next?.file === start.file && next.seconds > start.seconds ? next.seconds : undefined;
    return {
      location: start.file,
      title,
      artist: performer ?? disc.performer,
      album: disc.title,
      trackNumber: number || undefined,
      durationSeconds: end && end - start.seconds,
      cueInSeconds: start.seconds,
      cueOutSeconds: end,
    };
  });
  return { title: (tracks[0]?.disc ?? disc).title, entries };
};
