// A module carries the functions of flatarena/math that it names, so that a bundle holds no others.
import { parse } from '@babel/parser';
import type * as t from '@babel/types';
import type { ModuleSyntax } from '../compile/syntax.js';
import { MATH_SOURCES } from './math-sources.js';
import { ModuleConverter } from './module-syntax.js';
import { isFunction, Scopes } from './scopes.js';

const known = new Map<string, ModuleSyntax>();

function syntaxOf(name: string): ModuleSyntax {
  const scopes = new Scopes(parse(MATH_SOURCES[name]).program);
  const converter = new ModuleConverter(scopes, () => ({ line: 0, column: -1 }));
  converter.functionOf(scopes.nodes.find(isFunction) as t.Function);
  return converter.syntax('flatarena/math');
}

function nameIn(node: t.Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'BinaryExpression' && node.type !== 'AssignmentExpression') return undefined;
  const isSquare = node.right.type === 'NumericLiteral' && node.right.value === 2;
  const isPowerOfTwo =
    [node.left, node.right].every(({ type }) => type === 'NumericLiteral') && isWholePowerOfTwo(node);
  return node.operator.startsWith('**') && !isSquare && !isPowerOfTwo ? 'pow' : undefined;
}

function isWholePowerOfTwo({ left, right }: t.BinaryExpression | t.AssignmentExpression): boolean {
  return (left as t.NumericLiteral).value === 2 && Number.isInteger((right as t.NumericLiteral).value);
}

export function mathsOf(scopes: Scopes): Record<string, ModuleSyntax> {
  const isOfConsole = (node: t.Node): boolean => {
    const parent = scopes.parentOf(node);
    return (
      parent?.type === 'MemberExpression' && parent.object.type === 'Identifier' && parent.object.name === 'console'
    );
  };
  const names = new Set(scopes.nodes.flatMap((node) => (isOfConsole(node) ? [] : (nameIn(node) ?? []))));
  const used = Object.keys(MATH_SOURCES).filter((name) => names.has(name));
  for (const name of used) if (!known.has(name)) known.set(name, syntaxOf(name));
  return Object.fromEntries(used.map((name) => [name, known.get(name) as ModuleSyntax]));
}
