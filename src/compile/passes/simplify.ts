// Uses the ranges: drops the checks that cannot fail and the code that cannot run, and then what nothing reads.
import { type Node, type Procedure, type Statement, walkNodes } from '../ir/ir.js';
import { constant } from '../ir/nodes.js';
import { OPERATORS } from '../ir/operators.js';
import { ANY, exactly, intersection, onlyValue, union } from '../ir/ranges.js';

function folded(node: Node): Node {
  const value = onlyValue(node.range);
  if (value !== undefined) return node.operator === 'constant' ? node : constant(value);
  const [first, second, third] = (node.operands = node.operands.map(folded));
  if (node.operator === 'select' && first.operator === 'constant') return first.value ? second : third;
  // A constant that did not decide the test leaves it to the other operand.
  if (node.operator === 'and' || node.operator === 'or') {
    if (first.operator === 'constant') return second;
    if (second.operator === 'constant') return first;
  }
  if (node.variable !== undefined) node.variable.reads++;
  return node;
}

/** Adds to `kept` the statements that can run. Returns whether the end can be reached. */
function prune(statements: readonly Statement[], kept: Statement[]): boolean {
  for (const statement of statements) {
    if (statement.kind === 'break') {
      statement.target.isTarget = true;
      kept.push(statement);
      return false;
    }
    if ('body' in statement) {
      const body: Statement[] = [];
      statement.isTarget = false;
      const ends = prune(statement.body, body) && statement.kind === 'block';
      statement.body = body;
      if (statement.isTarget || statement.kind === 'loop') kept.push(statement);
      else for (const inner of body) kept.push(inner);
      if (!ends && !statement.isTarget) return false;
      continue;
    }
    const node = (statement.node = folded(statement.node));
    if (statement.kind === 'if' && node.operator === 'constant') {
      if (!prune(node.value ? statement.consequent : statement.alternate, kept)) return false;
      continue;
    }
    kept.push(statement);
    if (statement.kind === 'if') {
      const { alternate, consequent } = statement;
      const ends = [prune(consequent, (statement.consequent = [])), prune(alternate, (statement.alternate = []))];
      if (!ends.includes(true)) return false;
    } else if (statement.kind === 'set' && statement.variable.owner !== undefined) {
      statement.variable.range = union(statement.variable.range, node.range);
    } else if (node.operator === 'fail') return false;
  }
  return true;
}

function forget({ variable }: Node): void {
  if (variable !== undefined) variable.reads--;
}

/** A loop's start allows for more than its variables are ever given. */
function tighten(node: Node): void {
  if (node.variable === undefined) return;
  const given = (node.variable.range ??= exactly(0));
  node.range = intersection(node.range, given) ?? given;
}

/** Goes backwards, so that a chain of unread variables goes in one pass. */
function withoutUnread(statements: Statement[]): Statement[] {
  const isNeeded = (statement: Statement): boolean => {
    if ('body' in statement) statement.body = withoutUnread(statement.body);
    if (!('node' in statement)) return true;
    let hasEffect = statement.kind !== 'set' || statement.variable.owner === undefined || statement.variable.reads > 0;
    hasEffect ||= OPERATORS[statement.node.operator].isOpaque === true;
    if (statement.kind === 'if') {
      statement.alternate = withoutUnread(statement.alternate);
      statement.consequent = withoutUnread(statement.consequent);
      hasEffect = statement.consequent.length + statement.alternate.length > 0;
    }
    walkNodes(statement.node, hasEffect ? tighten : forget);
    return hasEffect;
  };
  return statements.reverse().filter(isNeeded).reverse();
}

export function simplify(procedure: Procedure): void {
  const { body, parameters, result } = procedure;
  for (const parameter of parameters) parameter.range = ANY;
  if (result !== undefined) result.reads++;
  const kept: Statement[] = [];
  prune(body, kept);
  procedure.body = withoutUnread(kept);
}
