// Gives each node and each variable a range, by running the procedure on ranges in place of numbers.
import type { Block, Node, Procedure, Statement, Variable } from '../ir/ir.js';
import { OPERATORS } from '../ir/operators.js';
import { ANY, contains, intersection, onlyValue, type Range, rangeOf, union, widened } from '../ir/ranges.js';

/** The variables whose ranges differ from those at an earlier point. */
type Changes = Map<Variable, Range>;

function evaluate(node: Node): Range {
  return (node.range = OPERATORS[node.operator].range(node.operands.map(evaluate), node));
}

class Inference {
  /** Each change of a variable's range with the range before it, so that a branch can be taken back. */
  private readonly changed: Variable[] = [];
  private readonly earlier: (Range | undefined)[] = [];
  /** For each block that is being run: where it began, and the ways out of it so far. */
  private readonly exits = new Map<Block, { readonly mark: number; readonly ways: Changes[] }>();
  /** What the start of each loop has had to allow for. An inner loop is run many times, and starts from this. */
  private readonly heads = new Map<Block, Changes>();

  /** Returns whether the end can be reached. */
  run(statements: readonly Statement[]): boolean {
    for (const statement of statements) if (!this.step(statement)) return false;
    return true;
  }

  private step(statement: Statement): boolean {
    switch (statement.kind) {
      case 'set': {
        const { node, variable } = statement;
        const range = evaluate(node);
        if (variable.isTemporary && variable.owner !== undefined) variable.current = range;
        else this.change(variable, range);
        return true;
      }
      case 'do':
        evaluate(statement.node);
        return statement.node.operator !== 'fail';
      case 'if': {
        const mark = this.changed.length;
        const { node, alternate, consequent } = statement;
        const { max, min } = evaluate(node);
        const ways: Changes[] = [];
        const mayHold = max > 0 && this.assume(node, true);
        if (mayHold && this.run(consequent)) ways.push(this.since(mark));
        this.undo(mark);
        const mayFail = !mayHold || (min < 1 && this.assume(node, false));
        if (mayFail && this.run(alternate)) ways.push(this.since(mark));
        this.undo(mark);
        node.range = rangeOf(Number(!mayFail), Number(mayHold), 1);
        return this.merge(ways);
      }
      case 'break': {
        const exit = this.exits.get(statement.target);
        exit?.ways.push(this.since(exit.mark));
        return false;
      }
      default:
        return statement.kind === 'loop' ? this.loop(statement) : this.block(statement);
    }
  }

  private block(block: Block): boolean {
    if (!block.isTarget) return this.run(block.body);
    const exit = { mark: this.changed.length, ways: [] as Changes[] };
    this.exits.set(block, exit);
    if (this.run(block.body)) exit.ways.push(this.since(exit.mark));
    this.undo(exit.mark);
    return this.merge(exit.ways);
  }

  private loop(loop: Block): boolean {
    const mark = this.changed.length;
    const head = this.heads.get(loop) ?? new Map<Variable, Range>();
    this.heads.set(loop, head);
    for (;;) {
      const ways: Changes[] = [];
      this.exits.set(loop, { mark, ways });
      for (const [variable, range] of head) this.change(variable, union(variable.current, range));
      const start = this.changed.length;
      const repeated = this.run(loop.body) ? this.since(start) : [];
      this.undo(start);
      let isSettled = true;
      for (const [variable, range] of repeated) {
        const before = variable.current;
        if (variable.depth >= loop.depth || (before !== undefined && contains(before, range))) continue;
        head.set(variable, before === undefined ? range : widened(before, range));
        isSettled = false;
      }
      this.undo(mark);
      if (isSettled) return this.merge(ways);
    }
  }

  private change(variable: Variable, range: Range): void {
    // Any call may change a global.
    if (variable.owner === undefined) return;
    this.changed.push(variable);
    this.earlier.push(variable.current);
    variable.current = range;
  }

  private since(mark: number): Changes {
    const changes: Changes = new Map();
    for (let at = mark; at < this.changed.length; at++)
      changes.set(this.changed[at], this.changed[at].current as Range);
    return changes;
  }

  private undo(mark: number): void {
    while (this.changed.length > mark) (this.changed.pop() as Variable).current = this.earlier.pop();
  }

  /** Goes on from wherever any of the ways leads. */
  private merge(ways: readonly Changes[]): boolean {
    const merged = new Map<Variable, { range: Range; count: number }>();
    for (const way of ways) {
      for (const [variable, range] of way) {
        const known = merged.get(variable);
        merged.set(variable, { range: union(known?.range, range), count: (known?.count ?? 0) + 1 });
      }
    }
    for (const [variable, { count, range }] of merged)
      this.change(variable, count === ways.length ? range : union(variable.current, range));
    return ways.length > 0;
  }

  /** Narrows the variables of a test by its outcome. Returns false if that outcome is impossible. */
  private assume({ operands: [a, b], operator, value }: Node, outcome: boolean): boolean {
    switch (operator) {
      case 'not':
        return this.assume(a, !outcome);
      case 'and':
      case 'or':
        return outcome !== (operator === 'and') || (this.assume(a, outcome) && this.assume(b, outcome));
      case 'less':
      case 'atMost':
        if (outcome) return this.order(a, b, operator === 'less');
        // A comparison with NaN is false either way round. It says nothing of the other operand.
        return a.range.mayBeNaN || b.range.mayBeNaN || this.order(b, a, operator === 'atMost');
      case 'equal':
        return outcome ? this.order(a, b, false) && this.order(b, a, false) : this.exclude(a, b) && this.exclude(b, a);
      case 'within':
        return !outcome || this.narrow(a, rangeOf(value, value + b.range.max - 1, 1, false, true));
      case 'isWhole':
        return !outcome || this.narrow(a, rangeOf(-Infinity, Infinity, 1, false, true));
      case 'isAligned':
        return !outcome || this.narrow(a, rangeOf(-Infinity, Infinity, value, false, true));
      default:
        return true;
    }
  }

  private order(low: Node, high: Node, isStrict: boolean): boolean {
    const [most, least] = [high.range.max, low.range.min];
    const below = isStrict && low.range.step > 0 ? Math.ceil(most) - 1 : most;
    const above = isStrict && high.range.step > 0 ? Math.floor(least) + 1 : least;
    return (
      this.narrow(low, rangeOf(-Infinity, below, 0, false, true)) &&
      this.narrow(high, rangeOf(above, Infinity, 0, false, true))
    );
  }

  private exclude(node: Node, other: Node): boolean {
    const { max, mayBeNaN, min, step } = node.range;
    const value = onlyValue(other.range);
    if (step === 0 || (value !== min && value !== max)) return true;
    return this.narrow(
      node,
      value === min ? rangeOf(min + 1, Infinity, 0, mayBeNaN, true) : rangeOf(-Infinity, max - 1, 0, mayBeNaN, true),
    );
  }

  private narrow({ variable }: Node, allowed: Range): boolean {
    if (variable?.current === undefined) return true;
    const range = intersection(variable.current, allowed);
    if (range !== undefined && range !== variable.current) this.change(variable, range);
    return range !== undefined;
  }
}

export function inferRanges({ body, parameters }: Procedure): void {
  for (const parameter of parameters) parameter.current = ANY;
  new Inference().run(body);
}
