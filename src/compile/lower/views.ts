// `get` and `set` of views and Columns. In JavaScript those are closures and generated code, which have no source to compile.
import { ArenaView } from '../../arena/views/arena-view.js';
import { Columns } from '../../containers/columns.js';
import { ArrayType } from '../../types/array.js';
import type { Type } from '../../types/type.js';
import type { Node } from '../ir/ir.js';
import { allOf, apply, isWhole, scaled } from '../ir/nodes.js';
import { refuse } from '../refusals.js';
import { indexIn, requireOwn } from './arena-bounds.js';
import { numberOrNaN } from './arithmetic.js';
import { newObject } from './cells.js';
import { each, testOptions } from './choices.js';
import type { Context } from './context.js';
import { check } from './host.js';
import { prepare, readValue } from './stored-values.js';
import { type Builtin, builtin, isNullish, knownOf, number, stable, UNDEFINED, type Value } from './values.js';

type Call = (context: Context, view: ArenaView, values: readonly Value[]) => Value;

/** Where a view's value lies, or with an `index` an element of it, and a test that it is there. */
function locate(
  context: Context,
  view: ArenaView,
  p: Value = UNDEFINED,
  index?: Value,
): { at: Node; isValid: Node; type: Type } {
  const { arena, stride, type } = view;
  const [record, isInside] = indexIn(context, p, arena._end - stride - arena._start + 1, arena._start);
  if (index === undefined) return { at: record, isValid: isInside, type };
  const { element, length } = type as ArrayType;
  const [number, isElement] = indexIn(context, index, length);
  return { at: scaled(record, number, element.stride), isValid: allOf(isInside, isElement), type: element };
}

/** Makes the same call in JavaScript, which throws. */
const again =
  (target: object, name: string) =>
  (...values: unknown[]) =>
    Reflect.get(target, name).apply(target, values);

function read(context: Context, view: ArenaView, name: string, values: readonly Value[]): Value {
  const { at, isValid, type } = locate(context, view, values[0], name === 'get' ? undefined : (values[1] ?? UNDEFINED));
  check(context, isValid, values, again(view, name));
  return name === 'offsetAt'
    ? number(apply('add', at, view.fieldOffset))
    : readValue(context, type, at, view.fieldOffset);
}

function write(context: Context, view: ArenaView, name: string, values: readonly Value[]): Value {
  const [p, index, value = UNDEFINED] = name === 'set' ? [values[0], undefined, values[1]] : values;
  const { at, isValid, type } = locate(context, view, p, index);
  const prepared = prepare(context, type, value);
  check(context, allOf(isValid, prepared.fits), [p ?? UNDEFINED, ...(index ? [index] : []), value], again(view, name));
  prepared.write(at, view.fieldOffset);
  return UNDEFINED;
}

const VIEW_METHODS = /* @__PURE__ */ new Map<unknown, Call>(
  /* @__PURE__ */ Object.entries<Call>({
    get: (context, view, values) => read(context, view, 'get', values.slice(0, 1)),
    getAt: (context, view, values) => read(context, view, 'getAt', values.slice(0, 2)),
    offsetAt: (context, view, values) => read(context, view, 'offsetAt', values.slice(0, 2)),
    set: (context, view, values) => write(context, view, 'set', values),
    setAt: (context, view, values) => write(context, view, 'setAt', values),
    at(context, view, [first = UNDEFINED, index = UNDEFINED]) {
      const { _end: end, _start: start } = view.arena;
      const [from, isInside] = indexIn(context, first, end - start + 1, start);
      const steps = context.builder.keep(numberOrNaN(context, index));
      const [p, isReached] = indexIn(context, number(scaled(from, steps, view.stride)), end - start + 1, start);
      check(context, allOf(isInside, isWhole(steps), isReached), [first, index], again(view, 'at'));
      return number(p);
    },
  }),
);

/** It keeps its view, as the closures do. */
function viewMethod(view: ArenaView, call: Call): Builtin {
  return builtin((context, values) => {
    requireOwn(context, view.arena, `the view ${context.setup.nameOf(view)}`);
    return call(
      context,
      view,
      values.map((value) => stable(context, value)),
    );
  });
}

function rowMethod(
  name: string,
  call: (context: Context, columns: Columns, row: Node, values: readonly Value[]) => Value,
): Builtin {
  return builtin((context, [index = UNDEFINED, ...values], self) =>
    each(context, self, (option) => {
      const columns = knownOf(option);
      if (!(columns instanceof Columns))
        refuse(`${name} is called without its Columns`, `call it as columns.${name}(…)`);
      const [{ view }] = Object.values((columns as Columns).fields);
      const identity = Reflect.get(columns, '_identity');
      requireOwn(context, view.arena, context.setup.nameOf(columns));
      context.setup.checks.set(identity, () => identity.live('compiled function'));
      const [row, isValid] = indexIn(context, index, columns.capacity);
      check(context, isValid, [index], (wrong) => Reflect.get(columns, '_checkRow').call(columns, name, wrong));
      return call(context, columns, row, values);
    }),
  );
}

const ROW_METHODS = /* @__PURE__ */ new Map<unknown, Builtin>([
  [
    'get',
    /* @__PURE__ */ rowMethod('get', (context, { fields }, row) => {
      const entries = Object.entries(fields).map(
        ([name, { first, view }]) => [name, readValue(context, view.type, scaled(0, row, view.stride), first)] as const,
      );
      return newObject(context, Object.prototype, entries);
    }),
  ],
  [
    'set',
    /* @__PURE__ */ rowMethod('set', (context, { fields, type }, row, [record = UNDEFINED]) => {
      const refusal = (wrong: unknown): unknown => type.encode('set', wrong);
      check(
        context,
        testOptions(context, record, (option) => !isNullish(option)),
        [record],
        refusal,
      );
      const columns = Object.entries(fields).map(([name, span]) => ({
        span,
        ...prepare(context, span.view.type, context.member(record, name)),
      }));
      check(context, allOf(...columns.map(({ fits }) => fits)), [record], refusal);
      for (const { span, write } of columns) write(scaled(0, row, span.view.stride), span.first);
      return UNDEFINED;
    }),
  ],
]);

export function libraryMethod(holder: unknown, key: unknown): Builtin | undefined {
  if (holder instanceof ArenaView) {
    const call = holder.type instanceof ArrayType || !`${key}`.endsWith('At') ? VIEW_METHODS.get(key) : undefined;
    return call && viewMethod(holder, call);
  }
  // A subclass's own method is compiled as any other.
  return holder instanceof Columns && ROW_METHODS.has(key) && !isOverridden(holder, key as string)
    ? ROW_METHODS.get(key)
    : undefined;
}

function isOverridden(holder: object, key: string): boolean {
  let count = 0;
  for (let owner = holder; owner !== null; owner = Object.getPrototypeOf(owner))
    count += Number(Object.hasOwn(owner, key));
  return count > 1;
}
