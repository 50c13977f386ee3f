// From the parser's expressions and patterns to those of compile/syntax.ts.
import type * as t from '@babel/types';
import type { Argument, Expression, Key, Member, Pattern, Place, VariableId } from '../compile/syntax.js';
import { type Binding, type Scopes, withoutTypes } from './scopes.js';

export type Use = 'call' | 'read' | 'write';

export interface Converter {
  readonly scopes: Scopes;
  /** Expressions whose value a variable holds already. */
  readonly replaced: Map<t.Node, Expression>;
  placeOf(node: t.Node): Place;
  /** These two also note the use. */
  variable(binding: Binding): VariableId;
  property(name: string, use: Use): void;
  closure(node: t.Function): Expression;
}

type Keyed = t.Node & { readonly key: t.Node; readonly computed?: boolean };
type Access = t.MemberExpression | t.OptionalMemberExpression;
type Link = t.OptionalMemberExpression | t.OptionalCallExpression;

const OUTSIDE = 'do this outside the compiled function';

/** What to call a construct that does not compile, and the way out. */
const REFUSED: Readonly<Record<string, readonly [string, string]>> = {
  AwaitExpression: ['await', OUTSIDE],
  BigIntLiteral: ['a bigint', 'use numbers, and asNumber(u64) for a field'],
  ClassDeclaration: ['a class that is declared within the call', 'declare it outside the compiled function'],
  ClassExpression: ['a class that is declared within the call', 'declare it outside the compiled function'],
  ForInStatement: ['for…in', 'use for…of on an array'],
  RegExpLiteral: ['a regular expression', OUTSIDE],
  TaggedTemplateExpression: ['a tagged template', OUTSIDE],
  TryStatement: ['try', 'put it around the call of the compiled function'],
  TSEnumDeclaration: ['an enum that is declared within the call', 'declare it outside the compiled function'],
};

export function unsupported(
  converter: Converter,
  node: t.Node,
  construct = REFUSED[node.type]?.[0] ?? `this syntax (${node.type})`,
  wayOut = REFUSED[node.type]?.[1] ?? OUTSIDE,
): readonly ['unsupported', Place, string, string] {
  return ['unsupported', converter.placeOf(node), construct, wayOut];
}

function nameOf(key: t.Node, isComputed = false): string | undefined {
  if (key.type === 'StringLiteral' || key.type === 'NumericLiteral') return String(key.value);
  if (key.type === 'PrivateName') return `#${key.id.name}`;
  return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}

/** Undefined for a key that is computed. */
export const nameOfKey = ({ computed, key }: Keyed): string | undefined => nameOf(key, computed);

export function keyOf(converter: Converter, { computed, key }: Pick<Keyed, 'key' | 'computed'>, use: Use): Key {
  const name = nameOf(key, computed);
  if (name === undefined || key.type === 'NumericLiteral') return expressionOf(converter, key);
  if (key.type === 'PrivateName') return ['private', converter.variable(converter.scopes.lookUp(name, key))];
  converter.property(name, use);
  return name;
}

function self(converter: Converter, node: t.Node): Expression {
  const binding = converter.scopes.implicit('this', node);
  return binding.scope.type === 'Program' ? ['undefined'] : ['variable', converter.variable(binding)];
}

function accessOf(converter: Converter, node: Access, use: Use): Expression {
  const { scopes } = converter;
  const { computed, object, property } = node;
  const place = converter.placeOf(property);
  // Reading a namespace's member by name leaves a bundler free to drop the others.
  if (object.type === 'Identifier' && !computed && scopes.lookUp(object.name, object).declaration === 'namespace')
    return [
      'variable',
      converter.variable(scopes.declare(scopes.program, `${object.name}.${nameOf(property)}`, 'import')),
    ];
  const key = keyOf(converter, { key: property, computed }, use);
  if (object.type === 'Super') return ['super', place, self(converter, node), key];
  return ['member', place, expressionOf(converter, object), key];
}

const isAccess = (node: t.Node): node is Access => /^(Optional)?MemberExpression$/.test(node.type);
const isLink = (node: t.Node): node is Link => /^Optional(Member|Call)Expression$/.test(node.type);
const baseOf = (link: Link): t.Node => ('object' in link ? link.object : link.callee);

/** `a?.b.c` becomes `t = a, t == null ? undefined : t.b.c`. */
function chainOf(converter: Converter, node: Link): Expression {
  const links: Link[] = [];
  for (let link: t.Node = node; isLink(link); link = withoutTypes(baseOf(link))) links.unshift(link);
  const from = (index: number): Expression => {
    if (index === links.length) return plainExpressionOf(converter, node);
    const [link, place] = [links[index], converter.placeOf(links[index])];
    const base = withoutTypes(baseOf(link));
    const bound = (kept: t.Node, rest: () => Expression): Expression => {
      const value = plainExpressionOf(converter, kept);
      const id = converter.variable(converter.scopes.declare(link, `?.${kept.type}${kept.end}`, 'let'));
      converter.replaced.set(kept, ['variable', id]);
      const body = rest();
      converter.replaced.delete(kept);
      return ['bind', id, value, body];
    };
    const tested = (): Expression =>
      bound(base, () => [
        'conditional',
        ['binary', place, '==', plainExpressionOf(converter, base), null],
        ['undefined'],
        from(index + 1),
      ]);
    if (!link.optional) return from(index + 1);
    // A method keeps its object.
    const hasObject = link.type === 'OptionalCallExpression' && isAccess(base) && base.object.type !== 'Super';
    return hasObject ? bound(withoutTypes(base.object), tested) : tested();
  };
  return from(0);
}

function argumentsOf(converter: Converter, nodes: readonly (t.Node | null)[]): Argument[] {
  return nodes.map((node) => {
    if (node === null) return ['undefined'];
    return node.type === 'SpreadElement'
      ? ['spread', expressionOf(converter, node.argument)]
      : expressionOf(converter, node);
  });
}

function callOf(converter: Converter, node: t.CallExpression | t.OptionalCallExpression): Expression {
  const callee = withoutTypes(node.callee);
  const values = argumentsOf(converter, node.arguments);
  // tsx, which may have run first, wraps each function to keep its name.
  if (callee.type === 'Identifier' && callee.name === '__name') return values[0] as Expression;
  if (callee.type === 'Super') return ['superCall', converter.placeOf(node), values];
  if (!isAccess(callee)) return ['call', converter.placeOf(node), expressionOf(converter, callee), values];
  const bound = converter.replaced.get(callee);
  if (bound !== undefined) {
    const receiver =
      callee.object.type === 'Super' ? self(converter, callee) : plainExpressionOf(converter, callee.object);
    return ['call', converter.placeOf(callee.property), bound, values, receiver];
  }
  return ['call', converter.placeOf(callee.property), accessOf(converter, callee, 'call'), values];
}

function objectOf(converter: Converter, node: t.ObjectExpression): Expression {
  const special = node.properties.find((each) =>
    each.type === 'ObjectMethod'
      ? each.kind !== 'method'
      : each.type === 'ObjectProperty' && nameOfKey(each) === '__proto__',
  );
  if (special !== undefined)
    return unsupported(
      converter,
      special,
      'an accessor or __proto__ in an object that is made within the call',
      'use a class',
    );
  const entries = node.properties.map((each) => {
    if (each.type === 'SpreadElement') return [expressionOf(converter, each.argument)] as const;
    const value = each.type === 'ObjectMethod' ? converter.closure(each) : expressionOf(converter, each.value);
    return [nameOfKey(each) ?? expressionOf(converter, each.key), value] as const;
  });
  return ['object', converter.placeOf(node), entries];
}

function plainExpressionOf(converter: Converter, wrapped: t.Node): Expression {
  const node = withoutTypes(wrapped);
  const replaced = converter.replaced.get(node);
  if (replaced !== undefined) return replaced;
  const place = converter.placeOf(node);
  const of = (inner: t.Node): Expression => expressionOf(converter, inner);
  switch (node.type) {
    case 'NumericLiteral':
      // JSON has no Infinity.
      return Number.isFinite(node.value) ? node.value : ['binary', place, '/', 1, 0];
    case 'StringLiteral':
    case 'BooleanLiteral':
      return node.value;
    case 'NullLiteral':
      return null;
    case 'TemplateLiteral': {
      const parts = node.quasis.flatMap(({ tail, value }, index) => [
        value.cooked ?? '',
        ...(tail ? [] : [of(node.expressions[index])]),
      ]);
      return ['template', place, parts];
    }
    case 'Identifier': {
      const { scopes } = converter;
      const binding = node.name === 'arguments' ? scopes.implicit('arguments', node) : scopes.lookUp(node.name, node);
      return binding.name === 'undefined' && binding.declaration === 'global'
        ? ['undefined']
        : ['variable', converter.variable(binding)];
    }
    case 'ThisExpression':
      return self(converter, node);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return converter.closure(node);
    case 'ArrayExpression':
      return ['array', place, argumentsOf(converter, node.elements)];
    case 'ObjectExpression':
      return objectOf(converter, node);
    case 'UnaryExpression':
      if (node.operator === 'delete') return unsupported(converter, node, 'delete', OUTSIDE);
      return ['unary', place, node.operator, of(node.argument)];
    case 'BinaryExpression':
      if (node.operator === 'in')
        return unsupported(converter, node, 'the operator in', 'test a field, or use instanceof');
      return ['binary', place, node.operator, of(node.left), of(node.right)];
    case 'LogicalExpression':
      return ['logical', place, node.operator, of(node.left), of(node.right)];
    case 'ConditionalExpression':
      return ['conditional', of(node.test), of(node.consequent), of(node.alternate)];
    case 'SequenceExpression':
      return ['sequence', node.expressions.map(of)];
    case 'AssignmentExpression':
      return ['assign', place, node.operator.slice(0, -1), patternOf(converter, node.left), of(node.right)];
    case 'UpdateExpression':
      return ['update', place, node.operator[0], patternOf(converter, node.argument), node.prefix];
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return accessOf(converter, node, 'read');
    case 'CallExpression':
    case 'OptionalCallExpression':
      return callOf(converter, node);
    case 'NewExpression':
      return ['new', place, of(node.callee), argumentsOf(converter, node.arguments)];
    default:
      return unsupported(converter, node);
  }
}

export function expressionOf(converter: Converter, wrapped: t.Node): Expression {
  const node = withoutTypes(wrapped);
  const outer = converter.scopes.around(node, (each) => withoutTypes(each) === each);
  const isChain = isLink(node) && !(isLink(outer) && withoutTypes(baseOf(outer)) === node);
  return isChain ? chainOf(converter, node) : plainExpressionOf(converter, node);
}

export function patternOf(converter: Converter, wrapped: t.Node): Pattern {
  const node = withoutTypes(wrapped);
  const place = converter.placeOf(node);
  const of = (inner: t.Node): Pattern => patternOf(converter, inner);
  switch (node.type) {
    case 'Identifier':
      return ['variable', converter.variable(converter.scopes.lookUp(node.name, node))];
    case 'MemberExpression':
      if (node.object.type === 'Super')
        return unsupported(converter, node, 'an assignment through super', 'assign to this');
      return accessOf(converter, node, 'write') as Member;
    case 'AssignmentPattern':
      return ['default', of(node.left), expressionOf(converter, node.right)];
    case 'TSParameterProperty':
      return of(node.parameter);
    case 'RestElement':
      return of(node.argument);
    case 'ArrayPattern': {
      const elements = node.elements.map((element) => element && of(element));
      const rest = node.elements.at(-1)?.type === 'RestElement' ? (elements.pop() as Pattern) : null;
      return ['elements', place, elements, rest];
    }
    case 'ObjectPattern': {
      const properties = node.properties.filter((each) => each.type === 'ObjectProperty');
      if (properties.length < node.properties.length)
        return unsupported(converter, node, 'the rest of an object', 'name each property');
      return [
        'properties',
        place,
        properties.map((each) => [keyOf(converter, each, 'read') as Expression, of(each.value)]),
      ];
    }
    default:
      return unsupported(converter, node);
  }
}
