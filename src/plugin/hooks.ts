// The transform as Node and Bun load modules. They take no options, so FLATARENA_INCLUDE stands for `include`.
import { fileURLToPath } from 'node:url';
import { transformFile } from './files.js';

const pattern = process.env.FLATARENA_INCLUDE;
export const include: readonly RegExp[] = pattern ? [new RegExp(pattern)] : [];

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
