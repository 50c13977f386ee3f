// Writes each function of flatarena/math, with all that it calls, as the text of one function for the plugin.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'rolldown';
import * as functions from '../src/math/functions.js';

async function sourceOf(name: string, arity: number): Promise<string> {
  const parameters = ['a', 'b', 'c', 'd'].slice(0, arity).map((letter) => `$$${letter}`);
  const entry = `import { ${name} } from ${JSON.stringify(resolve('src/math/functions.ts'))}; $$return(${name}(${parameters}));`;
  // The compiler has an instruction for each function of bits.ts, and knows them as globals.
  const bits =
    'export const highWord = (x) => $$highWord(x), lowWord = (x) => $$lowWord(x), fromWords = (h, l) => $$fromWords(h, l);';
  const { output } = await build({
    input: 'entry',
    write: false,
    plugins: [
      {
        name: 'entry',
        resolveId: (id) => (id === 'entry' ? id : null),
        load: (id) => (id === 'entry' ? entry : id.endsWith('bits.ts') ? bits : null),
      },
    ],
    output: { topLevelVar: false, comments: false, minify: { compress: false, mangle: { toplevel: true } } },
  });
  return `(${parameters})=>{${output[0].code
    .trim()
    .replace('$$return(', 'return(')
    .replace(/export\{\};?$/, '')}}`;
}

const sources = await Promise.all(
  Object.entries(functions).map(async ([name, { length }]) => [name, await sourceOf(name, length)]),
);
const table = JSON.stringify(Object.fromEntries(sources), null, 2);
writeFileSync(
  'src/plugin/math-sources.ts',
  `// Written by scripts/build-maths.ts.\nexport const MATH_SOURCES: Readonly<Record<string, string>> = ${table};\n`,
);
