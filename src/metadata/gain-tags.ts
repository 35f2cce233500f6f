// Opus has its own way to state loudness (RFC 7845, section 5.2.1): tags in 1/256 dB that add to the header's gain,
// for a level 5 dB below that of ReplayGain.

import type { TagList } from '../core/metadata.js';

/** The value of an R128 gain tag in 1/256 dB, if it is one. */
export function parseGain(text: string): number | undefined {
  return /^[+-]?\d+$/.test(text) && Number(text) >= -32768 && Number(text) <= 32767
    ? Number(text)
    : undefined;
}

/** A gain as the header and the R128 tags hold it: in 1/256 dB, within 16 bits. */
export function gainSteps(decibels: number): number {
  return Math.min(Math.max(Math.round(256 * decibels), -32768), 32767);
}

function gainText(decibels: number): string {
  return String(gainSteps(decibels));
}

/** The tags of the same audio when it is so much louder. */
export function afterGain(tags: TagList, gainDb: number): TagList {
  return tags.map(([name, value]) => {
    const gain = gainDb !== 0 && /^R128_(ALBUM|TRACK)_GAIN$/i.test(name) ? parseGain(value) : undefined;
    return [name, gain === undefined ? value : gainText(gain / 256 - gainDb)];
  });
}

/** Turns ReplayGain's tags into R128's. With `albumInHeader`, the album's gain is returned for the header. */
export function fromReplayGain(tags: TagList, albumInHeader: boolean): { gainDb: number; tags: TagList } {
  const numberOf = (end: string) =>
    Number.parseFloat(tags.findLast(([name]) => name.toUpperCase() === `REPLAYGAIN_${end}`)?.[1] ?? '');
  const [stated, album, track] = ['REFERENCE_LOUDNESS', 'ALBUM_GAIN', 'TRACK_GAIN'].map(numberOf);
  // The reference is in LUFS, or in dB of sound pressure, where 89 is -18 LUFS.
  const reference = Number.isNaN(stated) ? -18 : stated < 0 ? stated : stated - 107;
  const gainDb = albumInHeader && !Number.isNaN(album) ? album - 23 - reference : 0;
  const made = Object.entries({ R128_TRACK_GAIN: track, R128_ALBUM_GAIN: albumInHeader ? Number.NaN : album })
    .filter(([, gain]) => !Number.isNaN(gain))
    .map(([name, gain]) => [name, gainText(gain - 23 - reference - gainDb)] as const);
  const kept = tags.filter(
    ([name]) =>
      !/^REPLAYGAIN_(REFERENCE_LOUDNESS|(ALBUM|TRACK)_(GAIN|PEAK))$/i.test(name) &&
      !made.some(([own]) => own === name.toUpperCase()),
  );
  return { gainDb, tags: [...afterGain(kept, gainDb), ...made] };
}

/** Turns R128's tags into ReplayGain's, which are what players look for in every format but Opus. Tags that have ReplayGain's already stay as they are. */
export function toReplayGain(tags: TagList): TagList {
  if (tags.some(([name]) => /^REPLAYGAIN_\w+_GAIN$/i.test(name))) return tags;
  const made = new Map<string, string>();
  const others = tags.filter(([name, value]) => {
    const [kind, gain] = [/^R128_(ALBUM|TRACK)_GAIN$/i.exec(name)?.[1], parseGain(value)];
    if (kind === undefined || gain === undefined) return true;
    made.set(`REPLAYGAIN_${kind.toUpperCase()}_GAIN`, `${(gain / 256 + 5).toFixed(2)} dB`);
    return false;
  });
  return [...others, ...made];
}
