// A live number may hold a fraction when a call starts, so no range can be inferred for it, even if it is an index. A
// loop that uses such numbers as integers is therefore written twice, and a test before it takes the quick version.
// So is the whole function, if it uses its arguments as integers.
import { type Block, type Node, type Procedure, type Statement, Variable, walk, walkNodes } from '../ir/ir.js';
import { allOf, apply, copyOf, get } from '../ir/nodes.js';

/** In statements. A longer function is not written twice. */
const MAX_DOUBLED = 20_000;

export const OF_INTEGERS: ReadonlySet<string> = /* @__PURE__ */ new Set([
  'toIndex',
  'isWhole',
  'bitAnd',
  'bitXor',
  'shiftLeft',
  'shiftRight',
  'shiftRightUnsigned',
  'imul',
]);

const versioned = /* @__PURE__ */ new WeakSet<Statement>();

function copyLoop(loop: Block, variables: Map<Variable, Variable>): Statement {
  const blocks = new Map<Block, Block>();
  const variableFor = (variable: Variable): Variable => {
    if (variable.owner === undefined || variable.depth < loop.depth) return variables.get(variable) ?? variable;
    if (!variables.has(variable))
      variables.set(variable, new Variable(variable.owner, variable.depth, variable.isTemporary));
    return variables.get(variable) as Variable;
  };
  const copyNode = (original: Node): Node => {
    const copy = copyOf(original);
    walkNodes(copy, (node) => (node.variable &&= variableFor(node.variable)));
    return copy;
  };
  const copy = (statement: Statement): Statement => {
    switch (statement.kind) {
      case 'break':
        return { kind: 'break', target: blocks.get(statement.target) ?? statement.target };
      case 'do':
        return { kind: 'do', node: copyNode(statement.node) };
      case 'set':
        return { kind: 'set', variable: variableFor(statement.variable), node: copyNode(statement.node) };
      case 'if':
        return {
          kind: 'if',
          node: copyNode(statement.node),
          consequent: statement.consequent.map(copy),
          alternate: statement.alternate.map(copy),
        };
      default: {
        const block = { ...statement };
        blocks.set(statement, block);
        block.body = statement.body.map(copy);
        return block;
      }
    }
  };
  return copy(loop);
}

function inTwoVersions(loop: Block, locals: readonly Variable[], owner: Procedure | undefined): Statement {
  const integers = new Map(locals.map((local) => [local, new Variable(owner, local.depth)]));
  const indexOf = (local: Variable): Node => apply('toIndex', get(local));
  // The test of the sign keeps out −0 too.
  const isInteger = (local: Variable): Node =>
    allOf(apply('isIndex', indexOf(local), get(local)), apply('atMost', 0, apply('highWord', get(local))));
  const start = [...integers].map(([local, variable]): Statement => ({ kind: 'set', variable, node: indexOf(local) }));
  return {
    kind: 'if',
    node: allOf(...locals.map(isInteger)),
    consequent: [...start, copyLoop(loop, integers)],
    alternate: [loop],
  };
}

/** `locals` are the loop's own copies of globals. */
export function withIntegerVersion(loop: Block, locals: readonly Variable[]): Statement {
  if (locals.length === 0) return loop;
  // A loop within it may have two versions already, and would then have four.
  let hasVersions = false;
  walk(loop.body, (statement) => (hasVersions ||= versioned.has(statement)));
  if (hasVersions) return loop;
  versioned.add(loop);
  return inTwoVersions(loop, locals, locals[0].owner);
}

/** The variables whose values are used as integers, as they are or after sums and copies. */
function integersIn(statements: readonly Statement[]): { integers: Set<Variable>; count: number } {
  const [uses, values] = [[] as Node[], new Map<Variable, Node[]>()];
  let count = 0;
  walk(statements, (statement) => {
    count++;
    if ('node' in statement)
      walkNodes(statement.node, (node) => OF_INTEGERS.has(node.operator) && uses.push(node.operands[0]));
    if (statement.kind === 'set')
      values.set(statement.variable, [...(values.get(statement.variable) ?? []), statement.node]);
  });
  const integers = new Set<Variable>();
  for (const { operands, operator, variable } of uses) {
    if (/^(add|subtract|select|min|max)$/.test(operator)) uses.push(...operands);
    if (variable === undefined || integers.has(variable)) continue;
    integers.add(variable);
    uses.push(...(values.get(variable) ?? []));
  }
  return { integers, count };
}

export function versionByArguments(entry: Procedure, parameters: readonly Variable[]): void {
  if (parameters.length === 0) return;
  const { count, integers } = integersIn(entry.body);
  const chosen = parameters.filter((parameter) => integers.has(parameter));
  if (chosen.length === 0 || count > MAX_DOUBLED) return;
  entry.body = [inTwoVersions({ kind: 'block', body: entry.body, depth: 0, isTarget: false }, chosen, entry)];
}
