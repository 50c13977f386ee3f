// Variables: those of the call, and those that a function has captured from set-up.
import { ArenaError } from '../../support/errors.js';
import type { Node } from '../ir/ir.js';
import { get } from '../ir/nodes.js';
import { inLibrary, libraryVariable } from '../library/objects.js';
import { Refusal, refuse } from '../refusals.js';
import { BY_NAME } from '../setup/marked.js';
import type { Live, Source } from '../setup/setup.js';
import type { Accessor, VariableId } from '../syntax.js';
import { Cell } from './cells.js';
import { each } from './choices.js';
import { type Context, REFUSED, type Scope } from './context.js';
import { cursorOf } from './cursors.js';
import { fail } from './host.js';
import { bitsFunction } from './maths.js';
import { describe, fromJavaScript, isNullish, optionsOf, type Single, stable, type Value } from './values.js';

export function fromSetup(context: Context, value: unknown): Single {
  return cursorOf(context, value) ?? fromJavaScript(value);
}

export function readSource(context: Context, source: Exclude<Source, { kind: 'accessor' }>): Single {
  return source.kind === 'live' ? { kind: source.type, node: get(source.variable) } : fromSetup(context, source.value);
}

function wayToAssign(source: Source, value: Value): string {
  const held = source.kind === 'fixed' ? source.value : 0;
  const kinds = optionsOf(value).map(({ kind }) => kind);
  if (source.kind === 'live') return 'give the object a field of its own in set-up';
  if (typeof held === 'string') return 'make it a number, or an enum of numbers';
  if (kinds.includes('object')) return 'copy the numbers into the object that is there, as in position.x = next.x';
  if (!kinds.includes('number') && !kinds.includes('boolean'))
    return 'keep the objects in an array, and change an index into it';
  return (held ?? null) === null
    ? 'give it a number in set-up, such as -1 or NaN for none'
    : 'keep the number in a field that can change';
}

/** Requires each source to be live and of the value's type. Returns the value's node. */
export function assignable(
  context: Context,
  sources: readonly (Source | undefined)[],
  value: Value,
  writer: Accessor,
): Node {
  for (const source of sources) {
    if (source === undefined) continue;
    const { name } = source;
    if (source.kind !== 'live' || source.isInherited || writer[1] === undefined)
      refuse(
        `${name} is assigned to, but only numbers and booleans from set-up can change`,
        wayToAssign(source, value),
      );
    const wrong = optionsOf(value).find(
      (option) => option.kind !== source.type && !(value.kind === 'choice' && isNullish(option)),
    );
    if (wrong !== undefined)
      refuse(`${name} is a ${source.type}, and is given ${describe(context, wrong)}`, 'keep its numbers instead');
    source.writer ??= writer;
  }
  const { name, type } = sources.find(Boolean) as Live;
  const only = each(context, value, (option) => (option.kind === type ? option : failAssigning(context, name, type)));
  return (only as { readonly node: Node }).node;
}

function failAssigning(context: Context, name: string, type: string): never {
  const { file, line } = context.here();
  return fail(context, [], () => {
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `${file}:${line}: ${name} is a ${type}, and compiled code cannot leave it without one`,
    );
  });
}

function scopeOf({ frame }: Context, id: VariableId): Scope | undefined {
  let scope: Scope | undefined = frame.scope;
  while (scope !== undefined && !scope.contents.has(id)) scope = scope.parent;
  return scope;
}

export function accessorOf({ frame: { marked } }: Context, id: VariableId): Accessor {
  return marked.captured[id] ?? (marked.module.topLevel[id] as Accessor);
}

function capturedSource(context: Context, id: VariableId): Source {
  if (inLibrary(context)) return libraryVariable(context, id);
  return context.setup.variable(accessorOf(context, id), ...context.frame.marked.module.variables[id]);
}

function contentOf(context: Context, scope: Scope, id: VariableId): Value | Cell {
  const content = scope.contents.get(id);
  if (content === REFUSED) throw new Refusal();
  return (
    content ??
    refuse(`${context.frame.marked.module.variables[id][0]} is used before it has a value`, 'declare it earlier')
  );
}

export function readVariable(context: Context, id: VariableId): Value {
  const scope = scopeOf(context, id);
  if (scope === undefined)
    return bitsFunction(context.frame.marked.module, id) ?? readSource(context, capturedSource(context, id) as Live);
  const content = contentOf(context, scope, id);
  return content.kind === 'cell' ? content.read() : content;
}

export function writeVariable(context: Context, id: VariableId, value: Value): void {
  const scope = scopeOf(context, id);
  if (scope !== undefined) return void (contentOf(context, scope, id) as Cell).write(value);
  const source = capturedSource(context, id);
  const node = assignable(context, [source], value, inLibrary(context) ? BY_NAME : accessorOf(context, id));
  context.builder.set((source as Live).variable, node);
}

/** Gives a variable of an open scope its first value. */
export function declareVariable(context: Context, id: VariableId, value: Value | typeof REFUSED): void {
  const { contents } = scopeOf(context, id) as Scope;
  if (value === REFUSED) return void (contents.get(id) ?? contents.set(id, value));
  const isMutable = context.frame.marked.module.variables[id][1] === 'mutable';
  contents.set(id, isMutable ? new Cell(context).write(value) : stable(context, value));
}
