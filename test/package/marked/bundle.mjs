// Bundles the program into the folder that is named after the bundler.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import flatarena from 'flatarena/plugin';

const [name] = process.argv.slice(2);
const options = { include: 'easing' };
const input = 'src/main.ts';
const output = { file: `${name}/main.mjs`, sourcemap: true };

const BUNDLERS = {
  async esbuild() {
    const { build } = await import('esbuild');
    const settings = { bundle: true, minify: true, format: 'esm', sourcemap: true };
    await build({ ...settings, entryPoints: [input], outfile: output.file, plugins: [flatarena.esbuild(options)] });
  },
  async rolldown() {
    const { build } = await import('rolldown');
    await build({ input, output, plugins: [flatarena.rolldown(options)] });
  },
  async rollup() {
    const [{ rollup }, { transform }] = [await import('rollup'), await import('esbuild')];
    const typescript = {
      name: 'typescript',
      resolveId: (id) => (id === 'easing' ? fileURLToPath(import.meta.resolve(id)) : null),
      transform: (code, id) => (id.endsWith('.ts') ? transform(code, { loader: 'ts', sourcemap: true }) : null),
    };
    const bundle = await rollup({ input, external: /^flatarena/, plugins: [typescript, flatarena.rollup(options)] });
    await bundle.write(output);
  },
  async bun() {
    const settings = { outdir: name, naming: 'main.mjs', sourcemap: 'linked' };
    await Bun.build({ ...settings, entrypoints: [input], plugins: [flatarena.esbuild(options)] });
  },
  async webpack() {
    const [{ default: webpack }, { default: config }] = [await import('webpack'), await import('./webpack.config.js')];
    const settings = { output: { path: resolve(name), filename: 'main.cjs' }, optimization: { emitOnErrors: true } };
    webpack({ ...config, ...settings }, (error, stats) => {
      if (error) throw error;
      console.log(JSON.stringify(stats.toJson('errors-only').errors.map(({ message }) => message)));
    });
  },
};

await BUNDLERS[name]();
