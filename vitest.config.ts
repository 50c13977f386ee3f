import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import flatarena from 'flatarena/plugin';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** Each has its own folder under test and its own script, and needs time or tools that `npm test` does not. */
const SLOW_SUITES = ['native', 'examples', 'browser', 'runtimes', 'tools', 'package'];

/** These need only Node, but take too long for `npm test`. */
const LONG_TESTS = [
  'compile/{algorithms,containers,every-call,gl-matrix,random,threads}',
  'docs/docs',
  'engine/{codegen,no-code-generation}.node',
  'garbage/garbage',
  'hosts/fallbacks',
  'limits/limits',
  'parallel/{rings,time-limits}',
  'simd/model',
  'support/errors.node',
].map((name) => `test/${name}.test.ts`);

/** `npm test` tries only some of their cases, and no other host runs them. */
const SAMPLED_TESTS = ['test/arena/forged.node.test.ts', 'test/encoding/utf8.node.test.ts'];

const MODEL_TESTS =
  'test/**/{pool,vector,hash-map,priority-queue,heap,string-map,ring,algorithms/{model,numeric,sort,sequences}}.test.ts';

/** These take minutes, or most of `npm test`. If one started late, the other cores would wait for it. */
const LONGEST = /\/test\/(browser|runtimes|tools|garbage|package)\//;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => Number(!LONGEST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  plugins: [flatarena.vite({ include: 'gl-matrix' })],
  test: {
    testTimeout: 360_000,
    hookTimeout: 360_000,
    // By default one core is left idle.
    maxWorkers: availableParallelism(),
    sequence: { sequencer: LongestFirst },
    // Tests import the built package, and Node loads it untransformed, as it does for users.
    server: { deps: { external: [/\/dist\//], inline: ['gl-matrix'] } },
    projects: [
      // It takes every file that no other suite does, so that none is left out.
      {
        extends: true,
        test: {
          name: 'core',
          env: { QUICK: '1' },
          include: ['test/**/*.test.ts'],
          exclude: [...LONG_TESTS, ...SLOW_SUITES.map((name) => `test/${name}/**`)],
        },
      },
      { extends: true, test: { name: 'long', include: [...LONG_TESTS, ...SAMPLED_TESTS] } },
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
