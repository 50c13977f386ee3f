// Keeps globals in locals across a loop, where an engine can hold them in registers and ranges can be inferred for them.
// So too an entry of a table, such as a field of "the current voice", if the loop does not change the index. What the
// loop has written is put back on each way out of it, and all is read again after a call out.
import { type Block, Node, type Procedure, type Statement, type Table, Variable, walk, walkNodes } from '../ir/ir.js';
import { copyOf, get } from '../ir/nodes.js';
import { ANY } from '../ir/ranges.js';
import { OF_INTEGERS, withIntegerVersion } from './integer-versions.js';

/** With more, the locals would not fit the registers, and a loop's own inner loops are tried instead. */
const MAX_CACHED = 48;
/** Bounds the statements that put them back. */
const MAX_PUT_BACK = 2000;

/** A global, or the entry of a table at an index. */
interface Location {
  readonly globals: readonly Variable[];
  readonly read: Node;
  isRead: boolean;
  isWritten: boolean;
  /** Whether it is used as only an integer would be. */
  seemsInteger: boolean;
  local?: Variable;
}

/** The statements that this pass has added. They are no reason for an inner loop to keep the same global again. */
const added = /* @__PURE__ */ new WeakSet<Statement>();

const isCallOut = (statement: Statement): boolean => statement.kind === 'set' && statement.node.operator === 'host';

class Uses {
  readonly all: Location[] = [];
  readonly assigned = new Set<Variable | undefined>();
  readonly blocks = new Set<Statement>();
  readonly callees = new Set<Procedure>();
  /** The failures and breaks that leave these statements. */
  exits = 0;
  callsOut = 0;
  private readonly locations = new Map<Variable | Table, Map<Variable | Node | undefined, Location>>();

  constructor(statements: readonly Statement[]) {
    const [integers, values] = [[] as Node[], new Map<Variable | undefined, Node>()];
    const visit = (node: Node): void => {
      if (node.callee !== undefined) this.callees.add(node.callee);
      if (node.table !== undefined || node.variable !== undefined) this.note(node, node.operator === 'put');
      if (OF_INTEGERS.has(node.operator)) integers.push(node.operands[0]);
    };
    walk(statements, (statement) => {
      if (this.isExit(statement)) this.exits++;
      if ('body' in statement) this.blocks.add(statement);
      if (isCallOut(statement)) this.callsOut++;
      if (statement.kind === 'set') this.assigned.add(statement.variable);
      if (!('node' in statement) || added.has(statement)) return;
      walkNodes(statement.node, visit);
      if (statement.kind !== 'set') return;
      if (statement.variable.isTemporary) values.set(statement.variable, statement.node);
      if (statement.variable.owner === undefined) this.note(get(statement.variable), true);
    });
    for (let node of integers) {
      while (values.has(node.variable) || node.operator === 'add') node = values.get(node.variable) ?? node.operands[0];
      const location = this.find(node.table ?? node.variable, node.operands[0]);
      if (location !== undefined)
        location.seemsInteger = location.read.variable?.range === ANY || location.read.table?.range === ANY;
    }
  }

  isExit(statement: Statement): boolean {
    return statement.kind === 'break'
      ? !this.blocks.has(statement.target)
      : statement.kind === 'do' && statement.node.operator === 'fail';
  }

  find(key: Variable | Table | undefined, index?: Node): Location | undefined {
    return key && this.locations.get(key)?.get(index?.variable ?? index);
  }

  private note({ operands, table, variable }: Node, isWrite: boolean): void {
    if (variable?.owner !== undefined) return;
    const key = (table ?? variable) as Table | Variable;
    const index = operands[0];
    let location = this.find(key, index);
    if (location === undefined) {
      location = {
        globals: table?.entries.filter((entry) => typeof entry === 'object') ?? [key as Variable],
        read: table ? new Node('pick', [index], 0, undefined, table) : get(key as Variable),
        isRead: false,
        isWritten: false,
        seemsInteger: false,
      };
      this.all.push(location);
      this.locations.set(key, (this.locations.get(key) ?? new Map()).set(index?.variable ?? index, location));
    }
    location[isWrite ? 'isWritten' : 'isRead'] = true;
  }
}

/** The locations that nothing else in the loop can change or see. */
function cacheable(uses: Uses, usesOf: (callee: Procedure) => Uses): Location[] {
  const callees = new Set(uses.callees);
  for (const callee of callees) for (const further of usesOf(callee).callees) callees.add(further);
  const called = [...callees].map(usesOf);
  if (called.some(({ callsOut }) => callsOut > 0)) return [];
  const [seen, twice, written] = [new Set<Variable>(), new Set<Variable>(), new Set<Variable>()];
  for (const { globals, isWritten } of [uses, ...called].flatMap(({ all }) => all)) {
    for (const global of globals) if (seen.has(global)) twice.add(global);
    for (const global of globals) seen.add(global);
    if (isWritten) for (const global of globals) written.add(global);
  }
  const isFixed = ({ variable }: Node): boolean => variable?.owner !== undefined && !uses.assigned.has(variable);
  const alone = uses.all.filter(
    ({ globals, isRead, read }) =>
      isRead && read.operands.every(isFixed) && !globals.some((each) => twice.has(each) && written.has(each)),
  );
  const chosen = alone.length <= MAX_CACHED ? alone : alone.filter(({ read }) => read.table);
  // An error from a callee, whose own calls may overflow the stack, leaves by no exit of the loop's.
  const mayThrow = called.some((each) => each.exits > 0 || each.callees.size > 0);
  const count = chosen.filter(({ isWritten }) => isWritten).length;
  const canPutBack = !mayThrow && (uses.exits + uses.callsOut) * count <= MAX_PUT_BACK;
  return chosen.filter(({ isWritten }) => canPutBack || !isWritten);
}

function noted(statement: Statement): Statement {
  added.add(statement);
  return statement;
}

const readAnew = ({ local, read }: Location): Statement =>
  noted({ kind: 'set', variable: local as Variable, node: copyOf(read) });

function putBack({ local, read: { operands, table, variable } }: Location): Statement {
  const node = get(local as Variable);
  return noted(
    variable
      ? { kind: 'set', variable, node }
      : { kind: 'do', node: new Node('put', [copyOf(operands[0]), node], 0, undefined, table) },
  );
}

/** Rewrites a loop to use locals for these locations, and returns the statements that must come before it. */
function cacheIn(loop: Block, uses: Uses, locations: readonly Location[], procedure: Procedure): Statement[] {
  for (const location of locations) location.local = new Variable(procedure, loop.depth - 1);
  const before = locations.map(readAnew);
  const written = locations.filter(({ isWritten }) => isWritten);
  const rewriteNode = (node: Node): Node => {
    const local = node.operator === 'put' ? undefined : uses.find(node.table ?? node.variable, node.operands[0])?.local;
    if (local !== undefined) return get(local);
    if (node.operands.length > 0) node.operands = node.operands.map(rewriteNode);
    return node;
  };
  const rewrite = (statement: Statement): Statement | Statement[] => {
    if (added.has(statement)) return statement;
    rewriteWithin(statement, (statements) => statements.flatMap(rewrite));
    if ('node' in statement) statement.node = rewriteNode(statement.node);
    if (uses.isExit(statement)) return [...written.map(putBack), statement];
    if (isCallOut(statement)) return [...written.map(putBack), statement, ...locations.map(readAnew)];
    if (statement.kind !== 'set' && statement.kind !== 'do') return statement;
    const { node } = statement;
    const variable = (
      statement.kind === 'set' ? uses.find(statement.variable) : uses.find(node.table, node.operands[0])
    )?.local;
    return variable ? { kind: 'set', variable, node: statement.kind === 'set' ? node : node.operands[1] } : statement;
  };
  loop.body = loop.body.flatMap(rewrite);
  return before;
}

function rewriteWithin(statement: Statement, rewrite: (statements: Statement[]) => Statement[]): void {
  if ('body' in statement) statement.body = rewrite(statement.body);
  if (statement.kind !== 'if') return;
  statement.consequent = rewrite(statement.consequent);
  statement.alternate = rewrite(statement.alternate);
}

export function cacheGlobals(procedures: readonly Procedure[]): void {
  const known = new Map<Procedure, Uses>();
  const usesOf = (callee: Procedure): Uses =>
    known.get(callee) ?? (known.set(callee, new Uses(callee.body)).get(callee) as Uses);
  for (const procedure of procedures) {
    const visit = (statement: Statement): Statement | Statement[] => {
      const uses = statement.kind === 'loop' ? new Uses(statement.body) : undefined;
      const locations = uses ? cacheable(uses, usesOf) : [];
      const before = uses && locations.length > 0 ? cacheIn(statement as Block, uses, locations, procedure) : undefined;
      rewriteWithin(statement, (statements) => statements.flatMap(visit));
      if (before === undefined) return statement;
      const integers = locations.flatMap(({ local, seemsInteger }) => (seemsInteger && local) || []);
      return [...before, withIntegerVersion(statement as Block, integers)];
    };
    procedure.body = procedure.body.flatMap(visit);
  }
}
