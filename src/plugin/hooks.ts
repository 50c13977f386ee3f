// The transform as Node and Bun load modules. They take no options, so FLATARENA_INCLUDE stands for `include`.
import { fileURLToPath } from 'node:url';
import { invalid } from '../support/errors.js';
import { transformFile } from './files.js';

function includesOf(pattern: string | undefined): RegExp[] {
  try {
    return pattern ? [new RegExp(pattern)] : [];
  } catch {
    throw invalid('flatarena/register', 'FLATARENA_INCLUDE', 'a regular expression', pattern);
  }
}

export const include: readonly RegExp[] = includesOf(process.env.FLATARENA_INCLUDE);

export interface Loaded {
  readonly source?: string | ArrayBuffer | NodeJS.TypedArray | null;
}

export function transformed(code: string, file: string): string {
  return transformFile(code, file, { include })?.withInlineMap() ?? code;
}

export function afterLoad(url: string, loaded: Loaded): Loaded {
  const { source } = loaded;
  if (!url.startsWith('file:') || source === undefined || source === null) return loaded;
  const code = typeof source === 'string' ? source : new TextDecoder().decode(source);
  const result = transformed(code, fileURLToPath(url));
  return result === code ? loaded : { ...loaded, source: result };
}

/** For `module.register`, which runs it on a thread of its own. */
export async function load(
  url: string,
  context: object,
  next: (url: string, context: object) => Promise<Loaded>,
): Promise<Loaded> {
  return afterLoad(url, await next(url, context));
}
