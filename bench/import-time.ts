// npm run bench:start: how long Node takes to load the package.
import { execFileSync } from 'node:child_process';
import { mediansOf } from './results.js';
import { markdownTable } from './table.js';

const PROCESSES = 15;
const WAYS = {
  import: "await import('flatarena')",
  require: "require('flatarena')",
};

/** Milliseconds in a fresh process, whose loader has started, as it has for a program's own first file. */
function timeOf(statement: string): number {
  const script = `import('./build/bench/table.js').then(async () => {
    const start = performance.now();
    ${statement};
    console.log(String(performance.now() - start));
  })`;
  return Number(execFileSync(process.execPath, ['--eval', script], { encoding: 'utf8' }));
}

const rounds = Array.from({ length: PROCESSES }, () => Object.values(WAYS).map(timeOf));
const table = markdownTable(['loading flatarena', ...Object.keys(WAYS)], [['milliseconds', ...mediansOf(rounds)]]);
console.log(`\nThe median of ${PROCESSES} processes.\n\n${table}`);
