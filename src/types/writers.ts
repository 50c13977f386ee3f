import { compile } from '../engine/codegen.js';
import { dataViewMethod, Kind } from '../kernels/numbers.js';
import type { Type } from './type.js';

/** Writes a whole value and returns true, or returns false at the first member that should be a number and is not. */
export type Writer = (data: DataView, at: number, value: object) => boolean;

// A shared loop over members boxes every float it reads, so a type that has been written this often gets a writer of
// its own. Field names reach that writer as data, never as source text.
export const WRITES_BEFORE_COMPILING = 64;

function storeStatement(kind: Kind, key: string, offset: string): string {
  return `{ const member = value[${key}]; if (typeof member !== 'number') return false;
    data.set${dataViewMethod(kind)}(at + ${offset}, member, ${kind < Kind.BigEndian}); }`;
}

export interface Member {
  readonly name: string;
  readonly type: Type;
  readonly offset: number;
}

export function compileStructWriter(members: readonly Member[]): Writer | undefined {
  const statements = members.map(({ type, offset }, index) =>
    type.kind === Kind.None
      ? `members[${index}].type.write(data, at + ${offset}, value[names[${index}]]);`
      : storeStatement(type.kind, `names[${index}]`, String(offset)),
  );
  const bind = compile<(members: readonly Member[], names: string[]) => Writer>(
    `(members, names) => (data, at, value) => { ${statements.join('\n')} return true; }`,
  );
  // Object.keys hands back internalised strings, which a property lookup compares by address.
  return bind?.(members, Object.keys(Object.fromEntries(members.map(({ name }) => [name, 0]))));
}

export function compileArrayWriter(element: Type, length: number): Writer | undefined {
  if (element.kind === Kind.None) return undefined;
  const statement = storeStatement(element.kind, 'index', `index * ${element.size}`);
  return compile(`(data, at, value) => { for (let index = 0; index < ${length}; index++) ${statement} return true; }`);
}
