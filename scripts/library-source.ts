// Reads one module of the library for build-library.ts: what it declares, and a text of it that `compile` can take.
import { readFileSync } from 'node:fs';
import { parse } from '@babel/parser';
import type * as t from '@babel/types';
import MagicString from 'magic-string';
import type { ResultKind } from '../src/compile/syntax.js';
import { type Binding, childrenOf, Scopes } from '../src/plugin/scopes.js';

/** A function of the module's top level, or a method. */
export interface Declared {
  /** With its class, if it has one. */
  readonly name: string;
  readonly node: t.Function;
  /** An expression for it, in the module's scope. */
  readonly value: string;
}

const textOf = (code: string, node: t.Node): string => code.slice(Number(node.start), Number(node.end));
const within = (node: t.Node): t.Node[] => [node, ...childrenOf(node).flatMap(within)];
const nameOf = (node: t.Node | null | undefined): string => (node?.type === 'Identifier' ? node.name : '');

const topLevelOf = ({ body }: t.Program): t.Node[] =>
  body.map((node) => (node.type === 'ExportNamedDeclaration' && node.declaration ? node.declaration : node));

export const classesOf = (program: t.Program): t.ClassDeclaration[] =>
  topLevelOf(program).filter((node) => node.type === 'ClassDeclaration');

function methodsOf({ body, id }: t.ClassDeclaration): Declared[] {
  return body.body.flatMap((node): Declared[] => {
    if (node.type !== 'ClassMethod' || node.static || node.computed || node.kind === 'constructor') return [];
    const [prototype, key] = [`${nameOf(id)}.prototype`, nameOf(node.key)];
    const accessor = `Object.getOwnPropertyDescriptor(${prototype}, '${key}').${node.kind}`;
    const name = `${nameOf(id)}.${key}${node.kind === 'set' ? '=' : ''}`;
    return [{ name, node, value: node.kind === 'method' ? `${prototype}.${key}` : accessor }];
  });
}

export function declaredIn(program: t.Program): Declared[] {
  return topLevelOf(program).flatMap((node): Declared[] => {
    if (node.type === 'ClassDeclaration') return methodsOf(node);
    if (node.type === 'FunctionDeclaration') return [{ name: nameOf(node.id), node, value: nameOf(node.id) }];
    return (node.type === 'VariableDeclaration' ? node.declarations : []).flatMap(({ id, init }) => {
      const inner = init?.type === 'CallExpression' && nameOf(init.callee) === 'outOfLine' ? init.arguments[0] : init;
      return inner?.type === 'ArrowFunctionExpression' ? [{ name: nameOf(id), node: inner, value: nameOf(id) }] : [];
    });
  });
}

/** The names in the value of a top-level variable, such as a table of functions. */
export function namesInValueOf(program: t.Program, name: string): string[] {
  const declarators = topLevelOf(program).flatMap((node) =>
    node.type === 'VariableDeclaration' ? node.declarations : [],
  );
  const value = declarators.find(({ id }) => nameOf(id) === name)?.init;
  return value ? within(value).map(nameOf).filter(Boolean) : [];
}

/** What only the TypeScript says. */
export class Types {
  private readonly code: string;
  private readonly program: t.Program;

  constructor(file: string) {
    this.code = readFileSync(file, 'utf8');
    this.program = parse(this.code, { sourceType: 'module', plugins: ['typescript'] }).program;
  }

  /** The text of a function's parameters, and of its result's type. */
  signatureOf(name: string): { parameters: string; result: string } {
    const node = declaredIn(this.program).find((each) => each.name === name)?.node;
    const parameters = (node?.params ?? []).map((parameter) => textOf(this.code, parameter)).join();
    return { parameters, result: node?.returnType ? textOf(this.code, node.returnType).slice(2) : '' };
  }

  resultOf(name: string): ResultKind {
    const { result } = this.signatureOf(name);
    if (/^(number|Handle|Mark|(NoInfer<)?Offset<.*)$/.test(result)) return 'number';
    return result === 'boolean' || result === 'this' ? result : result === 'void' ? 'nothing' : 'other';
  }

  mutableFieldsOf(className: string): string[] {
    const members = classesOf(this.program).find(({ id }) => nameOf(id) === className)?.body.body ?? [];
    return members.flatMap((node) => (node.type === 'ClassProperty' && !node.readonly ? nameOf(node.key) : []));
  }
}

/** A `throw`, with the declarations just before it, which put its message together. */
function failuresIn(scopes: Scopes): t.Node[][] {
  return scopes.nodes
    .filter(
      (node) =>
        node.type === 'ThrowStatement' && scopes.around(node, ({ type }) => type === 'CatchClause') === scopes.program,
    )
    .map((node) => {
      const parent = scopes.parentOf(node);
      const before: t.Node[] =
        parent?.type === 'BlockStatement' ? parent.body.slice(0, parent.body.indexOf(node as t.Statement)) : [];
      return [...before.slice(before.findLastIndex(({ type }) => type !== 'VariableDeclaration') + 1), node];
    });
}

/** The names of the local variables that these statements take from before them. */
function localsOf(scopes: Scopes, statements: readonly t.Node[]): string[] {
  const isName = (node: t.Node): boolean => {
    const parent = scopes.parentOf(node) as t.MemberExpression & t.ObjectProperty;
    return parent.computed || (parent.property !== node && parent.key !== node);
  };
  const names = statements.flatMap(within).filter((node) => node.type === 'Identifier' && isName(node));
  const declared = statements.flatMap((node) =>
    node.type === 'VariableDeclaration' ? node.declarations.flatMap(({ id }) => within(id).map(nameOf)) : [],
  );
  const isOuter = ({ name, scope }: Binding): boolean =>
    scope !== scopes.program && Number(scope.start) < Number(statements[0].start) && !declared.includes(name);
  return [...new Set(names.map(nameOf).filter((name, at) => isOuter(scopes.lookUp(name, names[at]))))];
}

/**
 * Rewrites a module for `compile`. Each failure becomes a call of a function that JavaScript will run, and `throwers`
 * has those by name. An error leaves compiled code at once, so a `try` becomes its block and then its `finally`.
 */
export function simplified(code: string): { program: t.Program; throwers: Map<string, string> } {
  const scopes = new Scopes(parse(code, { sourceType: 'module' }).program);
  const text = new MagicString(code);
  const throwers = new Map<string, string>();
  for (const statements of failuresIn(scopes)) {
    const [start, end] = [Number(statements[0].start), Number(statements.at(-1)?.end)];
    const selves = statements.flatMap(within).filter(({ type }) => type === 'ThisExpression');
    const body = new MagicString(code);
    for (const self of selves) body.update(Number(self.start), Number(self.end), 'self');
    const [name, locals] = [`$${throwers.size}`, localsOf(scopes, statements)];
    const listWith = (self: string): string => [...locals, ...(selves.length > 0 ? [self] : [])].join();
    throwers.set(name, `(${listWith('self')}) => { ${body.slice(start, end)} }`);
    text.update(start, end, `${name}(${listWith('this')});`).append(`\nfunction ${name}() {}`);
  }
  for (const { block, end, finalizer, start } of scopes.nodes.filter((node) => node.type === 'TryStatement')) {
    text.update(Number(start), Number(block.start), '{');
    text.update(Number(block.end), Number(end), `${finalizer ? textOf(code, finalizer) : ''}}`);
  }
  // `.call` is there only to keep an engine from inlining.
  const plain = text.toString().replaceAll('.call(undefined, ', '(');
  return { program: parse(plain, { sourceType: 'module' }).program, throwers };
}
