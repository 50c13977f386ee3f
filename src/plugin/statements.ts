// From the parser's statements to those of compile/syntax.ts.
import type * as t from '@babel/types';
import type { Expression, Loop, Statement, VariableId } from '../compile/syntax.js';
import { type Converter, expressionOf, patternOf, unsupported } from './expressions.js';
import { isTypeOnly } from './scopes.js';

const NOTHING: Statement = ['block', [], []];

function variablesOf(converter: Converter, scope: t.Node): VariableId[] {
  return converter.scopes.declaredIn(scope).map((binding) => converter.variable(binding));
}

function functionsIn(converter: Converter, nodes: readonly t.Statement[]): Statement[] {
  return nodes.flatMap((node): Statement[] =>
    node.type === 'FunctionDeclaration' && node.id
      ? [['declare', converter.placeOf(node), patternOf(converter, node.id), converter.closure(node)]]
      : [],
  );
}

function statementsOf(converter: Converter, nodes: readonly t.Statement[]): Statement[] {
  return nodes.flatMap((node): Statement[] => {
    if (node.type === 'FunctionDeclaration' || isTypeOnly(node)) return [];
    if (node.type !== 'VariableDeclaration') return [statementOf(converter, node)];
    if (node.kind.endsWith('using')) return [unsupported(converter, node, node.kind)];
    return node.declarations.flatMap((declarator): Statement[] => {
      const [place, target] = [converter.placeOf(declarator), patternOf(converter, declarator.id)];
      const value = declarator.init ? expressionOf(converter, declarator.init) : (['undefined'] as const);
      if (node.kind !== 'var') return [['declare', place, target, value]];
      return declarator.init ? [['expression', place, ['assign', place, '', target, value]]] : [];
    });
  });
}

/** Recognises `for (let i = 0; i < end; i++)` where nothing else assigns to `i`. */
function counterOf(converter: Converter, node: t.ForStatement): Loop[7] {
  const { scopes } = converter;
  const { init, test, update } = node;
  if (init?.type !== 'VariableDeclaration' || init.kind !== 'let' || test?.type !== 'BinaryExpression') return null;
  const counter = update?.type === 'UpdateExpression' && update.operator === '++' ? update.argument : undefined;
  if (counter?.type !== 'Identifier' || test.operator !== '<') return null;
  const isCounter = (each: t.Node): boolean => each.type === 'Identifier' && each.name === counter.name;
  const start = init.declarations.find(({ id }) => isCounter(id))?.init;
  const binding = scopes.lookUp(counter.name, counter);
  if (start?.type !== 'NumericLiteral' || !isCounter(test.left) || binding.assignments > 1) return null;
  return [converter.variable(binding), start.value, expressionOf(converter, test.right)];
}

export function statementOf(converter: Converter, node: t.Statement, labels: readonly string[] = []): Statement {
  const place = converter.placeOf(node);
  const of = (inner: t.Statement): Statement => statementOf(converter, inner);
  const optional = (inner: t.Node | null | undefined, fallback: Expression): Expression =>
    inner ? expressionOf(converter, inner) : fallback;
  switch (node.type) {
    case 'EmptyStatement':
    case 'DebuggerStatement':
      return NOTHING;
    case 'ExpressionStatement':
      return ['expression', place, expressionOf(converter, node.expression)];
    case 'VariableDeclaration':
      return ['block', [], statementsOf(converter, [node])];
    case 'BlockStatement':
      return [
        'block',
        variablesOf(converter, node),
        [...functionsIn(converter, node.body), ...statementsOf(converter, node.body)],
      ];
    case 'IfStatement':
      return [
        'if',
        place,
        expressionOf(converter, node.test),
        of(node.consequent),
        node.alternate ? of(node.alternate) : null,
      ];
    case 'SwitchStatement': {
      const cases = node.cases.map(({ consequent, test }) => {
        const body = statementsOf(converter, consequent);
        return test ? ([body, expressionOf(converter, test)] as const) : ([body] as const);
      });
      const functions = functionsIn(
        converter,
        node.cases.flatMap(({ consequent }) => consequent),
      );
      return [
        'block',
        variablesOf(converter, node),
        [...functions, ['switch', place, expressionOf(converter, node.discriminant), cases]],
      ];
    }
    case 'WhileStatement':
      return ['loop', place, labels, expressionOf(converter, node.test), of(node.body), null, true, null];
    case 'DoWhileStatement':
      return ['loop', place, labels, true, of(node.body), null, expressionOf(converter, node.test), null];
    case 'ForStatement': {
      const { body, init, test, update } = node;
      const start: Statement[] =
        init?.type === 'VariableDeclaration'
          ? statementsOf(converter, [init])
          : [['expression', place, optional(init, null)]];
      const loop: Loop = [
        'loop',
        place,
        labels,
        optional(test, true),
        of(body),
        optional(update, null),
        true,
        counterOf(converter, node),
      ];
      return ['block', variablesOf(converter, node), [...start, loop]];
    }
    case 'ForOfStatement': {
      const target = patternOf(
        converter,
        node.left.type === 'VariableDeclaration' ? node.left.declarations[0].id : node.left,
      );
      return [
        'forOf',
        place,
        labels,
        variablesOf(converter, node),
        target,
        expressionOf(converter, node.right),
        of(node.body),
      ];
    }
    case 'LabeledStatement':
      return ['labelled', node.label.name, statementOf(converter, node.body, [...labels, node.label.name])];
    case 'BreakStatement':
    case 'ContinueStatement':
      return [node.type === 'BreakStatement' ? 'break' : 'continue', node.label?.name ?? null];
    case 'ReturnStatement':
    case 'ThrowStatement':
      return [node.type === 'ReturnStatement' ? 'return' : 'throw', place, optional(node.argument, ['undefined'])];
    default:
      return unsupported(converter, node);
  }
}
