import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** These record and play in real time, so nothing runs beside them. */
const LIVE = 'test/interop/{web,playground,call,radio}.test.js';

// The tests run the built package as Node loads it, by its own name.
const project = (name) => ({
  extends: true,
  test: {
    name,
    include: [`test/${name}/**/*.test.js`],
    exclude: [LIVE],
    maxWorkers: Math.min(availableParallelism(), 4),
  },
});
const live = {
  extends: true,
  test: { name: 'live', include: [LIVE], maxWorkers: 1, sequence: { groupOrder: 1 } },
};

export default defineConfig({
  resolve: { alias: { '#dist': fileURLToPath(new URL('dist', import.meta.url)) } },
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/[\\/]dist[\\/]/] } },
    projects: [project('unit'), project('interop'), live],
  },
});
