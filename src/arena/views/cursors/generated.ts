// Cursors whose class is generated for their layout, from the text that sources.ts writes.

import { generate, generation } from '../../../engine/codegen.js';
import { IS_V8 } from '../../../engine/detect.js';
import { plus } from '../../../kernels/number-source.js';
import { type ArrayType, isArray } from '../../../types/array.js';
import type { Bounds } from '../../bounds.js';
import { ClassCache, type Construct, cursorClass, FOLLOWING, NOWHERE, throwDetached } from './common.js';
import {
  type Composite,
  type Field,
  isComposite,
  isShort,
  type Layout,
  layoutOf,
  type Range,
  typedArrayAt,
  typedKindOf,
} from './layout.js';
import { adopt, type Tracked } from './origins.js';
import { dummyArray, type MemberSource, Sources, withPlace } from './sources.js';

/** Where something in a long array lies: so many bytes into the array whose cursor this is. */
interface Anchor {
  readonly array: object;
  readonly offset: number;
}

type Member = readonly [name: string, source: MemberSource];
type Factory = (...constants: unknown[]) => PropertyDescriptor;

/** V8 starts to record type feedback for a short function after about 90 calls, and inlines none without it. */
const WARM_UP_CALLS = 100;

/** The `seek` of each level spells out the way to every cursor below it, so the text grows with the square of the depth. */
const MAX_DEPTH = 16;

class GeneratedClass {
  private readonly sources: Sources;
  /** The cursors that are made with this one and moved with it. */
  private readonly nested: (Field & { readonly cursors: GeneratedClass })[] = [];
  /** Undefined if the host has refused this class. It then refuses those that hold it, too. */
  readonly construct: Construct | undefined;
  /** Second copies of the accessors, which reach no arena. V8 shares type feedback between the two. */
  private readonly dummies: PropertyDescriptor[] = [];

  constructor(
    private readonly bounds: Bounds,
    private readonly layout: Layout,
    private readonly isAnchored: boolean,
  ) {
    this.sources = new Sources(bounds, layout, isAnchored);
    if (!generation.isAllowed) return;
    const { type } = layout;
    const members = isArray(type) ? this.arrayMembers(type) : this.structMembers();
    const texts = members.map(([, { constants, functions }]) => `(${Object.keys(constants)}) => ({ ${functions} })`);
    const code = generate<[new () => object, ...Factory[]]>(`[class Cursor {}, ${texts}]`);
    if (code === undefined) return;
    const [Cursor, ...factories] = code;
    const descriptors = members.map(([name, { constants, dummies }], index) => {
      if (IS_V8 && dummies !== undefined)
        this.dummies.push(factories[index](...Object.values({ ...constants, ...dummies })));
      return [name, factories[index](...Object.values(constants))] as const;
    });
    this.construct = cursorClass(type, descriptors, () => new Cursor());
  }

  create(range: Range, anchor?: Anchor): object {
    const { indexes, ownArrays, prefix, shared } = this.sources;
    const nested = this.nested.map(({ cursors, offset }) =>
      cursors.create(FOLLOWING, anchor && { array: anchor.array, offset: anchor.offset + offset }),
    );
    const hasElements = isArray(this.layout.type);
    const elements = hasElements && nested.length > 0 ? this.sources.tableOf(nested) : [];
    const state = [
      ...indexes.map((_, index) => [`index${index}`, NOWHERE]),
      ...nested.map((cursor, index) => [`nested${index}`, cursor]),
      ...[...ownArrays].map(([name, field]) => [
        name,
        typedArrayAt(this.bounds._memory, this.layout, field, anchor?.offset),
      ]),
      ...Object.entries({ ...anchor, ...shared, ...(hasElements ? { elements } : range) }),
    ];
    const cursor = (this.construct as Construct)(
      state.map(([name, value]) => [prefix + name, value]),
      hasElements ? [] : nested.map((each, index) => [this.nested[index].name, each]),
    );
    if (hasElements) for (const [index, element] of nested.entries()) adopt(cursor, index, element);
    if (this.dummies.length > 0) this.warmUp(cursor, anchor);
    return cursor;
  }

  /** A function that works out where `cursor` is from an index that it keeps anyway, so that `seek` stores no more. */
  positionOf(cursor: object): () => number {
    const { firstFactor, indexes, prefix } = this.sources;
    if (indexes.length === 0) {
      const [{ cursors, offset, scale }] = this.nested;
      const inner = cursors.positionOf(Reflect.get(cursor, `${prefix}nested0`));
      return () => (inner() < 0 ? -1 : (inner() - offset) / scale);
    }
    const name = `${prefix}index0`;
    return () => {
      const index = (cursor as Record<string, number>)[name];
      return index === NOWHERE ? -1 : (index / firstFactor) | 0;
    };
  }

  /** Without this, a field that is seldom used would be reached by a real call, which boxes a float each time. */
  private warmUp(cursor: object, anchor: Anchor | undefined): void {
    const { indexes, ownArrays, prefix } = this.sources;
    const holder = anchor?.array ?? cursor;
    const names = anchor
      ? Object.getOwnPropertyNames(holder).filter((name) => name.startsWith('$index'))
      : indexes.map((_, index) => `${prefix}index${index}`);
    const swaps = [
      ...names.map((name) => [holder, name, 0] as const),
      ...[...ownArrays].map(
        ([name, field]) => [cursor, prefix + name, dummyArray(typedKindOf(this.layout, field))] as const,
      ),
    ];
    const before = swaps.map(([target, name]) => Reflect.get(target, name));
    for (const [target, name, value] of swaps) Reflect.set(target, name, value);
    for (const { get, set } of this.dummies.splice(0)) {
      for (let call = 0; call < WARM_UP_CALLS; call++) {
        set?.call(cursor, call & 1);
        get?.call(cursor);
      }
    }
    for (const [index, [target, name]] of swaps.entries()) Reflect.set(target, name, before[index]);
  }

  private classOf({ offset, type }: Field, isAnchored: boolean): GeneratedClass {
    return classFor(this.bounds, layoutOf(type as Composite, this.layout.align, offset), isAnchored);
  }

  private structMembers(): Member[] {
    const members: Member[] = [];
    for (const field of this.layout.fields) {
      if (isComposite(field.type)) this.nested.push({ ...field, cursors: this.classOf(field, this.isAnchored) });
      else members.push([field.name, this.sources.field(field)]);
    }
    return [...members, ['seek', this.sources.seek(this.moves('this', 'p'))]];
  }

  private arrayMembers(type: ArrayType): Member[] {
    const members = Object.entries(this.sources.elements());
    const [field] = this.layout.fields;
    const { stride } = field.type;
    if (!isComposite(field.type)) return members;
    if (isShort(type)) {
      const cursors = this.classOf(field, this.isAnchored);
      for (let index = 0; index < type.length; index++) this.nested.push({ ...field, offset: index * stride, cursors });
      return [...members, ['at', this.sources.at()]];
    }
    this.sources.keepAnchor();
    const cursors = this.classOf(field, true);
    const create = (array: { $array?: object; $offset?: number }, index: number): object =>
      this.bounds._memory.isDetached
        ? throwDetached()
        : adopt(
            array,
            index,
            cursors.create(FOLLOWING, { array: array.$array ?? array, offset: (array.$offset ?? 0) + index * stride }),
          );
    return [...members, ['at', this.sources.at(create)]];
  }

  /** The statements that move a cursor, and those nested in it, to a place. */
  private moves(cursor: string, place: string): string {
    const own = `${cursor}.${this.sources.prefix}`;
    return [
      ...this.sources.indexes.map((expression, index) => `${own}index${index} = ${withPlace(expression, place)};`),
      ...this.nested.map(({ cursors, offset, scale }, index) =>
        cursors.moves(`${own}nested${index}`, (scale === 1 ? place : `${place} * ${scale}`) + plus(offset)),
      ),
    ].join('');
  }
}

const classes = /* @__PURE__ */ new ClassCache<GeneratedClass>();

function classFor(bounds: Bounds, layout: Layout, isAnchored: boolean): GeneratedClass {
  return classes.get(bounds._memory, layout, isAnchored, () => new GeneratedClass(bounds, layout, isAnchored));
}

/** Undefined in debug mode, for a very deep struct, and where code generation is refused. */
export function generatedCursor(bounds: Bounds, layout: Layout, range: Range): Tracked | undefined {
  if (bounds._tracker !== null || layout.type.depth > MAX_DEPTH) return undefined;
  const cursors = classFor(bounds, layout, false);
  if (cursors.construct === undefined) return undefined;
  const cursor = cursors.create(range);
  return { cursor, position: cursors.positionOf(cursor) };
}
