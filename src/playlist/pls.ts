import { checkCount, type FormatReader, linesOf, toSeconds } from './model.js';

/** Entries go by their numbers, which may have gaps. NumberOfEntries is often wrong, and is not used. */
export const readPls: FormatReader = (text) => {
  const numbered = new Map<number, Record<string, string>>();
  const repeated: Record<string, string>[] = [];
  let title: string | undefined;
  for (const line of linesOf(text)) {
    const [, name, digits, value] =
      /^(file|ref|title|length|x-gnome-title|playlistname)(\d{0,9})\s*=(.*)/is.exec(line) ?? [];
    if (name === undefined) continue;
    const field = name.toLowerCase().replace('ref', 'file');
    if (/name|gnome/.test(field)) title = value;
    else {
      // Lists that were joined use a number twice.
      const old = numbered.get(Number(digits));
      const isNew = !old || (field === 'file' && old.file !== undefined);
      const fields = isNew ? {} : old;
      if (isNew && old) {
        for (const earlier of sorted(numbered)) repeated.push(earlier);
        numbered.clear();
      }
      numbered.set(Number(digits), Object.assign(fields, { [field]: value.trim() }));
      checkCount(numbered.size + repeated.length);
    }
  }
  const entries = [...repeated, ...sorted(numbered)].filter(({ file }) => file);
  return {
    title,
    entries: entries.map(({ file, title, length }) => ({
      location: file,
      title,
      durationSeconds: toSeconds(length),
    })),
  };
};

function sorted<T>(numbered: Map<number, T>): T[] {
  return [...numbered].sort(([a], [b]) => a - b).map(([, fields]) => fields);
}
