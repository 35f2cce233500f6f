import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// The tests run the built package as Node loads it, by its own name.
const project = (name) => ({
  extends: true,
  test: { name, include: [`test/${name}/**/*.test.js`] },
});

export default defineConfig({
  resolve: { alias: { '#dist': fileURLToPath(new URL('dist', import.meta.url)) } },
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/[\\/]dist[\\/]/] } },
    projects: [project('unit'), project('interop')],
  },
});
