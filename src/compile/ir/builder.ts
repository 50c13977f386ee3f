// Writes the statements of a program, in order.
import { type Block, Node, Procedure, type Statement, type Table, Variable } from './ir.js';
import { apply, constant, copyOf, get, isConstant, nodeOf, type Operand } from './nodes.js';
import { exactly, type Range, union } from './ranges.js';

/** Code that may run many times: the body of a loop, or of a procedure. */
export class Region {
  readonly depth: number;
  /** Set when something outside it has come to hold a new kind of value, which its code did not allow for. */
  isOutdated = false;

  constructor(
    readonly parent: Region | undefined,
    readonly procedure: Procedure,
  ) {
    this.depth = parent === undefined ? 0 : parent.depth + 1;
  }

  /** Whether it, or one around it, will be written again. */
  get isVoid(): boolean {
    return this.isOutdated || (this.parent?.isVoid ?? false);
  }

  isWithin(other: Region): boolean {
    return this === other || (this.parent?.isWithin(other) ?? false);
  }
}

/** Thrown to stop writing code that can never run. */
export const UNREACHABLE: unique symbol = Symbol();

/** Up to this many entries, tests are faster than a table. */
const MAX_TESTED_ENTRIES = 4;

export class Builder {
  list: Statement[];
  readonly root: Region;
  region: Region;
  /** False after a statement that never goes on to the next. */
  isReachable = true;
  /** Stays the same for as long as no branch or loop begins. */
  branch: object = {};
  /** Counts the operators and statements so far, and so on for the others. */
  size = 0;
  loops = 0;
  jumps = 0;
  /** The lists whose statements so far have all run whenever the next one does. */
  private open: Statement[][];
  /** The jumps to blocks that have not ended yet, each with the count of those before it. */
  private pending: (readonly [Block, number])[] = [];
  private readonly tables = new Map<string, Table>();
  private readonly numbers = new Map<Variable, number>();

  constructor(readonly entry: Procedure = new Procedure()) {
    this.list = entry.body;
    this.open = [this.list];
    this.root = new Region(undefined, entry);
    this.region = this.root;
  }

  isOpen(list: Statement[] | undefined): boolean {
    return list !== undefined && this.open.includes(list);
  }

  /** Whether a jump since there were `jumps` of them can pass the next statement by. */
  maySkip(jumps: number): boolean {
    return (this.pending.at(-1)?.[1] ?? -1) >= jumps;
  }

  variable(region = this.region): Variable {
    return new Variable(region.procedure, region.depth);
  }

  /** A statement gets a tree of its own, since each of its nodes will get a range of its own. */
  private own(operand: Operand): Node {
    const count = (node: Node): number => node.operands.reduce((total, each) => total + count(each), 1);
    const node = copyOf(nodeOf(operand));
    this.size += count(node) + 1;
    return node;
  }

  add(statement: Statement): void {
    if (this.isReachable) this.list.push(statement);
  }

  set(variable: Variable, value: Operand): void {
    this.add({ kind: 'set', variable, node: this.own(value) });
  }

  do(node: Node): void {
    this.add({ kind: 'do', node: this.own(node) });
    if (node.operator === 'fail') this.isReachable = false;
  }

  /** The node's value as it is now, whatever is written later. */
  keep(node: Node): Node {
    if (isConstant(node) || node.variable?.isTemporary) return node;
    const variable = new Variable(this.region.procedure, this.region.depth, true);
    this.set(variable, node);
    return get(variable);
  }

  /** A node that is cheap to use several times before anything is written. */
  simple(node: Node): Node {
    return node.operator === 'get' ? node : this.keep(node);
  }

  /** A place here for statements that are written later, with `at`. */
  gap(): Statement[] {
    const body: Statement[] = [];
    this.add({ kind: 'block', body, depth: this.region.depth, isTarget: false });
    return body;
  }

  /** Writes into another list. Returns whether its end can be reached. */
  at(list: Statement[], write: () => void, isReachable = this.isReachable, branch: object = list): boolean {
    const outer = [this.list, this.isReachable, this.branch] as const;
    this.branch = branch;
    this.open.push((this.list = list));
    this.isReachable = isReachable;
    try {
      write();
      return this.isReachable;
    } catch (error) {
      if (error === UNREACHABLE) return false;
      throw error;
    } finally {
      this.open.pop();
      [this.list, this.isReachable, this.branch] = outer;
    }
  }

  if(test: Node, writeThen: () => void, writeOtherwise?: () => void): void {
    if (isConstant(test)) return test.value ? writeThen() : writeOtherwise?.();
    const [consequent, alternate]: Statement[][] = [[], []];
    this.add({ kind: 'if', node: this.own(test), consequent, alternate });
    const ends = [this.at(consequent, writeThen), this.at(alternate, () => writeOtherwise?.())];
    this.isReachable = ends.includes(true);
  }

  /** Writes one case for each index from `first` to `last`. */
  switch(index: Node, first: number, last: number, write: (index: number) => void): void {
    if (first === last) return write(first);
    // Of two cases, the index is a boolean.
    if (last === 1)
      return this.if(
        index,
        () => write(1),
        () => write(0),
      );
    const middle = (first + last + 1) >> 1;
    this.if(
      apply('less', index, middle),
      () => this.switch(index, first, middle - 1, write),
      () => this.switch(index, middle, last, write),
    );
  }

  block(write: (block: Block) => void): void {
    const block: Block = { kind: 'block', body: [], depth: this.region.depth, isTarget: false };
    const ends = this.at(block.body, () => write(block), this.isReachable, this.branch);
    this.pending = this.pending.filter(([target]) => target !== block);
    this.append(block.isTarget ? [block] : block.body, ends || block.isTarget);
  }

  /** Writes as if in place, but leaves no trace if `write` throws. */
  tentatively(write: () => void): void {
    const { pending, size } = this;
    const list: Statement[] = [];
    this.pending = pending.slice();
    try {
      this.append(list, this.at(list, write, this.isReachable, this.branch));
    } catch (error) {
      [this.pending, this.size] = [pending, size];
      throw error;
    }
  }

  /** Adds statements that were written with `at`. */
  append(statements: readonly Statement[], canEnd: boolean): void {
    for (const statement of statements) this.add(statement);
    this.isReachable &&= canEnd;
  }

  /** For an expression, which cannot go on without a value. */
  requireReachable(): void {
    if (!this.isReachable) throw UNREACHABLE;
  }

  break(target: Block): void {
    target.isTarget ||= this.isReachable;
    this.add({ kind: 'break', target });
    this.pending.push([target, this.jumps++]);
    this.isReachable = false;
  }

  /** Calls `write` again until what it has written allows for all that it does itself. */
  private repeatedly(procedure: Procedure, write: () => void): void {
    const { region, size } = this;
    try {
      do {
        this.size = size;
        this.region = new Region(region, procedure);
        write();
      } while (this.region.isOutdated);
    } finally {
      this.region = region;
    }
  }

  loop(write: (loop: Block) => void): void {
    const loop: Block = { kind: 'loop', body: [], depth: this.region.depth + 1, isTarget: false };
    this.loops++;
    this.repeatedly(this.region.procedure, () => this.at((loop.body = []), () => write(loop)));
    this.pending = this.pending.filter(([target]) => target !== loop);
    this.append([loop], loop.isTarget);
  }

  /** A loop over the indices below `count`, which is an integer that does not change. */
  count(count: Node, write: (index: Node, loop: Block) => void): void {
    const counter = this.variable();
    this.set(counter, 0);
    this.loop((loop) => {
      this.if(apply('atMost', count, get(counter)), () => this.break(loop));
      write(this.keep(get(counter)), loop);
      this.set(counter, apply('add', get(counter), 1));
    });
  }

  /** Fills a procedure, which has `count` parameters. */
  procedure(procedure: Procedure, count: number, write: (parameters: Node[]) => void): void {
    const { open } = this;
    this.open = [];
    try {
      this.repeatedly(procedure, () => {
        const parameters = Array.from({ length: count }, () => new Variable(procedure, this.region.depth, true));
        procedure.parameters.splice(0, count, ...parameters);
        this.at((procedure.body = []), () => write(parameters.map(get)), true);
      });
    } finally {
      this.open = open;
    }
  }

  /** Notes that something which was made in `region` can hold a new kind of value. */
  outdate(region: Region): void {
    for (let inner = this.region; inner.parent !== undefined && !region.isWithin(inner); inner = inner.parent)
      inner.isOutdated = true;
  }

  table(entries: Table['entries']): Table {
    const { numbers, tables } = this;
    const nameOf = (entry: Variable | number | undefined): string => {
      if (typeof entry !== 'object') return Object.is(entry, -0) ? '-0' : `${entry}`;
      if (!numbers.has(entry)) numbers.set(entry, numbers.size);
      return `#${numbers.get(entry)}`;
    };
    const key = entries.map(nameOf).join();
    if (!tables.has(key)) {
      const ranges = entries.flatMap((entry) => (typeof entry === 'number' ? exactly(entry) : (entry?.range ?? [])));
      tables.set(key, { entries, range: ranges.reduce<Range | undefined>(union, undefined) as Range });
      this.size += entries.length;
    }
    return tables.get(key) as Table;
  }

  /** The entry at `index`, which is simple. It never is that of an entry which is undefined. */
  lookUp(index: Node, entries: readonly (Node | undefined)[]): Node {
    const present = entries.flatMap((node, at) => (node === undefined ? [] : [{ node, at }]));
    const isAlike = (a: Node, b: Node): boolean =>
      a === b ||
      (isConstant(a) && isConstant(b) && Object.is(a.value, b.value)) ||
      (a.operator === 'get' && a.variable === b.variable);
    const runs = present.filter(({ node }, at) => at === 0 || !isAlike(node, present[at - 1].node));
    if (runs.length > 1 && present.every(({ at, node }) => isAlike(node, constant(at)))) return index;
    // Of two entries, the index is a boolean.
    if (entries.length === 2 && runs.length === 2) return apply('select', index, runs[1].node, runs[0].node);
    const isShared = ({ node }: (typeof runs)[0]): boolean =>
      isConstant(node) || (node.operator === 'get' && !node.variable?.owner);
    if (runs.length > MAX_TESTED_ENTRIES && runs.every(isShared))
      return new Node(
        'pick',
        [index],
        0,
        undefined,
        this.table(entries.map((node) => node && (node.variable ?? node.value))),
      );
    const among = (first: number, last: number): Node => {
      const middle = (first + last + 1) >> 1;
      if (first === last) return runs[first].node;
      return apply('select', apply('less', index, runs[middle].at), among(first, middle - 1), among(middle, last));
    };
    return among(0, runs.length - 1);
  }

  /** Sets the global at `index`, as `lookUp` reads it. */
  put(index: Node, globals: readonly (Variable | undefined)[], value: Node): void {
    const present = globals.flatMap((variable, at) => (variable === undefined ? [] : [{ variable, at }]));
    if (present.length > MAX_TESTED_ENTRIES)
      return this.do(new Node('put', [index, value], 0, undefined, this.table(globals)));
    const kept = this.keep(value);
    for (const { at, variable } of present)
      this.if(present.length === 1 ? constant(1) : apply('equal', index, at), () => this.set(variable, kept));
  }
}
