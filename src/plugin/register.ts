// The entry flatarena/register: node --import flatarena/register, or bun --preload flatarena/register.
import { existsSync, readFileSync } from 'node:fs';
import Module from 'node:module';
import { dirname, join } from 'node:path';
import { loaderOf } from './files.js';
import { afterLoad, include, type Loaded, transformed } from './hooks.js';

interface BunBuild {
  onLoad(options: { filter: RegExp }, load: (module: { path: string }) => object): void;
}

/** In parts, since linters take a file that holds this text for an ES module. */
const EMPTY_EXPORT = ['export', '{};'];

type Load = (url: string, context: object, next: (url: string, context: object) => Loaded) => Loaded;
type Compile = (this: unknown, code: string, file: string, ...rest: unknown[]) => unknown;

const { Bun } = globalThis as { Bun?: { plugin(plugin: { name: string; setup(build: BunBuild): void }): void } };
const { prototype, registerHooks } = Module as unknown as {
  prototype: { _compile: Compile };
  registerHooks?(hooks: { load: Load }): void;
};

/** Whether the package that holds this folder has "type": "module". */
function hasModules(folder: string): boolean {
  const file = join(folder, 'package.json');
  if (existsSync(file)) return /"type"\s*:\s*"module"/.test(readFileSync(file, 'utf8'));
  return dirname(folder) !== folder && hasModules(dirname(folder));
}

if (Bun !== undefined) {
  // Bun takes whatever a plugin has matched for an ES module, so packages and CommonJS must not match.
  // That includes the library itself, where it is linked.
  const own = `(?!.*(node_modules|dist.node.))${hasModules(process.cwd()) ? '' : '(?!.*\\.js$)'}`;
  const places = [own, ...include.map(({ source }) => `(?=.*(?:${source}))`)];
  const filter = new RegExp(`^(?:${places.join('|')}).*\\.m?[jt]sx?$`);
  const load = ({ path }: { path: string }): object => ({
    // Bun skips, with no error, a file that has `require` and neither `import` nor `export`.
    contents: `${transformed(readFileSync(path, 'utf8'), path)}\n${EMPTY_EXPORT.join(' ')}`,
    loader: loaderOf(path),
  });
  Bun.plugin({ name: 'flatarena', setup: (build) => build.onLoad({ filter }, load) });
} else {
  if (registerHooks !== undefined) registerHooks({ load: (url, context, next) => afterLoad(url, next(url, context)) });
  else Module.register(new URL('hooks.js', import.meta.url));
  // CommonJS passes no hook on Node 20, nor on any version once tsx has compiled it.
  const compile = prototype._compile;
  prototype._compile = function (code, file, ...rest) {
    return compile.call(this, transformed(code, file), file, ...rest);
  };
}
