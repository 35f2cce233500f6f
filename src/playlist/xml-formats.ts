// XSPF, ASX, SMIL (which Windows Media's WPL is too) and RSS.

import { fromUri, isRemote, isUrl, joinPath } from './locations.js';
import { type FormatReader, type PlaylistEntry, parseClock, toSeconds } from './model.js';
import { type Element, parseXml } from './xml.js';

function against(base: string | undefined, reference: string): string {
  if (!base || isUrl(reference)) return reference;
  return isRemote(base) && URL.canParse(reference, base)
    ? new URL(reference, base).href
    : joinPath(base, reference);
}

export const readXspf: FormatReader = (text, warn) => {
  const root = parseXml(text, warn);
  const list = root.child('tracklist');
  const entries = (list?.find(/^track$/) ?? []).flatMap((track) => {
    const location = track.textOf('location');
    if (!location) warn('A track without a location is left out.');
    const bases = [root, list, track, track.child('location')].flatMap(
      (element) => element?.attributes['xml:base'] ?? [],
    );
    return location
      ? {
          location: fromUri([...bases, location].reduce(against)),
          title: track.textOf('title'),
          artist: track.textOf('creator'),
          album: track.textOf('album'),
          trackNumber: toSeconds(track.textOf('tracknum')),
          durationSeconds: toSeconds(track.textOf('duration'), 1000),
        }
      : [];
  });
  return { title: root.textOf('title'), entries };
};

/** An entry's later references are spares for the first. A REPEAT is listed once. */
export const readAsx: FormatReader = (text, warn) => {
  const root = parseXml(text, warn, true);
  const entries = root.find(/^entry(ref)?$/).flatMap((entry) => {
    const href = (entry.child('ref') ?? entry).attributes.href?.trim();
    const base = (entry.child('base') ?? root.child('base'))?.attributes.href;
    const [cueInSeconds, durationSeconds] = ['starttime', 'duration'].map((name) =>
      parseClock(entry.child(name)?.attributes.value),
    );
    return href
      ? {
          location: against(base?.replace(/\/?$/, '/'), href),
          title: entry.textOf('title'),
          artist: entry.textOf('author'),
          durationSeconds,
          cueInSeconds,
        }
      : [];
  });
  return { title: root.textOf('title'), entries };
};

/** Of the choices of a switch, the first counts. */
function mediaIn(element: Element): Element[] {
  return element
    .find(/^(audio|video|ref|media|switch)$/)
    .flatMap((found) => (found.name === 'switch' ? mediaIn(found).slice(0, 1) : found));
}

export const readSmil: FormatReader = (text, warn) => {
  const root = parseXml(text, warn, true);
  const metas = root.find(/^meta$/).map(({ attributes }) => attributes);
  const meta = (name: string) => metas.find((attributes) => attributes.name?.toLowerCase() === name)?.content;
  const base = meta('base') ?? metas.find(({ base }) => base)?.base;
  const entries = mediaIn(root).flatMap(({ name, attributes }): PlaylistEntry | [] => {
    const { src, title, author, dur } = attributes;
    const [cueInSeconds, cueOutSeconds] = ['begin', 'end'].map((edge) =>
      parseClock(attributes[`clip${edge}`] ?? attributes[`clip-${edge}`]),
    );
    // WPL has plain paths.
    const location = src && (name === 'media' ? src : fromUri(against(base, src)));
    return location
      ? { location, title, artist: author, durationSeconds: parseClock(dur), cueInSeconds, cueOutSeconds }
      : [];
  });
  return { title: meta('title') ?? root.child('head')?.textOf('title'), entries };
};

export const readRss: FormatReader = (text, warn) => {
  const channel = parseXml(text, warn).child('channel');
  const title = channel?.textOf('title');
  const entries = (channel?.find(/^item$/) ?? []).flatMap((item) => {
    const media = [...item.find(/^enclosure$/), ...item.find(/^media:content$/)].map(
      ({ attributes }) => attributes,
    );
    const url = media.find(({ url, type = '', medium }) => url && !/^image/.test(medium ?? type))?.url;
    const artist = item.textOf('itunes:author') ?? channel?.textOf('itunes:author') ?? item.textOf('author');
    return url
      ? {
          location: url.trim(),
          title: item.textOf('title'),
          artist,
          album: title,
          durationSeconds: parseClock(item.textOf('itunes:duration')),
        }
      : [];
  });
  return { title, entries };
};
