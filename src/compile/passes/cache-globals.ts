// Keeps globals in locals across a loop, where an engine can hold them in registers and ranges can be inferred for them.
// A write still goes to the global too, so that nothing is left to do when the loop ends or fails.
//
// An entry of a table, such as a field of "the current voice", is cached in the same way if the loop does not change
// the index. Its writes go to a global of its own, and one procedure puts all those back on each way out.
import {
  type Block,
  globalVariable,
  Node,
  Procedure,
  type Statement,
  type Table,
  Variable,
  walk,
  walkNodes,
} from '../ir/ir.js';
import { get } from '../ir/nodes.js';

/** With more, the locals would not fit the registers, and a loop's own inner loops are tried instead. */
const MAX_CACHED = 48;

/** A global, or the entry of a table at an index. */
interface Location {
  readonly globals: readonly Variable[];
  readonly read: Node;
  isRead: boolean;
  isWritten: boolean;
  local?: Variable;
  /** The global that takes the writes. */
  copy?: Variable;
}

class Uses {
  readonly locations = new Map<Variable | Table, Map<Variable | Node | undefined, Location>>();
  readonly assigned = new Set<Variable | undefined>();
  readonly blocks = new Set<Statement>();
  readonly callees = new Set<Procedure>();
  mayFail = false;

  constructor(statements: readonly Statement[]) {
    const visit = (node: Node): void => {
      if (node.callee !== undefined) this.callees.add(node.callee);
      this.mayFail ||= node.operator === 'fail';
      this.note(node, node.operator === 'put');
    };
    walk(statements, (statement) => {
      if ('body' in statement) this.blocks.add(statement);
      if ('node' in statement) walkNodes(statement.node, visit);
      if (statement.kind !== 'set') return;
      this.assigned.add(statement.variable);
      if (statement.variable.owner === undefined) this.note(get(statement.variable), true);
    });
  }

  get all(): Location[] {
    return [...this.locations.values()].flatMap((byIndex) => [...byIndex.values()]);
  }

  find({ operands: [index], table, variable }: Node): Location | undefined {
    return this.locations.get((table ?? variable) as Table)?.get(index?.variable ?? index);
  }

  private note(node: Node, isWrite: boolean): void {
    const { operands, table, variable } = node;
    const key = table ?? (variable?.owner === undefined ? variable : undefined);
    if (key === undefined) return;
    const location = this.find(node) ?? {
      globals: table?.entries.filter((entry) => typeof entry === 'object') ?? [key as Variable],
      read: table ? new Node('pick', [operands[0]], 0, undefined, table) : get(key as Variable),
      isRead: false,
      isWritten: false,
    };
    location[isWrite ? 'isWritten' : 'isRead'] = true;
    this.locations.set(key, (this.locations.get(key) ?? new Map()).set(operands[0]?.variable ?? operands[0], location));
  }
}

/** The locations that nothing else among `uses` can change or see. */
function cacheable(uses: Uses, usesOf: (callee: Procedure) => Uses): Location[] {
  const { all } = uses;
  const callees = new Set(uses.callees);
  for (const callee of callees) for (const further of usesOf(callee).callees) callees.add(further);
  const called = [...callees].map(usesOf);
  const users = new Map<Variable, { count: number; isWritten: boolean }>();
  for (const { globals, isWritten } of [...all, ...called.flatMap((each) => each.all)]) {
    for (const global of new Set(globals)) {
      const known = users.get(global);
      users.set(global, { count: (known?.count ?? 0) + 1, isWritten: isWritten || (known?.isWritten ?? false) });
    }
  }
  const isAlone = (global: Variable): boolean => users.get(global)?.count === 1 || !users.get(global)?.isWritten;
  const isFixed = ({ variable }: Node): boolean => variable?.owner !== undefined && !uses.assigned.has(variable);
  // A callee that fails leaves no chance to put an entry back.
  const canPutBack = !called.some(({ mayFail }) => mayFail);
  return all.filter(
    ({ globals, isRead, isWritten, read }) =>
      globals.every(isAlone) && (read.table ? read.operands.every(isFixed) && (canPutBack || !isWritten) : isRead),
  );
}

/** A call that puts the entries back in their tables, if any is written. */
function putBack(locations: readonly Location[], added: Procedure[]): (() => Statement)[] {
  const entries = locations.filter(({ isWritten, read }) => isWritten && read.table !== undefined);
  if (entries.length === 0) return [];
  const callee = new Procedure();
  added.push(callee);
  const indexes = [...new Set(entries.map(({ read }) => read.operands[0].variable as Variable))];
  callee.parameters.push(...indexes.map(() => new Variable(callee, 0, true)));
  callee.body = entries.map(({ copy, read: { operands, table } }) => {
    const index = get(callee.parameters[indexes.indexOf(operands[0].variable as Variable)]);
    return { kind: 'do', node: new Node('put', [index, get(copy as Variable)], 0, undefined, table) };
  });
  return [() => ({ kind: 'do', node: new Node('call', indexes.map(get), 0, undefined, undefined, callee) })];
}

/** Rewrites a loop to use locals for these locations, and returns the statements that must come before it. */
function cacheIn(
  loop: Block,
  uses: Uses,
  locations: readonly Location[],
  procedure: Procedure,
  added: Procedure[],
): Statement[] {
  const before = locations.flatMap((location): Statement[] => {
    const { isWritten, read } = location;
    const local = (location.local = new Variable(procedure, loop.depth - 1));
    const load: Statement = {
      kind: 'set',
      variable: local,
      node: new Node(
        read.operator,
        read.operands.map(({ variable }) => get(variable as Variable)),
        0,
        read.variable,
        read.table,
      ),
    };
    location.copy = read.variable ?? globalVariable(read.table?.range);
    return isWritten && read.table ? [load, { kind: 'set', variable: location.copy, node: get(local) }] : [load];
  });
  const leaving = putBack(locations, added);
  const rewriteNode = (node: Node): Node => {
    const local = node.operator === 'put' ? undefined : uses.find(node)?.local;
    if (local !== undefined) return get(local);
    node.operands = node.operands.map(rewriteNode);
    return node;
  };
  const rewrite = (statement: Statement): Statement[] => {
    if (statement.kind === 'break')
      return uses.blocks.has(statement.target) ? [statement] : [...leaving.map((make) => make()), statement];
    if ('body' in statement) statement.body = statement.body.flatMap(rewrite);
    else statement.node = rewriteNode(statement.node);
    if (statement.kind === 'if') {
      statement.consequent = statement.consequent.flatMap(rewrite);
      statement.alternate = statement.alternate.flatMap(rewrite);
    }
    if (statement.kind !== 'set' && statement.kind !== 'do') return [statement];
    const { node } = statement;
    if (node.operator === 'fail') return [...leaving.map((make) => make()), statement];
    const { copy, local } = (statement.kind === 'set' ? uses.find(get(statement.variable)) : uses.find(node)) ?? {};
    if (local === undefined) return [statement];
    return [
      { kind: 'set', variable: local, node: statement.kind === 'set' ? node : node.operands[1] },
      { kind: 'set', variable: copy as Variable, node: get(local) },
    ];
  };
  loop.body = loop.body.flatMap(rewrite);
  return before;
}

/** Returns the procedures that it adds. */
export function cacheGlobals(procedures: readonly Procedure[]): Procedure[] {
  const added: Procedure[] = [];
  const known = new Map<Procedure, Uses>();
  const usesOf = (callee: Procedure): Uses =>
    known.get(callee) ?? (known.set(callee, new Uses(callee.body)).get(callee) as Uses);
  const visit = (statements: readonly Statement[], procedure: Procedure): Statement[] =>
    statements.flatMap((statement) => {
      const before: Statement[] = [];
      if (statement.kind === 'loop') {
        const uses = new Uses(statement.body);
        const locations = cacheable(uses, usesOf);
        const chosen = locations.length <= MAX_CACHED ? locations : locations.filter(({ read }) => read.table);
        if (chosen.length > 0) before.push(...cacheIn(statement, uses, chosen, procedure, added));
      }
      if ('body' in statement) statement.body = visit(statement.body, procedure);
      if (statement.kind === 'if') {
        statement.consequent = visit(statement.consequent, procedure);
        statement.alternate = visit(statement.alternate, procedure);
      }
      return [...before, statement];
    });
  for (const procedure of procedures) procedure.body = visit(procedure.body, procedure);
  return added;
}
