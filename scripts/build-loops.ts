// Writes the text of each loop that is given to LoopCopies into a module, as a string that no later tool will rewrite.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { transformSync } from 'esbuild';

function loopsIn(file: string): string[] {
  const source = readFileSync(file, 'utf8');
  return [...source.matchAll(/new LoopCopies\((\w+),/g)].map(([, name]) => {
    // The whole file, so that its const enums become numbers.
    const { code } = transformSync(source, { loader: 'ts' });
    const declaration = new RegExp(`^function ${name}\\(.*?^}`, 'ms').exec(code)?.[0];
    if (declaration === undefined) throw new Error(`${file} declares no function ${name}`);
    const text = transformSync(declaration, { minifyIdentifiers: true, minifyWhitespace: true, legalComments: 'none' });
    return `export const ${name}: string = ${JSON.stringify(text.code.trim())};\n`;
  });
}

const files = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
const lines = files.sort().flatMap((name) => loopsIn(`src/${name}`));
writeFileSync('src/engine/loop-texts.ts', `// Written by scripts/build-loops.ts.\n${lines.join('')}`);
