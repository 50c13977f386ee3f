// The entry flatarena/register: node --import flatarena/register, or bun --preload flatarena/register.
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { loaderOf } from './files.js';
import { afterLoad, include, type Loaded, transformed } from './hooks.js';

interface BunBuild {
  onLoad(options: { filter: RegExp }, load: (module: { path: string }) => object): void;
}

type Load = (url: string, context: object, next: (url: string, context: object) => Loaded) => Loaded;
type Compile = (this: unknown, code: string, file: string, ...rest: unknown[]) => unknown;

const { Bun } = globalThis as { Bun?: { plugin(plugin: { name: string; setup(build: BunBuild): void }): void } };
const { prototype, registerHooks } = Module as unknown as {
  prototype: { _compile: Compile };
  registerHooks?(hooks: { load: Load }): void;
};

if (Bun !== undefined) {
  // Bun takes whatever a plugin has matched for an ES module, so packages and CommonJS must not match.
  const places = ['(?!.*node_modules)', ...include.map(({ source }) => `(?=.*(?:${source}))`)];
  const filter = new RegExp(`^(?:${places.join('|')}).*\\.m?[jt]sx?$`);
  const load = ({ path }: { path: string }): object => ({
    contents: transformed(readFileSync(path, 'utf8'), path),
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
