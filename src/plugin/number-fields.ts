// A field that is declared with no value holds undefined until the constructor sets it. V8 then never stores a number
// in place there, and each fraction that compiled code writes back would be garbage. So such a field starts as 0,
// wherever no code could tell.
import type * as t from '@babel/types';
import type MagicString from 'magic-string';
import { nameOfKey } from './expressions.js';
import { childrenOf, isField, isFunction, withoutTypes } from './scopes.js';

/** Whether code may show the new object to anything, or skip what follows. An arrow in a field can do neither yet. */
function mayReveal(node: t.Node, isCalled: boolean): boolean {
  if (/^(ThisExpression|Super|ReturnStatement|Decorator)$/.test(node.type)) return true;
  return (isCalled || !isFunction(node)) && childrenOf(node).some((child) => mayReveal(child, isCalled));
}

const isSuperCall = (node: t.Node): boolean =>
  node.type === 'ExpressionStatement' &&
  node.expression.type === 'CallExpression' &&
  node.expression.callee.type === 'Super';

/** The fields that these statements set, in order, before anything can see them. */
function firstAssigned(statements: readonly t.Node[], declared: readonly unknown[]): string[] {
  const steps = statements
    .map((each) => (each.type === 'ExpressionStatement' ? each.expression : each))
    .flatMap((each): t.Node[] => (each.type === 'SequenceExpression' ? each.expressions : [each]));
  const names: string[] = [];
  for (const step of steps) {
    const { left, operator, right } = step as t.AssignmentExpression;
    const target = step.type === 'AssignmentExpression' && operator === '=' ? withoutTypes(left) : undefined;
    const isOwn = target?.type === 'MemberExpression' && target.object.type === 'ThisExpression';
    const name = isOwn ? nameOfKey({ ...target, key: target.property }) : undefined;
    if (
      step.type === 'CallExpression' &&
      step.callee.type === 'Super' &&
      !step.arguments.some((each) => mayReveal(each, true))
    )
      continue;
    // Any other name may be that of a setter.
    if (mayReveal(declared.includes(name) ? right : step, true)) break;
    if (name !== undefined) names.push(name);
  }
  return names;
}

export const identifierOf = ({ parameter }: t.TSParameterProperty): t.Identifier =>
  (parameter.type === 'Identifier' ? parameter : parameter.left) as t.Identifier;

/** Without a type, as in JavaScript, anything may be a number. */
function mayBeNumber({ typeAnnotation }: t.Identifier | t.ClassProperty): boolean {
  return typeAnnotation?.type !== 'TSTypeAnnotation' || typeAnnotation.typeAnnotation.type === 'TSNumberKeyword';
}

export function startFieldsAsNumbers(text: MagicString, node: t.Class, isTypeScript: boolean): void {
  const members = node.body.body;
  const init = members.find(
    (each): each is t.ClassMethod => each.type === 'ClassMethod' && each.kind === 'constructor',
  );
  const fields = members.filter((each): each is t.ClassProperty => isField(each) && !each.static && !each.declare);
  if (init === undefined || [...fields, ...init.params].some((each) => mayReveal(each, false))) return;
  const parameters = init.params.filter((each) => each.type === 'TSParameterProperty');
  const statements = init.body.body;
  const superCall = statements.find(isSuperCall);
  const assigned = firstAssigned(
    statements,
    fields.flatMap((field) => nameOfKey(field) ?? []),
  );
  const empty = fields.filter((field) => !field.value && assigned.includes(nameOfKey(field) as string));
  const isChanging = (each: t.ClassProperty | t.TSParameterProperty): boolean =>
    !each.readonly && mayBeNumber(each.type === 'TSParameterProperty' ? identifierOf(each) : each);
  if (
    ![...empty, ...parameters].some(isChanging) ||
    (node.superClass && parameters.length > 0 && superCall === undefined)
  )
    return;
  // Depending on its options, TypeScript makes a field where it is declared or where it is set. The order must stay.
  const publicNames = (list: readonly (string | undefined)[]): string =>
    [...new Set(list)].filter((name) => name?.[0] !== '#').join();
  const asSet = publicNames([...fields.filter(({ value }) => value).map(nameOfKey), ...assigned]);
  const asDeclared = publicNames([
    ...fields.filter((field) => field.value || empty.includes(field)).map(nameOfKey),
    ...assigned,
  ]);
  if (isTypeScript && asSet !== asDeclared) return;
  const start = (each: t.Identifier | t.ClassProperty): string => (mayBeNumber(each) ? '=0' : '=void 0');
  for (const field of empty) {
    const end = Number(field.end) - Number(text.original[Number(field.end) - 1] === ';');
    if (field.definite) text.remove(Number(field.key.end), Number(field.typeAnnotation?.start));
    text.appendLeft(end, `${start(field)};`);
  }
  for (const parameter of parameters) {
    const identifier = identifierOf(parameter);
    const { name } = identifier;
    text.remove(Number(parameter.start), Number(identifier.start));
    text.appendLeft(Number(node.body.start) + 1, `${name}${start(identifier)};`);
    text.appendLeft(Number(superCall?.end ?? Number(init.body.start) + 1), `;this.${name}=${name};`);
  }
}
