// Opus has its own way to state loudness (RFC 7845, section 5.2.1), 5 dB below that of ReplayGain.

import type { TagList } from '../../../containers/tags.js';

/** The album's gain goes into the header, and the track's into a tag that adds to it. */
export function fromReplayGain(tags: TagList): { gainDb: number; tags: TagList } {
  const numberOf = (end: string) =>
    Number.parseFloat(tags.findLast(([name]) => name.toUpperCase() === `REPLAYGAIN_${end}`)?.[1] ?? '');
  const [stated, album, track] = ['REFERENCE_LOUDNESS', 'ALBUM_GAIN', 'TRACK_GAIN'].map(numberOf);
  // The reference is in LUFS, or in dB of sound pressure, where 89 is -18 LUFS.
  const reference = Number.isNaN(stated) ? -18 : stated < 0 ? stated : stated - 107;
  const kept = tags.filter(
    ([name]) => !/^REPLAYGAIN_(REFERENCE_LOUDNESS|(ALBUM|TRACK)_(GAIN|PEAK))$/i.test(name),
  );
  const gainDb = Number.isNaN(album) ? 0 : album - 23 - reference;
  const trackGain = Math.min(Math.max(Math.round(256 * (track - 23 - reference - gainDb)), -32768), 32767);
  return { gainDb, tags: Number.isNaN(track) ? kept : [...kept, ['R128_TRACK_GAIN', String(trackGain)]] };
}
