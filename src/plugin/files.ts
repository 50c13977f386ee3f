/// <reference types="node" />
// Which files are transformed, and their source maps.
import { readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import type { Position } from './module-syntax.js';
import { MAP_COMMENT, seemsMarked, transform } from './transform.js';

export const SCRIPTS = /\.[cm]?[jt]sx?$/;

const withSlashes = (path: string): string => path.replaceAll('\\', '/');

/** The map that a compiler has left for `code`, and the folder that its sources are relative to. */
function mapOf(code: string, file: string): { readonly text: string; readonly folder: string } | undefined {
  const url = MAP_COMMENT.exec(code)?.[1];
  if (url === undefined) return undefined;
  const inline = /^data:.*?base64,(.*)/.exec(url);
  if (inline) return { text: Buffer.from(inline[1], 'base64').toString(), folder: dirname(file) };
  try {
    const path = resolve(dirname(file), decodeURIComponent(url));
    return { text: readFileSync(path, 'utf8'), folder: dirname(path) };
  } catch {
    // Packages often name a map that they do not ship.
    return undefined;
  }
}

interface FileOptions {
  readonly include: readonly (string | RegExp)[];
  /** Whether a compiler has been over the code, so that without a map its lines are not the file's. */
  readonly isCompiled?: boolean;
  /** The map of what a bundler has done to the file already. */
  earlierMap?(): object | undefined;
}

export interface Transformed {
  readonly code: string;
  /** To the code that was given. */
  readonly map: string;
  /** To the user's own file. */
  wholeMap(): object;
  /** The code, with the whole map at its end. */
  withInlineMap(): string;
}

/** Undefined if the file is not marked. */
export function transformFile(
  code: string,
  file: string,
  { earlierMap, include, isCompiled }: FileOptions,
): Transformed | undefined {
  const path = withSlashes(file);
  const isIncluded = include.some((pattern) =>
    typeof pattern === 'string' ? path.includes(pattern) : path.search(pattern) >= 0,
  );
  if (!SCRIPTS.test(file) || !(isIncluded || seemsMarked(code))) return undefined;
  const own = mapOf(code, file);
  const input = own?.text ?? earlierMap?.();
  const trace = input === undefined ? undefined : new TraceMap(input as string);
  const sourceOf = (name: string): string =>
    name.startsWith('file:') ? fileURLToPath(name) : resolve(own?.folder ?? dirname(file), name);
  // A bundle has many sources, so its own lines are named.
  const source = trace?.resolvedSources.length === 1 ? sourceOf(trace.resolvedSources[0]) : undefined;
  const originalOf = (position: Position): Position => {
    const found = source === undefined ? undefined : originalPositionFor(trace as TraceMap, position);
    return found?.line ? found : position;
  };
  // A relative path keeps the builder's folders out of the bundle.
  const shownAs = withSlashes(relative(process.cwd(), source ?? file)) + (isCompiled && !trace ? ' (as compiled)' : '');
  const result = transform(code, file, { isIncluded, originalOf, shownAs });
  if (result === undefined) return undefined;
  const map = result.map.toString();
  const wholeMap = (): object => {
    const whole = input === undefined ? JSON.parse(map) : remapping([map, input as SourceMapInput], () => null);
    return { ...whole, sourceRoot: undefined, sources: whole.sources.map(sourceOf) };
  };
  const withInlineMap = (): string => {
    const data = Buffer.from(JSON.stringify(wholeMap())).toString('base64');
    return `${result.code}//# sourceMappingURL=data:application/json;base64,${data}\n`;
  };
  return { code: result.code, map, wholeMap, withInlineMap };
}

/** As esbuild and Bun name the language of a file. */
export const loaderOf = (file: string): string => file.replace(/.*\.[cm]?/, '');
