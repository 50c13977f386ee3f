// The entry flatarena/plugin: the transform, as each bundler takes it.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { requireOptions } from '../support/checks.js';
import { invalid } from '../support/errors.js';
import { loaderOf, SCRIPTS, transformFile } from './files.js';

/** The options of each plugin. */
export interface PluginOptions {
  /** Modules to treat as marked, since you cannot edit them: those whose path holds a text or matches an expression. */
  readonly include?: string | RegExp | readonly (string | RegExp)[];
}

/** A plugin for each bundler. The bundlers' own types are not needed to use them. */
export interface Plugins {
  /** The plugin for Vite and vitest, with these `options`. Allocates. @throws `INVALID_ARGUMENT` */
  vite(options?: PluginOptions): { name: string };
  /** The plugin for Rollup, with these `options`. Allocates. @throws `INVALID_ARGUMENT` */
  rollup(options?: PluginOptions): { name: string };
  /** The plugin for Rolldown, with these `options`. Allocates. @throws `INVALID_ARGUMENT` */
  rolldown(options?: PluginOptions): { name: string };
  /** The plugin for esbuild and `Bun.build`, with these `options`. Allocates. @throws `INVALID_ARGUMENT` */
  esbuild(options?: PluginOptions): { name: string; setup(build: unknown): void };
  /** The plugin for webpack, with these `options`. Allocates. @throws `INVALID_ARGUMENT` */
  webpack(options?: PluginOptions): { apply(compiler: unknown): void };
}

interface EsbuildBuild {
  onLoad(options: { filter: RegExp; namespace: string }, load: (module: { path: string }) => object | undefined): void;
}

interface WebpackCompiler {
  readonly options: { readonly module: { readonly rules: object[] } };
}

function includesOf(options: PluginOptions): readonly (string | RegExp)[] {
  requireOptions('flatarena/plugin', options, ['include']);
  const patterns = [options.include ?? []].flat();
  for (const pattern of patterns) {
    if (typeof pattern !== 'string' && !types.isRegExp(pattern))
      throw invalid('flatarena/plugin', 'include', 'texts or regular expressions', pattern);
  }
  return patterns;
}

function rollup(options: PluginOptions = {}): { name: string } {
  const include = includesOf(options);
  function handler(this: { getCombinedSourcemap?(): object }, code: string, id: string): object | undefined {
    const file = id.replace(/\?.*/, '');
    // Some plugins compile a file as they load it.
    const earlierMap = (): object | undefined =>
      existsSync(file) && readFileSync(file, 'utf8') !== code ? this.getCombinedSourcemap?.() : undefined;
    const result = transformFile(code, file, { earlierMap, include });
    return result && { code: result.code, map: result.map };
  }
  const plugin = { name: 'flatarena', enforce: 'pre', transform: { order: 'pre', handler } };
  return plugin;
}

/** Gives `compile` the functions of each module that starts with `'use flatarena'`. It leaves other modules alone. */
const flatarena: Plugins = {
  vite: rollup,
  rollup,
  rolldown: rollup,
  esbuild(options = {}) {
    const include = includesOf(options);
    const load = ({ path }: { path: string }): object | undefined => {
      const result = transformFile(readFileSync(path, 'utf8'), path, { include });
      return result && { contents: result.withInlineMap(), loader: loaderOf(path) };
    };
    return {
      name: 'flatarena',
      setup: (build) => (build as EsbuildBuild).onLoad({ filter: SCRIPTS, namespace: 'file' }, load),
    };
  },
  webpack(options = {}) {
    const include = includesOf(options);
    const loader = fileURLToPath(new URL('webpack-loader.js', import.meta.url));
    const ruleFor = (enforce: string): object => ({ test: SCRIPTS, enforce, loader, options: { enforce, include } });
    return {
      apply: (compiler) =>
        void (compiler as WebpackCompiler).options.module.rules.push(ruleFor('pre'), ruleFor('post')),
    };
  },
};

export default flatarena;
