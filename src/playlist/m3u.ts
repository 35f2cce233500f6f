import { checkCount, type FormatReader, linesOf, type PlaylistEntry, toSeconds } from './model.js';

/** Also reads a bare list of names. */
export const readM3u: FormatReader = (text, warn) => {
  const entries: PlaylistEntry[] = [];
  let title: string | undefined;
  let next: Omit<PlaylistEntry, 'location'> = {};
  for (const line of linesOf(text)) {
    if (line[0] !== '#') {
      // Windows copies a path with quotes round it.
      checkCount(entries.push({ location: line.replace(/^"([^"]+)"$/, '$1'), ...next }));
      next = {};
      continue;
    }
    const [, name = '', value = ''] = /^#([\w-]+)\s*:\s*(.*)/s.exec(line) ?? [];
    const keyword = name.toUpperCase();
    if (keyword === 'PLAYLIST') title = value;
    else if (keyword === 'EXTART') next = { ...next, artist: value };
    else if (keyword === 'EXTALB') next = { ...next, album: value };
    else if (keyword === 'EXT-X-TARGETDURATION') warn(HLS_WARNING);
    else if (keyword === 'EXTINF') {
      // Attributes may stand between the length and the title, with commas in their quotes.
      const comma = value.replace(/="[^"]*"/g, (quoted) => ' '.repeat(quoted.length)).indexOf(',');
      next = {
        ...next,
        title: comma < 0 ? undefined : value.slice(comma + 1),
        durationSeconds: toSeconds(/^[^\s,]*/.exec(value)?.[0]),
      };
    }
  }
  return { title, entries };
};

export const HLS_WARNING = 'This is a playlist of HLS, whose entries are the segments of one stream.';
