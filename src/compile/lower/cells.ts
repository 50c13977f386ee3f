// A place that can be assigned to: a `let`, a field of an object that is made within the call, or where branches join.
//
// It has a slot for each kind of value that it has been given, and a selector says which is current. An object is held
// by reference, unless a loop makes it again while the cell lives on. Then the cell keeps a copy of its fields. All
// copies of an object have one identity, so that a write to one can reach the others.
import { UNREACHABLE } from '../ir/builder.js';
import { globalVariable, type Node, type Statement, type Variable } from '../ir/ir.js';
import { apply, constant, get, isConstant } from '../ir/nodes.js';
import { refuse } from '../refusals.js';
import type { Context } from './context.js';
import {
  type Birth,
  identityOf,
  type LocalObject,
  optionsOf,
  refuseBuilt,
  type Single,
  stable,
  UNDEFINED,
  type Value,
} from './values.js';

interface Slot {
  readonly value: Single;
  /** Holds the value's node, if it has one. */
  readonly variable?: Variable;
  readonly isCopy?: boolean;
}

/** Objects that nest deeper than this are a list that grows with a loop. */
const MAX_NESTING = 6;
const KEPT = 'keep its numbers instead: in variables, typed arrays or records';

export function birthOf({ builder: { branch, jumps, region } }: Context): Birth {
  return { region, branch, jumps };
}

/** Whether the next statement runs once whenever that place has. */
export function isStraightSince({ builder }: Context, { branch, jumps }: Birth): boolean {
  return builder.branch === branch && !builder.maySkip(jumps);
}

export function newObject(
  context: Context,
  prototype: object | null,
  entries: Iterable<readonly [string | object, Value]> = [],
): LocalObject {
  const object: LocalObject = {
    kind: 'object',
    prototype,
    fields: new Map(),
    birth: birthOf(context),
    start: context.builder.gap(),
  };
  for (const [key, value] of entries) object.fields.set(key, new Cell(context).write(value));
  return object;
}

export function newArray(context: Context, values: readonly Value[]): LocalObject {
  return newObject(
    context,
    Array.prototype,
    values.map((value, index) => [`${index}`, value]),
  );
}

function isAlike(a: LocalObject, b: LocalObject): boolean {
  return (
    a.prototype === b.prototype &&
    a.fields.size === b.fields.size &&
    [...a.fields.keys()].every((key) => b.fields.has(key))
  );
}

function identify(context: Context, object: LocalObject, isOriginal: boolean): Variable {
  const { builder } = context;
  if (object.identity !== undefined) return object.identity;
  const identity = (object.identity = builder.variable(object.birth.region));
  context.copies.push(object);
  builder.outdate(object.birth.region);
  if (isOriginal) {
    const made = context.once(identify, globalVariable);
    builder.at(object.start, () => {
      builder.set(made, apply('add', get(made), 1));
      builder.set(identity, get(made));
    });
  }
  return identity;
}

export function writeField(context: Context, object: LocalObject, key: string | object, value: Value): void {
  const { builder } = context;
  const { birth, fields, identity } = object;
  if (!fields.has(key)) {
    if (identity !== undefined)
      refuse(
        'this adds a field to an object that a loop has carried on',
        'give the object all its fields when it is made',
      );
    if (!isStraightSince(context, birth)) {
      if (typeof key === 'string' && key in (object.prototype ?? {}))
        refuse(
          `${key} hides an inherited one, but only on some condition`,
          'give the object all its fields when it is made',
        );
      object.hasOptionalField = true;
    }
    builder.at(object.start, () => fields.set(key, new Cell(context, birth).write(UNDEFINED)));
    builder.outdate(birth.region);
  }
  if (identity === undefined) return void fields.get(key)?.write(value);
  const kept = stable(context, value);
  const canReach = ({ birth: { region } }: LocalObject): boolean =>
    builder.region.isWithin(region) && [builder.region.procedure, builder.entry].includes(region.procedure);
  for (const other of context.copies.filter((each) => canReach(each) && isAlike(each, object))) {
    const isSame = other === object ? constant(1) : apply('equal', get(identity), get(other.identity as Variable));
    builder.if(isSame, () => other.fields.get(key)?.write(kept));
  }
}

export class Cell {
  readonly kind = 'cell';
  private slots: Slot[] = [];
  private selector: Variable;
  /** Where the selector was first set. */
  private first: Statement[] | undefined;

  constructor(
    private readonly context: Context,
    private readonly birth: Birth = birthOf(context),
    /** Whether it holds what a procedure returns. */
    private readonly isResult = false,
    private readonly nesting = 0,
  ) {
    this.selector = context.builder.variable(birth.region);
  }

  read(): Value {
    const { context, slots } = this;
    context.cellReads++;
    // Nothing has come this way yet, as in a recursion before its first `return`.
    if (slots.length === 0) throw UNREACHABLE;
    const options = slots.map(({ isCopy, value, variable }): Single => {
      if (variable !== undefined) return { ...value, node: get(variable) } as Single;
      if (!isCopy) return value;
      this.requireOneActivation();
      const { fields, identity, prototype } = value as LocalObject;
      const copy = newObject(context, prototype);
      for (const [key, cell] of fields)
        if (cell.slots.length > 0) copy.fields.set(key, new Cell(context).write(cell.read()));
      context.builder.set(identify(context, copy, false), get(identity as Variable));
      return copy;
    });
    return options.length === 1 ? options[0] : stable(context, { kind: 'choice', index: get(this.selector), options });
  }

  write(value: Value): this {
    const { builder } = this.context;
    if (!builder.isReachable) return this;
    // Nothing can see what it held before.
    if (isStraightSince(this.context, this.birth)) this.slots = [];
    if (this.slots.length === 0) this.first = builder.list;
    if (value.kind !== 'choice') this.select(constant(this.store(value)));
    else if (optionsOf(value).every(({ kind }) => kind === 'known'))
      this.select(
        builder.lookUp(
          value.index,
          value.options.map((option) => option && constant(this.store(option))),
        ),
      );
    else {
      const { index, options } = stable(this.context, value);
      this.first = undefined;
      builder.switch(
        index,
        0,
        options.length - 1,
        (at) => options[at] && this.select(constant(this.store(options[at]))),
      );
    }
    return this;
  }

  private select(slot: Node): void {
    const { builder } = this.context;
    const isSet =
      this.slots.length === 1 && isConstant(slot) && this.first !== builder.list && builder.isOpen(this.first);
    if (!isSet) builder.set(this.selector, slot);
  }

  /** Returns the index of the slot that takes the value. */
  private store(value: Single): number {
    const { birth, context, slots } = this;
    const { builder } = context;
    refuseBuilt(value);
    if (value.kind === 'closure' && !birth.region.isWithin(value.region))
      refuse('a function that is made in a loop is kept past its turn', KEPT);
    const isCopy = value.kind === 'object' && !birth.region.isWithin(value.birth.region);
    if (isCopy) this.requireOneActivation();
    const fits = ({ isCopy: holdsCopy = false, value: held }: Slot): boolean => {
      if (held.kind !== value.kind || holdsCopy !== isCopy) return false;
      if (held.kind === 'cursor' && value.kind === 'cursor')
        return held.root === value.root && held.type === value.type && held.offset === value.offset;
      return isCopy ? isAlike(held as LocalObject, value) : 'node' in held || identityOf(held) === identityOf(value);
    };
    let index = slots.findIndex(fits);
    if (index < 0) {
      const variable = 'node' in value ? builder.variable(birth.region) : undefined;
      index = slots.push(isCopy ? { value: this.emptyCopy(value), isCopy } : { value, variable }) - 1;
      builder.outdate(birth.region);
    }
    const slot = slots[index];
    if ('node' in value) builder.set(slot.variable as Variable, value.node);
    else if (isCopy) {
      const copy = slot.value as LocalObject;
      for (const [key, cell] of value.fields) copy.fields.get(key)?.write(cell.read());
      builder.set(copy.identity as Variable, get(identify(context, value, true)));
    }
    return index;
  }

  /** A write could not reach the copies in the calls that a recursion has yet to return to. */
  private requireOneActivation(): void {
    if (!this.isResult && this.birth.region.procedure !== this.context.builder.region.procedure)
      refuse('a recursion keeps an object that is made within the call in a variable outside it', KEPT);
  }

  private emptyCopy(object: LocalObject): LocalObject {
    const { context, nesting } = this;
    if (nesting === MAX_NESTING) refuse('objects that are made in a loop are kept in one another', KEPT);
    const birth = { ...this.birth, branch: undefined };
    const fields = new Map(
      [...object.fields.keys()].map((key) => [key, new Cell(context, birth, this.isResult, nesting + 1)]),
    );
    const copy: LocalObject = { kind: 'object', prototype: object.prototype, fields, birth, start: [] };
    identify(context, copy, false);
    return copy;
  }
}
