// What is assigned to or declared: a variable, a property, or a pattern of them.
import { apply } from '../ir/nodes.js';
import { refuse, sourcePlace } from '../refusals.js';
import type { Expression, Key, Pattern, VariableId } from '../syntax.js';
import { toNumber } from './arithmetic.js';
import { newArray } from './cells.js';
import { either, testOptions, without } from './choices.js';
import { type Context, REFUSED } from './context.js';
import { present, readMember, requireIterable, spread, writeMember } from './members.js';
import type { PrivateKey } from './properties.js';
import { inOrder, isUndefined, stable, UNDEFINED, type Value } from './values.js';
import { declareVariable, readVariable, writeVariable } from './variables.js';

export function keyOf(context: Context, key: Key): Value | PrivateKey | string {
  if (typeof key === 'string') return key;
  return Array.isArray(key) && key[0] === 'private'
    ? { kind: 'private', id: key[1] }
    : context.expression(key as Expression);
}

export function refuseSyntax(
  context: Context,
  [, place, construct, wayOut]: Extract<Pattern, { 0: 'unsupported' }>,
): never {
  return refuse(`${construct} does not compile`, wayOut, sourcePlace(context.frame.marked.module.file, place));
}

/** The object and the key of a property, evaluated in order. */
export function partsOf(context: Context, object: Expression, key: Key): readonly [Value, Value | PrivateKey | string] {
  if (typeof key === 'string' || (Array.isArray(key) && key[0] === 'private'))
    return [context.expression(object), keyOf(context, key)];
  return inOrder(context, [object, key as Expression], context.expression) as [Value, Value];
}

export interface Reference {
  read(): Value;
  write(value: Value): void;
}

/** Evaluates what a target depends on, which comes before the value that it is given. */
export function referenceTo(context: Context, pattern: Pattern): Reference {
  if (pattern[0] === 'variable')
    return {
      read: () => readVariable(context, pattern[1]),
      write: (value) => writeVariable(context, pattern[1], value),
    };
  if (pattern[0] !== 'member') return { read: () => UNDEFINED, write: (value) => bind(context, pattern, value, false) };
  const [, place, ...parts] = pattern;
  const [object, key] = partsOf(context, ...parts);
  const [holder, name] = [
    stable(context, object),
    typeof key === 'string' || key.kind === 'private' ? key : stable(context, key),
  ];
  return {
    read() {
      context.frame.place = place;
      return readMember(context, holder, name);
    },
    write(value) {
      context.frame.place = place;
      writeMember(context, holder, name, value);
    },
  };
}

export function bind(context: Context, pattern: Pattern, value: Value, isDeclaration: boolean): void {
  switch (pattern[0]) {
    case 'unsupported':
      return refuseSyntax(context, pattern);
    case 'default': {
      const given = either(
        context,
        testOptions(context, value, isUndefined),
        () => context.expression(pattern[2]),
        () => without(context, value, isUndefined),
      );
      return bind(context, pattern[1], given, isDeclaration);
    }
    case 'elements': {
      const [, place, elements, rest] = pattern;
      context.frame.place = place;
      const array = present(context, stable(context, value));
      requireIterable(context, array);
      const length = toNumber(context, readMember(context, array, 'length'));
      for (const [index, element] of elements.entries()) {
        if (element === null) continue;
        const item = either(
          context,
          apply('less', index, length),
          () => readMember(context, array, index),
          () => UNDEFINED,
        );
        bind(context, element, item, isDeclaration);
      }
      return void (
        rest && bind(context, rest, newArray(context, spread(context, array, elements.length)), isDeclaration)
      );
    }
    case 'properties': {
      context.frame.place = pattern[1];
      const object = present(context, stable(context, value));
      for (const [key, target] of pattern[2])
        bind(context, target, readMember(context, object, keyOf(context, key)), isDeclaration);
      return;
    }
    default: {
      if (isDeclaration) return declareVariable(context, pattern[1], value);
      const kept = pattern[0] === 'member' ? stable(context, value) : value;
      referenceTo(context, pattern).write(kept);
    }
  }
}

function variablesIn(pattern: Pattern | null): VariableId[] {
  if (pattern?.[0] === 'variable') return [pattern[1]];
  if (pattern?.[0] === 'default') return variablesIn(pattern[1]);
  if (pattern?.[0] === 'elements') return [...pattern[2], pattern[3]].flatMap(variablesIn);
  return pattern?.[0] === 'properties' ? pattern[2].flatMap(([, target]) => variablesIn(target)) : [];
}

/** Declares a pattern's variables. If that is refused, their uses are not reported as well. */
export function declare(context: Context, pattern: Pattern, lower: () => Value): void {
  if (context.attempt(() => bind(context, pattern, lower(), true))) return;
  for (const id of variablesIn(pattern)) declareVariable(context, id, REFUSED);
}
