import flatarena from 'flatarena/plugin';
import { defineConfig } from 'vitest/config';

/** Each has its own folder under test and its own script, and needs time or tools that `npm test` does not. */
const SLOW_SUITES = ['native', 'examples', 'browser', 'runtimes', 'tools', 'package'];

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
      ...SLOW_SUITES.map((name) => ({
        extends: true as const,
        test: { name, include: [`test/${name}/**/*.test.ts`] },
      })),
    ],
  },
});
