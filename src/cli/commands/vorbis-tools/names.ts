// The names of output files.

import { extname, sep } from 'node:path';
import { UsageError } from '../../arguments.js';

export function withExtension(path: string, extension: string): string {
  return path.slice(0, path.length - extname(path).length) + extension;
}

/** What a file's name cannot hold on this system. */
const FORBIDDEN = sep === '/' ? '/\0' : '/\\:<>|"?*\0';

export interface NamePattern {
  readonly pattern: string;
  /** Each of these characters becomes the one at its place in `replace`, or is dropped. */
  readonly remove?: string;
  readonly replace?: string;
}

/** `tags` are by the letter of their placeholder. Only the pattern's own text can name a folder. */
export function nameFor(
  { pattern, remove = FORBIDDEN, replace = '' }: NamePattern,
  tags: Record<string, string | undefined>,
): string {
  const [removed, replacements] = [[...remove], [...replace]];
  const filtered = (text: string) =>
    Array.from(text, (letter) =>
      removed.includes(letter) ? (replacements[removed.indexOf(letter)] ?? '') : letter,
    )
      .filter((letter) => !FORBIDDEN.includes(letter))
      .join('');
  function fill(part: string): string {
    const name = part.replace(/%(.?)/gs, (_, letter: string) => {
      if (letter === '%') return letter;
      if (Object.hasOwn(tags, letter)) return filtered(tags[letter] ?? '(none)');
      throw new UsageError(`A name pattern has %a, %d, %g, %l, %n, %t and %%, but no %${letter}.`);
    });
    // Such a name would be the root, a parent or the pipe.
    return name !== part && /^([. ]*|-)$/.test(name) ? '_'.repeat(name.length || 1) : name;
  }
  return pattern
    .split(sep === '/' ? '/' : /[/\\]/)
    .map(fill)
    .join(sep);
}
