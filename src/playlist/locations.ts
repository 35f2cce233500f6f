// What the entries of a playlist point at.

import { wrongArgument } from '../../bindings/error.js';

/** A scheme has two letters or more, which tells it from a drive, and no song's name has "//" after its colon. */
export function isUrl(location: string): boolean {
  return /^([a-z][a-z\d+.-]+:\/\/|file:)/i.test(location);
}

export function isRemote(location: string): boolean {
  return isUrl(location) && !/^file:/i.test(location);
}

export function isAbsolute(path: string): boolean {
  return /^([a-z]:)?\//i.test(path);
}

/** A "%" that starts no escape stays, as people write these by hand. */
function unescaped(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return unescape(escapes);
    }
  });
}

/** A URL as it is, and all else as a path with forward slashes. */
export function normalize(location: string): string {
  if (isRemote(location)) return location;
  const slashed = location.replaceAll('\\', '/');
  if (!isUrl(slashed)) return slashed;
  return unescaped(slashed.replace(/^file:(\/\/(localhost)?(?=\/)|\/\/(?=[a-z]:))?/i, '')).replace(
    /^\/([a-z])[:|](?=\/)/i,
    '$1:',
  );
}

/** What a caller names: a path stays as it is. */
export function toLocation(source: string | URL): string {
  const text = typeof source === 'string' ? source : source?.href;
  if (typeof text !== 'string' || text === '') throw wrongArgument('The location', 'a path or a URL', source);
  return /^file:/i.test(text) ? normalize(text) : text;
}

/** XML formats hold URI references, in which even a relative path is escaped. */
export function fromUri(reference: string): string {
  return isUrl(reference) ? reference : unescaped(reference);
}

export function toUri(location: string): string {
  if (isRemote(location)) return location;
  const path = normalize(location);
  const escaped = path
    .split('/')
    .map((part, i) => (i === 0 && /^[a-z]:$/i.test(part) ? `/${part}` : encodeURIComponent(part)))
    .join('/');
  return isAbsolute(path) ? `file:${path.startsWith('//') ? '' : '//'}${escaped}` : escaped;
}

/** Joins a relative path to the folder of `base`. */
export function joinPath(base: string, path: string): string {
  if (isAbsolute(path) || isUrl(path)) return path;
  const parts: string[] = [];
  for (const part of (base.slice(0, base.lastIndexOf('/') + 1) + path).split('/')) {
    if (part === '..' && /^(?!\.\.$|[a-z]:$)./i.test(parts.at(-1) ?? '')) parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/** Gives nothing for a local file that a playlist from a server names. `base` is the playlist's own location. */
export function resolve(location: string, base: string | undefined): string | undefined {
  if (isRemote(location) || base === undefined) return normalize(location);
  if (!isRemote(base)) return joinPath(normalize(base), normalize(location));
  if (/^(file:|[a-z]:|\\\\)/i.test(location)) return undefined;
  const relative = location.replaceAll('\\', '/').replace(/^(?!\/)/, './');
  return URL.canParse(relative, base) ? new URL(relative, base).href : undefined;
}
