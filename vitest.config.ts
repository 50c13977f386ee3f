import { resolve } from 'node:path';
import flatarena from 'flatarena/plugin';
import { defineConfig } from 'vitest/config';

/** Each has its own folder under test and its own script, and needs time or tools that `npm test` does not. */
const SLOW_SUITES = ['native', 'examples', 'browser', 'runtimes', 'tools', 'package'];

const MODEL_TESTS =
  'test/**/{pool,vector,hash-map,priority-queue,heap,string-map,ring,algorithms/{model,numeric,sort,sequences}}.test.ts';

export default defineConfig({
  plugins: [flatarena.vite({ include: 'gl-matrix' })],
  test: {
    testTimeout: 360_000,
    hookTimeout: 360_000,
    // Tests import the built package, and Node loads it untransformed, as it does for users.
    server: { deps: { external: [/\/dist\//], inline: ['gl-matrix'] } },
    projects: [
      {
        extends: true,
        test: { name: 'core', include: ['test/**/*.test.ts'], exclude: SLOW_SUITES.map((name) => `test/${name}/**`) },
      },
      {
        extends: true,
        resolve: { alias: [{ find: /^flatarena$/, replacement: resolve('test/helpers/compiled-calls.ts') }] },
        test: { name: 'compiled', include: [MODEL_TESTS] },
      },
      ...SLOW_SUITES.map((name) => ({
        extends: true as const,
        test: { name, include: [`test/${name}/**/*.test.ts`] },
      })),
    ],
  },
});
