// Runs the steps of the build, unless all that they read and wrote is as the last build left it.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const KERNELS = join('src/kernels/wasm-binary.ts');
const GENERATED = [KERNELS, join('src/engine/loop-texts.ts'), join('src/plugin/math-sources.ts')];
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json'];

function filesIn(path: string): string[] {
  if (!existsSync(path)) return [];
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesIn(join(path, name))) : [path];
}

function digestOf(files: readonly string[]): string {
  const hash = createHash('sha256');
  for (const file of files.toSorted()) hash.update(`\0${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

async function unlessCurrent(name: string, inputs: string[], outputs: string[], make: () => Promise<unknown>) {
  const stamp = `build/${name}.stamp`;
  // Taken first, so that an edit during the build makes the next one run.
  const read = digestOf([...inputs, ...SETTINGS].flatMap(filesIn).filter((file) => !GENERATED.includes(file)));
  const state = (): string => `${read} ${digestOf(outputs.flatMap(filesIn))}`;
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === state()) return;
  rmSync(stamp, { force: true });
  await make();
  mkdirSync('build', { recursive: true });
  writeFileSync(stamp, state());
}

function node(...parameters: string[]): Promise<void> {
  return new Promise((done) => {
    const child = execFile(process.execPath, parameters, (error) => (error ? process.exit(1) : done()));
    child.stdout?.pipe(process.stdout);
    child.stderr?.pipe(process.stderr);
  });
}

const script = (name: string): Promise<void> => node('--import', 'tsx', `scripts/${name}.ts`);

await unlessCurrent('dist', ['src', 'scripts'], ['dist', ...GENERATED], async () => {
  await Promise.all([
    unlessCurrent('kernels', ['src/kernels/assembly', 'scripts'], [KERNELS], () => script('build-kernels')),
    script('build-loops').then(() => script('build-maths')),
  ]);
  // This clears away the output of source files that no longer exist.
  rmSync('dist', { recursive: true, force: true });
  await node('node_modules/typescript/bin/tsc');
  await script('build-library');
  await script('build-package');
});
