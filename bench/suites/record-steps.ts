// Writes out one step over a record, with any number of field accesses, as each contender's user would type it.
import * as flat from 'flatarena';
import { compile } from 'flatarena/compile';
import { type Backend, sum } from '../row.js';

const NUMBERS = {
  f32: { type: flat.f32, array: Float32Array, method: 'Float32', mask: '' },
  f64: { type: flat.f64, array: Float64Array, method: 'Float64', mask: '' },
  i32: { type: flat.i32, array: Int32Array, method: 'Int32', mask: ' | 0' },
  u16: { type: flat.u16, array: Uint16Array, method: 'Uint16', mask: ' & 0xffff' },
  u8: { type: flat.u8, array: Uint8Array, method: 'Uint8', mask: ' & 0xff' },
};
type NumberName = keyof typeof NUMBERS;
const MIXED: NumberName[] = ['f32', 'f64', 'i32', 'f32', 'u16', 'u8'];

export interface Options {
  readonly accesses: number;
  /** Of records. The default is 100,000. */
  readonly count?: number;
  readonly isMixed?: boolean;
  /** The step is a method, which finds its cursor in a field. Otherwise it is a closure. */
  readonly isMethod?: boolean;
  /** Reaches fields through `get` and `set` instead of a cursor. */
  readonly usesViews?: boolean;
  readonly memory?: 'ArrayBuffer' | 'WebAssembly.Memory';
  readonly layout?: 'columns' | 'packed' | 'big-endian' | 'arrays' | 'arrays of structs';
}

/** A record has values, which the step changes, and as many rates. */
interface Field {
  readonly group: 'value' | 'rate';
  readonly index: number;
  readonly name: string;
  readonly number: NumberName;
}

export interface Contender {
  run(): void;
  read(record: number, field: number): number;
  write(record: number, field: number, value: number): void;
}

export type Maker = (constants: Record<string, unknown>) => () => void;

function evaluate<Result>(constants: Record<string, unknown>, body: string): Result {
  return new Function(...Object.keys(constants), `'use strict'; ${body}`)(...Object.values(constants));
}

export class RecordStep {
  readonly count: number;
  private readonly options: Options;
  private readonly width: number;
  private readonly fields: readonly Field[];
  private readonly type: flat.StructType;

  constructor(options: Options) {
    this.count = options.count ?? 100_000;
    this.options = options;
    this.width = options.accesses === 9 ? 4 : options.accesses === 24 ? 8 : 16;
    this.fields = (['value', 'rate'] as const).flatMap((group) =>
      Array.from({ length: this.width }, (_, index) => ({
        group,
        index,
        name: `${group}${index}`,
        number: options.isMixed ? MIXED[index % MIXED.length] : 'f32',
      })),
    );
    this.type = this.struct();
  }

  reset({ write }: Contender): void {
    for (let record = 0; record < this.count; record++) {
      for (const [field, { number }] of this.fields.entries()) {
        write(record, field, ((record + field) % 7) + (number[0] === 'f' ? 0.5 : 1));
      }
    }
  }

  total({ read }: Contender): number {
    return sum(this.count, (record) => sum(this.fields.length, (field) => read(record, field) * (field + 1)));
  }

  /** The statements that return the function which takes a step for each record. */
  private source(isCompiled: boolean): string {
    const { isMethod, layout, usesViews } = this.options;
    const stride = layout === 'columns' ? 1 : this.type.size;
    const cursor = isMethod ? 'this.body' : 'body';
    const step = usesViews ? this.throughViews() : `${cursor}.seek(p); ${this.throughCursor(cursor)}`;
    const loop = `for (let p = first, last = first + ${this.count * stride}; p < last; p += ${stride})`;
    return isMethod
      ? `class System {
          constructor(body) { this.body = body; }
          step(p) { ${step} }
          update() { ${loop} this.step(p); }
        }
        const system = new System(body);
        return ${isCompiled ? '() => system.update()' : 'system.update.bind(system)'};`
      : `const step = (p) => { ${step} };
        return () => { ${layout === 'columns' ? `${loop} step(p)` : `forEachN(view, first, ${this.count}, step)`}; };`;
  }

  /** The text of a `Maker`. */
  compiledSource(): string {
    return `({ ${Object.keys(this.type.fields)}, view, first, forEachN, body }) => { ${this.source(true)} }`;
  }

  flatarena(backend: Backend, make?: Maker): Contender {
    const arena = this.arena(backend);
    const view = arena.view(this.type);
    const columns = this.options.layout === 'columns' ? new flat.Columns(arena, this.type, this.count) : undefined;
    const [first, stride] = columns ? [0, 1] : [view.alloc(this.count), view.stride];
    const constants = {
      ...view.fields,
      view,
      first,
      forEachN: flat.forEachN,
      body: columns?.cursor() ?? view.cursor(),
    };
    const views = this.fields.map(({ number }) => arena.view(this.numberType(number)));
    const at = (record: number, field: number): number =>
      columns?.fields[this.fields[field].name].at(record) ??
      first + record * stride + this.offsetOf(this.fields[field]);
    return {
      run: make ? compile(arena, make(constants)) : evaluate(constants, this.source(false)),
      read: (record, field) => views[field].get(at(record, field)),
      write: (record, field, value) => views[field].set(at(record, field), value),
    };
  }

  /** One loop over constant typed arrays: one for each field of columns, and otherwise one for each kind of number. */
  typedArrays(): Contender {
    const { fields, options, type } = this;
    const isColumns = options.layout === 'columns';
    const buffer = new ArrayBuffer(this.count * type.size + 64 * fields.length);
    // Arrays of their own would each start on a page, and so fight over the same lines of the cache.
    const columnAt = (field: Field): number => this.offsetOf(field) * this.count + 64 * fields.indexOf(field);
    const nameOf = ({ name, number }: Field): string => (isColumns ? name : number);
    const sizeOf = ({ number }: Field): number => NUMBERS[number].type.size;
    const arrays = Object.fromEntries(
      fields.map((field) => [
        nameOf(field),
        isColumns
          ? new NUMBERS[field.number].array(buffer, columnAt(field), this.count)
          : new NUMBERS[field.number].array(buffer),
      ]),
    );
    const strideOf = (field: Field): number => (isColumns ? 1 : type.size / sizeOf(field));
    const startOf = (field: Field): number => (isColumns ? 0 : this.offsetOf(field) / sizeOf(field));
    const strides = [...new Set(fields.map(strideOf))];
    const place = (field: Field): string =>
      `${nameOf(field)}[at${strideOf(field)}${startOf(field) ? ` + ${startOf(field)}` : ''}]`;
    const loop = `for (let ${strides.map((stride) => `at${stride} = 0`)}; at${strides[0]} < ${this.count * strides[0]}; ${strides.map((stride) => `at${stride} += ${stride}`)})`;
    const indexOf = (record: number, field: Field): number => record * strideOf(field) + startOf(field);
    return {
      run: evaluate(
        arrays,
        `return () => { ${loop} { ${this.statements(place, (field, term) => `${place(field)} += ${term}`)} } };`,
      ),
      read: (record, field) => arrays[nameOf(fields[field])][indexOf(record, fields[field])],
      write: (record, field, value) => (arrays[nameOf(fields[field])][indexOf(record, fields[field])] = value),
    };
  }

  /** For the records that a typed array cannot reach. */
  dataView(): Contender {
    const { fields, options, type } = this;
    const data = new DataView(new ArrayBuffer(this.count * type.size));
    const little = options.layout !== 'big-endian';
    const methodOf = ({ number }: Field): 'Int32' => NUMBERS[number].method as never;
    const read = (field: Field): string => `data.get${methodOf(field)}(at + ${this.offsetOf(field)}, ${little})`;
    const add = (field: Field, term: string): string =>
      `data.set${methodOf(field)}(at + ${this.offsetOf(field)}, ${read(field)} + ${term}, ${little})`;
    const at = (record: number, field: number): number => record * type.size + this.offsetOf(fields[field]);
    return {
      run: evaluate(
        { data },
        `return () => { for (let at = 0; at < ${this.count * type.size}; at += ${type.size}) { ${this.statements(read, add)} } };`,
      ),
      read: (record, field) => data[`get${methodOf(fields[field])}`](at(record, field), little),
      write: (record, field, value) => data[`set${methodOf(fields[field])}`](at(record, field), value, little),
    };
  }

  /** Instances of one flat class, whatever the layout. */
  objects(): Contender {
    const { fields } = this;
    const place = ({ name }: Field): string => `body.${name}`;
    const add = (field: Field, term: string): string =>
      `${place(field)} = (${place(field)} + ${term})${NUMBERS[field.number].mask}`;
    const [bodies, run] = evaluate<[Record<string, number>[], () => void]>(
      {},
      `class Body { constructor() { ${fields.map(({ name, number }) => `this.${name} = ${number[0] === 'f' ? 0.5 : 0};`).join('')} } }
      const bodies = Array.from({ length: ${this.count} }, () => new Body());
      return [bodies, () => { for (let index = 0; index < bodies.length; index++) { const body = bodies[index]; ${this.statements(place, add)} } }];`,
    );
    return {
      run,
      read: (record, field) => bodies[record][fields[field].name],
      write: (record, field, value) => (bodies[record][fields[field].name] = value),
    };
  }

  /** Each statement adds a scaled rate to a value: three accesses. The factors keep f32 and f64 results equal. */
  private statements(read: (field: Field) => string, add: (field: Field, term: string) => string): string {
    const { fields, options, width } = this;
    return Array.from({ length: options.accesses / 3 }, (_, statement) => {
      const value = fields[statement % width];
      const rates = fields.slice(width).filter(({ number }) => (number[0] === 'f') === (value.number[0] === 'f'));
      const rate =
        options.isMixed && statement < width
          ? fields[width + statement]
          : rates[(statement + Math.floor(statement / width)) % rates.length];
      return `${add(value, `${read(rate)} * ${value.number[0] === 'f' ? 1 / 64 : 3}`)};`;
    }).join('\n');
  }

  private throughCursor(body: string): string {
    if (this.options.layout === 'arrays') {
      const read = ({ group, index }: Field): string => `${body}.${group}.get(${index})`;
      return this.statements(read, (field, term) => `${body}.value.set(${field.index}, ${read(field)} + ${term})`);
    }
    const place = ({ group, index, name }: Field): string =>
      this.options.layout === 'arrays of structs'
        ? `${body}.${group}.at(${index >> 1}).${'xy'[index & 1]}`
        : `${body}.${name}`;
    return this.statements(place, (field, term) => `${place(field)} += ${term}`);
  }

  private throughViews(): string {
    const isArray = this.options.layout === 'arrays';
    const read = ({ group, index, name }: Field): string =>
      isArray ? `${group}.getAt(p, ${index})` : `${name}.get(p)`;
    return this.statements(
      read,
      (field, term) =>
        `${isArray ? `value.setAt(p, ${field.index}` : `${field.name}.set(p`}, ${read(field)} + ${term})`,
    );
  }

  private numberType(number: NumberName): flat.Type<number> {
    return this.options.layout === 'big-endian' ? flat.bigEndian(NUMBERS[number].type) : NUMBERS[number].type;
  }

  private struct(): flat.StructType {
    const { layout } = this.options;
    if (layout?.startsWith('arrays')) {
      const group =
        layout === 'arrays'
          ? flat.array(flat.f32, this.width)
          : flat.array(flat.struct({ x: flat.f32, y: flat.f32 }), this.width / 2);
      return flat.struct({ value: group, rate: group });
    }
    const fields = Object.fromEntries(this.fields.map(({ name, number }) => [name, this.numberType(number)]));
    return flat.struct(fields, { packed: layout === 'packed' });
  }

  private offsetOf({ group, index, name }: Field): number {
    return this.options.layout?.startsWith('arrays') ? this.type.offsetOf(group) + index * 4 : this.type.offsetOf(name);
  }

  private arena(backend: Backend): flat.Arena {
    const pages = Math.ceil((this.count * this.type.size) / 65_536) + 1;
    const window = { start: 0, end: pages * 65_536 };
    const { memory } = this.options;
    if (memory === undefined) return new flat.Arena(window.end, { backend });
    return flat.Arena.wrap(
      memory === 'ArrayBuffer' ? new ArrayBuffer(window.end) : new WebAssembly.Memory({ initial: pages }),
      { window },
    );
  }
}
