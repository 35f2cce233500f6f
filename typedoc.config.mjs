// `npm run docs` makes the API reference, with a module for each subpath.

import { readFileSync } from 'node:fs';
import { Converter } from 'typedoc';

const { exports } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));
const sources = Object.values(exports)
  .map((entry) => (entry.default?.types ?? entry.types)?.replace(/dist\/(.*)\.d\.ts/, '$1.ts'))
  .filter(Boolean);

/** @param {import('typedoc').Application} application */
function nameModulesAsImported(application) {
  application.converter.on(Converter.EVENT_RESOLVE_END, ({ project }) => {
    for (const module of project.children ?? []) module.name = `timbrel/${module.name}`.replace('/index', '');
  });
}

export default {
  entryPoints: sources,
  out: 'build/reference',
  plugin: ['typedoc-plugin-missing-exports', nameModulesAsImported],
  internalModule: 'types that are not exported',
  readme: 'none',
  excludeInternal: true,
  excludeProtected: true,
  excludeExternals: true,
  disableSources: true,
  treatWarningsAsErrors: true,
};
