import { transformFile } from './files.js';

interface LoaderContext {
  readonly resourcePath: string;
  readonly loaders: readonly { readonly path: string }[];
  getOptions(): { readonly include: readonly (string | RegExp)[]; readonly enforce: 'pre' | 'post' };
  callback(error: null, code: string, map?: object): void;
}

/** Comes both first and last among a module's loaders, and works in one of those places. */
export default function load(this: LoaderContext, code: string, map?: object): void {
  const { enforce, include } = this.getOptions();
  // ts-loader checks what it is given, and TypeScript infers other types for a callback once it is wrapped in a call.
  const isCompiled = this.loaders.some(({ path }) => /[\\/]ts-loader[\\/]/.test(path));
  const result =
    enforce === (isCompiled ? 'post' : 'pre')
      ? transformFile(code, this.resourcePath, { earlierMap: () => map ?? undefined, include, isCompiled })
      : undefined;
  this.callback(null, result?.code ?? code, result?.wholeMap() ?? map);
}
