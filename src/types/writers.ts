import { Copies, generateCopy, WORK_BEFORE_GENERATING } from '../engine/codegen.js';
import { dataViewWords, numberSource } from '../kernels/number-source.js';
import { codecOf, Kind } from '../kernels/numbers.js';
import type { Type } from './type.js';

/** Writes a whole value and returns true, or returns false at the first member that should be a number and is not. */
export type Writer = (data: DataView, at: number, value: object) => boolean;

// A shared loop over members boxes every float it reads, so a type gets a writer of its own after only 64 writes.
// Field names reach that writer as data, never as source text.
export const WORK_OF_A_WRITE: number = WORK_BEFORE_GENERATING / 64;

function storeStatement(kind: Kind, key: string, offset: string, helper: string): string {
  const { test = 'true', write } = numberSource(kind, dataViewWords('data', `at + ${offset}`));
  return `{ const v = value[${key}]${kind < Kind.Coded ? '' : `, helper = ${helper}`};
    if (typeof v !== 'number' || !(${test})) return false; ${write}; }`;
}

function helperOf({ kind }: Type): object | undefined {
  return codecOf(kind)?.source(dataViewWords('', '')).helper;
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
      : storeStatement(type.kind, `names[${index}]`, String(offset), `helpers[${index}]`),
  );
  const source = `(members, names, helpers) => (data, at, value) => { ${statements.join('\n')} return true; }`;
  // Object.keys hands back internalised strings, which a property lookup compares by address.
  const names = Object.keys(Object.fromEntries(members.map(({ name }) => [name, 0])));
  type Bind = (members: readonly Member[], names: string[], helpers: unknown[]) => Writer;
  return generateCopy<Bind>(source, Copies.PerUse, source + names)?.(
    members,
    names,
    members.map(({ type }) => helperOf(type)),
  );
}

export function compileArrayWriter(element: Type, length: number): Writer | undefined {
  if (element.kind === Kind.None) return undefined;
  const statement = storeStatement(element.kind, 'index', `index * ${element.stride}`, 'given');
  const bind = generateCopy<(helper: unknown) => Writer>(
    `(given) => (data, at, value) => { for (let index = 0; index < ${length}; index++) ${statement} return true; }`,
    Copies.PerUse,
  );
  return bind?.(helperOf(element));
}
