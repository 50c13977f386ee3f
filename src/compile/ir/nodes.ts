// Makes expressions, and works out at once those of constants.
import { type Kind, sizeOfKind } from '../../kernels/numbers.js';
import { Node, type Variable } from './ir.js';
import { OPERATORS, type OperatorName } from './operators.js';
import { exactly } from './ranges.js';

export type Operand = Node | number;

export function constant(value: number): Node {
  const node = new Node('constant', [], value);
  node.range = exactly(value);
  return node;
}

export const get = (variable: Variable): Node => new Node('get', [], 0, variable);
export const isConstant = (node: Node): boolean => node.operator === 'constant';
export const nodeOf = (operand: Operand): Node => (typeof operand === 'number' ? constant(operand) : operand);

export function apply(operator: OperatorName, ...operands: Operand[]): Node {
  const nodes = operands.map(nodeOf);
  const { fold } = OPERATORS[operator];
  if (fold !== undefined && nodes.every(isConstant)) return constant(Number(fold(...nodes.map(({ value }) => value))));
  const [first, second, third] = nodes;
  if (operator === 'select' && isConstant(first)) return first.value ? second : third;
  if (operator === 'and' || operator === 'or') {
    const [known, other] = isConstant(first) ? [first, second] : [second, first];
    if (isConstant(known)) return known.value === Number(operator === 'and') ? other : known;
  }
  return new Node(operator, nodes);
}

/** For the operators that have a `value`. */
export function applyWith(operator: OperatorName, value: number, ...operands: Operand[]): Node {
  return new Node(operator, operands.map(nodeOf), value);
}

/** `base + index * scale`, for integers. */
export function scaled(base: Operand, index: Node, scale: number): Node {
  const [start, product] = [nodeOf(base), scale === 1 ? index : apply('multiply', index, scale)];
  if (isConstant(start) && start.value === 0) return product;
  return isConstant(product) && product.value === 0 ? start : apply('add', start, product);
}

export const allOf = (...tests: Node[]): Node => tests.reduce((all, test) => apply('and', all, test));
export const clamped = (number: Operand, least: Operand, most: Operand): Node =>
  apply('bitOr', apply('min', apply('max', number, least), most), 0);
export const isWhole = (number: Node): Node => apply('isWhole', number);

/** What a load gives once `node` has been stored as this kind of integer. */
export function narrowed(node: Node, kind: Kind): Node {
  const unused = 32 - 8 * sizeOfKind(kind);
  return apply(kind % 2 === 1 ? 'shiftRight' : 'shiftRightUnsigned', apply('shiftLeft', node, unused), unused);
}

export function copyOf({ callee, operands, operator, range, table, value, variable }: Node): Node {
  const copy = new Node(operator, operands.map(copyOf), value, variable, table, callee);
  copy.range = range;
  return copy;
}
