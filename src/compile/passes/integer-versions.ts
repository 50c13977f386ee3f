// A live number may hold a fraction when a call starts, so no range can be inferred for it, even if it is an index. A
// loop that uses such numbers as integers is therefore written twice, and a test before it takes the quick version.
import { type Block, type Node, type Statement, Variable, walk, walkNodes } from '../ir/ir.js';
import { allOf, apply, copyOf, get } from '../ir/nodes.js';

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

/** `locals` are the loop's own copies of globals. */
export function withIntegerVersion(loop: Block, locals: readonly Variable[]): Statement {
  if (locals.length === 0) return loop;
  // A loop within it may have two versions already, and would then have four.
  let hasVersions = false;
  walk(loop.body, (statement) => (hasVersions ||= versioned.has(statement)));
  if (hasVersions) return loop;
  versioned.add(loop);
  const integers = new Map(locals.map((local) => [local, new Variable(local.owner, local.depth)]));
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
