import { wrongArgument } from '../../bindings/error.js';
import type { Source } from './context.js';

/** @internal */
export function checkSource(source: Source, name = 'The source'): Source {
  if (typeof source?.open === 'function') return source;
  throw wrongArgument(name, "a source, such as playlist('music')", source);
}

/** @internal */
export function checkSources(sources: readonly Source[]): Source[] {
  if (!Array.isArray(sources) || sources.length === 0)
    throw wrongArgument('The sources', 'an array of one source or more', sources);
  return sources.map((source, i) => checkSource(source, `Source ${i + 1}`));
}
