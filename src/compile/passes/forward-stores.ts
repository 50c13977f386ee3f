// Within a run of statements, reads an integer from a local if it has just been loaded or stored, and drops a store that
// the next one overwrites unseen. Bit fields gain the most, since each write of one loads and stores its whole unit.
import { Kind, sizeOfKind } from '../../kernels/numbers.js';
import { type Node, type Procedure, type Statement, Variable } from '../ir/ir.js';
import { apply, get, narrowed } from '../ir/nodes.js';
import { OPERATORS } from '../ir/operators.js';

/** Bounds the search for each access. */
const MAX_KNOWN = 16;

interface Known {
  /** The load or the store. */
  readonly access: Node;
  readonly value: Variable;
  /** The store, for as long as nothing can have seen what it wrote. */
  unseen?: Statement;
}

const baseOf = (access: Node): Variable | undefined => access.operands[0].variable;
const offsetOf = (access: Node): number => access.operands[1].value;
const isSame = (a: Node, b: Node): boolean =>
  baseOf(a) === baseOf(b) && offsetOf(a) === offsetOf(b) && a.value === b.value;
const isTracked = (access: Node): boolean =>
  baseOf(access)?.owner !== undefined && access.value % Kind.BigEndian < Kind.F32;

function mayOverlap(a: Node, b: Node): boolean {
  const distance = offsetOf(b) - offsetOf(a);
  return baseOf(a) !== baseOf(b) || (distance < sizeOfKind(a.value) && -distance < sizeOfKind(b.value));
}

function leavesAtOnce(statements: readonly Statement[]): boolean {
  const last = statements.at(-1);
  return last?.kind === 'break' || (last?.kind === 'do' && last.node.operator === 'fail');
}

function forwarded(statements: readonly Statement[], procedure: Procedure): Statement[] {
  const result = new Set<Statement>();
  let known: Known[] = [];
  const kept = (node: Node): Variable => {
    // It does not outlive its turn of any loop.
    const variable = new Variable(procedure, Infinity, true);
    result.add({ kind: 'set', variable, node });
    return variable;
  };
  const reveal = (isSeen: (access: Node) => boolean): void => {
    for (const each of known) if (isSeen(each.access)) each.unseen = undefined;
  };
  // A load that is evaluated only on some condition may have no valid address otherwise.
  const rewrite = (node: Node, isCertain: boolean): Node => {
    const isLazy = node.operator === 'select' || node.operator === 'and' || node.operator === 'or';
    if (node.operands.length > 0)
      node.operands = node.operands.map((operand) => rewrite(operand, isCertain && !isLazy));
    if (node.operator !== 'load') return node;
    const found = known.find(({ access }) => isSame(access, node));
    if (found !== undefined) return get(found.value);
    reveal((access) => mayOverlap(access, node));
    return isCertain && isTracked(node) ? get(known[known.push({ access: node, value: kept(node) }) - 1].value) : node;
  };
  for (const statement of statements) {
    known = known.slice(-MAX_KNOWN);
    if ('body' in statement) {
      statement.body = forwarded(statement.body, procedure);
      if (statement.body.length > 0) known = [];
    } else if (statement.kind !== 'break') {
      const node = (statement.node = rewrite(statement.node, true));
      if (statement.kind === 'if') {
        statement.consequent = forwarded(statement.consequent, procedure);
        statement.alternate = forwarded(statement.alternate, procedure);
        reveal(() => true);
        if (statement.alternate.length > 0 || !leavesAtOnce(statement.consequent)) known = [];
      } else if (OPERATORS[node.operator].isOpaque) known = [];
      else if (statement.kind === 'set') known = known.filter(({ access }) => baseOf(access) !== statement.variable);
      else if (node.operator !== 'store') known = [];
      else {
        result.delete(known.find(({ access }) => isSame(access, node))?.unseen as Statement);
        known = known.filter(({ access }) => !mayOverlap(access, node));
        if (isTracked(node)) {
          node.operands[2] = get(kept(apply('bitOr', node.operands[2], 0)));
          known.push({
            access: node,
            value: kept(narrowed(get(node.operands[2].variable as Variable), node.value)),
            unseen: statement,
          });
        }
      }
    }
    result.add(statement);
  }
  return [...result];
}

export function forwardStores(procedure: Procedure): void {
  procedure.body = forwarded(procedure.body, procedure);
}
