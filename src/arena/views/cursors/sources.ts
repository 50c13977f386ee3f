// The source text of generated cursors. It holds only numbers and the library's own words, never a field's name. V8
// inlines about 900 bytes of bytecode into one function, but far more if they come in functions of at most 27 bytes. So
// `seek` does the checks and the arithmetic, and accessors are as short as can be: measure before adding to one.

import { IS_SPIDERMONKEY, IS_V8 } from '../../../engine/detect.js';
import { dataViewWords, numberSource, plus } from '../../../kernels/number-source.js';
import { arrayClassOf, Kind, type NumberArray, type NumberSource, type WordSource } from '../../../kernels/numbers.js';
import { type ArrayType, isArray } from '../../../types/array.js';
import { i32 } from '../../../types/scalars.js';
import type { Bounds } from '../../bounds.js';
import { valueSource } from '../number-accessors.js';
import { canDetach, checkedAccess, indexCheck, NOWHERE, operationOn, throwDetached } from './common.js';
import { type Field, isComposite, type Layout, MAX_ALIGN, typedArrayAt, typedKindOf } from './layout.js';

/** The functions of a property's descriptor. */
export interface MemberSource {
  readonly functions: string;
  /** The values that those functions refer to, besides their parameters. */
  readonly constants: object;
  /** Stand-ins for the constants that reach the arena, used by the warm-up calls. */
  readonly dummies?: object;
}

/** The statements that read a value and that write `v` to it. */
interface Access extends Omit<MemberSource, 'functions'> {
  readonly read: string;
  readonly write: string;
}

/** Up to this length, V8 checks an array's index by a look into a table. */
const MAX_TABLE_LENGTH = 4096;
/** Fields within this distance share a DataView: the offset from its start then takes one byte of bytecode. */
const WINDOW_BYTES = 128;

/** An expression of `p`, with another in the place of `p`. */
export function withPlace(expression: string, place: string): string {
  return expression.replace('p', () => `(${place})`);
}

export function dummyArray(kind: Kind): NumberArray {
  return new (arrayClassOf(kind))(new ArrayBuffer(MAX_ALIGN), 0, 1);
}

/** The statement that refuses a value which cannot be stored, if there is any such value. */
function guard({ test }: NumberSource): string {
  return test === undefined ? '' : `if (!(${test})) helper.refuse(v); `;
}

/** Writes the members of one class, and notes the private properties that they use. */
export class Sources {
  /** Starts the name of each private property, and of no field. */
  readonly prefix: string = '$';
  /** What `seek` must keep in the properties index0, index1…, as expressions of the cursor's place `p`. */
  readonly indexes: string[] = [];
  /** index0 is the cursor's place times this. */
  firstFactor = 1;
  /** Properties that are the same in every cursor. */
  readonly shared: Record<string, object> = {};
  /** Typed arrays that each anchored cursor has of its own, by the field that they start at. */
  readonly ownArrays = new Map<string, Field>();
  /** Whether the fields that are not nested have more than one size. */
  private readonly isMixed: boolean;
  private readonly windows = new Map<number, DataView>();
  private refusingOthers: object | undefined;

  constructor(
    private readonly bounds: Bounds,
    private readonly layout: Layout,
    private readonly isAnchored: boolean,
  ) {
    this.isMixed =
      new Set(layout.fields.filter(({ type }) => !isComposite(type)).map(({ type }) => type.size)).size > 1;
    while (layout.fields.some(({ name }) => name.startsWith(this.prefix))) this.prefix += '$';
  }

  field(field: Field): MemberSource {
    const { read, write, ...rest } = this.access(field);
    return { ...rest, functions: `get() { ${read} }, set(v) { ${write} }` };
  }

  /** An array's `get` and `set`. Where its elements have cursors, these keep the array's own place in index0. */
  elements(): { get: MemberSource; set: MemberSource } {
    const { constants, read, write } = this.access(this.layout.fields[0]);
    const { valid, check } = this.indexCheck();
    return {
      get: { constants: { ...constants, valid }, functions: `value(i) { ${check}; ${read} }` },
      set: { constants: { ...constants, valid }, functions: `value(i, v) { ${check}; ${write} }` },
    };
  }

  /** Makes a long array keep its place in index0 to index3, one for each size of number, for its elements to use. */
  keepAnchor(): void {
    for (let bits = 1; 1 << bits <= this.layout.align; bits++) this.index(`p >> ${bits}`, 1 / (1 << bits));
  }

  /** An array's `at`. Without `create`, the property `elements` must be what `tableOf` made of all their cursors. */
  at(create?: (array: never, index: number) => object): MemberSource {
    const { valid, check } = this.indexCheck();
    const body = create
      ? `${check}; return this.$elements[i] ??= create(this, i)`
      : `${IS_V8 ? '' : check}; return this.$elements[i]`;
    return { constants: { valid, create }, functions: `value(i) { ${body} }` };
  }

  /** On V8, an object with an array's indexes that throws for any other key: the shortest check there is. */
  tableOf(values: readonly unknown[]): object {
    if (!IS_V8) return values;
    const check = indexCheck(this.layout.type as ArrayType);
    this.refusingOthers ??= new Proxy(
      {},
      {
        get: (_, key) => check(typeof key === 'string' && String(Number(key)) === key ? Number(key) : (key as never)),
      },
    );
    return Object.freeze(Object.setPrototypeOf({ ...values }, this.refusingOthers));
  }

  seek(moves: string): MemberSource {
    const { byteOffset, bytes } = this.bounds._memory;
    const { rows, step } = this.layout;
    const own = `this.${this.prefix}`;
    const skew = byteOffset & 7 & (step - 1);
    const isValid = [
      "typeof p === 'number'",
      `(p === (p & ${-step})${skew === 0 ? '' : ` || p === (p + ${skew} & ${-step}) - ${skew}`})`,
      rows ? `p >= 0 && p < ${rows.count}` : `p >= ${own}least && p <= ${own}most`,
      ...(rows ? [`words[0] === ${own}identity.tag`] : []),
      'bytes[0] !== undefined',
    ].join(' && ');
    // V8 hoists nothing out of a loop that has a branch which leaves it. A conversion that throws is no such branch.
    const check = IS_V8
      ? `try { (${isValid} ? 0 : NOWHERE) | 0; } catch { ${own}check(p); }`
      : `if (!(${isValid})) ${own}check(p);`;
    return { constants: { bytes, words: rows?.words, NOWHERE }, functions: `value(p) { ${check} ${moves} }` };
  }

  private indexCheck(): { valid: object; check: string } {
    const type = this.layout.type as ArrayType;
    if (IS_V8 && type.length <= MAX_TABLE_LENGTH)
      return { valid: this.tableOf(Array(type.length).fill(0)), check: 'valid[i]' };
    return {
      valid: indexCheck(type),
      check: `if (typeof i !== 'number' || i !== i >>> 0 || i >= ${type.length}) valid(i)`,
    };
  }

  /** The source text by which an accessor reads the value of an expression that is `p` times `factor`. */
  private index(expression: string, factor: number): string {
    const own = `this.${this.prefix}`;
    if (this.isAnchored) return `(${withPlace(expression, `${own}array.$index0 + ${own}offset`)})`;
    if (this.indexes.length === 0) this.firstFactor = factor;
    if (!this.indexes.includes(expression)) this.indexes.push(expression);
    return `${own}index${this.indexes.indexOf(expression)}`;
  }

  /** For SpiderMonkey, which loads a constant anew in each accessor, but a property of the cursor once for all. */
  private property(name: string, value: object): string {
    this.shared[name] = value;
    return `this.${this.prefix}${name}`;
  }

  /** Reaches a field, or element `i` of an array. */
  private access(field: Field): Access {
    const { name, offset, scale, type } = field;
    const kind = typedKindOf(this.layout, field);
    if (kind !== Kind.None) return this.typedAccess(field, kind);
    const element = isArray(this.layout.type) ? ` + i * ${type.stride}` : '';
    const at = this.index(scale === 1 ? 'p' : `p * ${scale}`, scale) + element;
    if (type.kind !== Kind.None) return this.dataViewAccess(field, at);
    return {
      constants: { checked: checkedAccess(this.bounds, operationOn(this.layout, name), type) },
      // Adding even 0 refuses a cursor that is at no record.
      read: `return checked.read(${at} + ${offset})`,
      write: `checked.write(${at} + ${offset}, v)`,
    };
  }

  private typedIndex(size: number): string {
    const { rows, type } = this.layout;
    const shift = rows || size === 1 ? '' : ` >> ${Math.log2(size)}`;
    const factor = rows ? 1 : 1 / size;
    // Subtracting makes a number of an index that is a string, where adding would join the two.
    if (isArray(type)) return `i - ${this.index(`0 - (p${shift})`, -factor)}`;
    // With numbers of several sizes, a shift in each accessor beats an index for each size, if there is room for it.
    return this.isMixed && !canDetach(this.bounds._memory)
      ? `(${this.index('p', 1)}${shift})`
      : this.index(`p${shift}`, factor);
  }

  private typedOperands(field: Field, kind: Kind, constant: string): [array: string, index: string] {
    const { _memory: memory } = this.bounds;
    const { offset, type } = field;
    if (this.isAnchored && !isArray(this.layout.type)) {
      // Adding its own offset to the array's place would make the accessor too long.
      const name = `field${this.ownArrays.size}`;
      this.ownArrays.set(name, field);
      return [`this.${this.prefix}${name}`, `this.${this.prefix}array.$index${Math.log2(type.size)}`];
    }
    const index = this.typedIndex(type.size);
    if (!IS_SPIDERMONKEY) return [constant, index];
    return [this.property(`kind${kind}`, memory.array(kind)), index + plus((memory.byteOffset + offset) / type.size)];
  }

  private typedAccess(field: Field, kind: Kind): Access {
    const { _memory: memory } = this.bounds;
    const { type } = field;
    const isDetachable = canDetach(memory);
    const [arrays, dummies]: Record<string, NumberArray>[] = [{}, {}];
    let firstArray = '';
    const wordAt = (offset: number): WordSource => {
      const name = `array${offset}`;
      const word = { ...field, offset: field.offset + offset, type: kind === Kind.I32 ? i32 : type };
      const [array, index] = this.typedOperands(word, kind, name);
      arrays[name] = typedArrayAt(memory, this.layout, word);
      dummies[name] = dummyArray(kind);
      if (offset === 0) firstArray = array;
      // A detached array reads as undefined, and drops what is written to it.
      return {
        get: isDetachable ? `(${array}[${index}] ?? gone())` : `${array}[${index}]`,
        set: (value) => `${isDetachable && offset === 0 ? 'a' : array}[${index}] = ${value}`,
      };
    };
    const source = valueSource(type, (_, at) => wordAt(at));
    const write = guard(source) + source.write;
    return {
      constants: { ...arrays, gone: throwDetached, helper: source.helper },
      dummies,
      read: source.read,
      write: isDetachable ? `const a = ${firstArray}; ${write}; return a.length || gone()` : write,
    };
  }

  private dataViewAccess({ offset, type }: Field, at: string): Access {
    const { buffer, byteOffset, bytes } = this.bounds._memory;
    const start = Math.min(offset - (offset % WINDOW_BYTES), bytes.length);
    const window = this.windows.get(start) ?? new DataView(buffer, byteOffset + start, bytes.length - start);
    this.windows.set(start, window);
    const data = IS_SPIDERMONKEY ? this.property(`window${start}`, window) : 'data';
    const source = numberSource(type.kind, dataViewWords(data, at, offset % WINDOW_BYTES));
    return {
      constants: { data: window, helper: source.helper },
      dummies: this.isAnchored ? undefined : { data: new DataView(new ArrayBuffer(WINDOW_BYTES + type.size)) },
      read: source.read,
      // A return is one byte shorter on V8, and stops JavaScriptCore from inlining the store.
      write: `${guard(source)}${IS_V8 ? 'return ' : ''}${source.write}`,
    };
  }
}
