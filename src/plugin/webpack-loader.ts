import { transformFile } from './files.js';

interface LoaderContext {
  readonly resourcePath: string;
  getOptions(): { readonly include: readonly (string | RegExp)[] };
  callback(error: null, code: string, map?: object): void;
}

export default function load(this: LoaderContext, code: string, map?: object): void {
  // ts-loader checks the types of what it is given.
  const result = transformFile(code, this.resourcePath, {
    ...this.getOptions(),
    isChecked: true,
    earlierMap: () => map ?? undefined,
  });
  this.callback(null, result?.code ?? code, result ? JSON.parse(result.map) : map);
}
