// Makes a marked module register each of its functions where it is created. Declarations stay where they are.
import { type ParserPlugin, parse } from '@babel/parser';
import type * as t from '@babel/types';
import MagicString, { type SourceMap } from 'magic-string';
import type { FunctionId, VariableId } from '../compile/syntax.js';
import { nameOfKey } from './expressions.js';
import { ending, type Method, PARTS, REGISTER, registration, UNCOUNTED } from './injected.js';
import { mathsOf } from './maths.js';
import { ModuleConverter, memberKindOf, type Position } from './module-syntax.js';
import { startFieldsAsNumbers } from './number-fields.js';
import { type Binding, isClass, isTypeWrapper, kindOf, Scopes } from './scopes.js';

const DIRECTIVE = 'use flatarena';
/** What may come before the directive: space, comments, other directives, and the start of tsx's wrapper. */
const PROLOGUE = /[\s;]+|(?:#!|\/\/).*|\/\*[\s\S]*?\*\/|"(.*?)"|'(.*?)'|__filename=|\(\(\)=>\{/gy;
export const MAP_COMMENT = /\/\/# sourceMappingURL=([^\s'"`]+)\s*$/;
const BEFORE_PARAMETERS = /^(?:\/\*[\s\S]*?\*\/|\/\/.*|[^(<])*/;
const TYPESCRIPT = /\.[cm]?tsx?$/;
const DEFAULT_EXPORT = '__flatarenaDefault';

interface TransformOptions {
  /** Treats the module as marked. */
  readonly isIncluded?: boolean;
  /** The file that refusals name. By default it is the one that is transformed. */
  readonly shownAs?: string;
  /** For code that a compiler has been over already: where a position is in the file that refusals name. */
  readonly originalOf?: (position: Position) => Position;
}

/** Needs no parser, so an unmarked module costs next to nothing and may be in any dialect. */
export function seemsMarked(code: string): boolean {
  return [...code.matchAll(PROLOGUE)].some(([, double, single]) => (double ?? single) === DIRECTIVE);
}

function startsStatement(code: string, at: number): boolean {
  const next = /(?:\s|\/\/.*\n|\/\*[\s\S]*?\*\/)*(.?)/y;
  next.lastIndex = at;
  return /[([`+\-/*<]/.test(next.exec(code)?.[1] ?? '');
}

function parsed(code: string, file: string): t.Program {
  const plugins: ParserPlugin[] = ['decorators', 'decoratorAutoAccessors'];
  if (TYPESCRIPT.test(file)) plugins.push('typescript');
  if (!/\.[cm]?ts$/.test(file)) plugins.push('jsx');
  try {
    // Whether the module is valid is for the user's own tools to say.
    return parse(code, { sourceType: 'unambiguous', errorRecovery: true, plugins }).program;
  } catch (cause) {
    throw new SyntaxError(`flatarena/plugin cannot parse ${file}: ${(cause as Error).message}`, { cause });
  }
}

/** For CommonJS, tsx puts the module in a function: `__filename="…";(()=>{…})()`. */
function unwrapped(program: t.Program, code: string): t.Program {
  const [first, last] = program.body;
  if (program.body.length !== 2 || !code.startsWith('__filename=', Number(first.start))) return program;
  const call = last.type === 'ExpressionStatement' ? last.expression : undefined;
  const wrapper = call?.type === 'CallExpression' ? call.callee : undefined;
  if (wrapper?.type !== 'ArrowFunctionExpression' || wrapper.body.type !== 'BlockStatement') return program;
  const { body, directives, end } = wrapper.body;
  return { ...program, body, directives, end: Number(end) - 1 };
}

class Transform {
  private readonly converter: ModuleConverter;

  constructor(
    private readonly text: MagicString,
    private readonly scopes: Scopes,
    originalOf: (position: Position) => Position,
  ) {
    this.converter = new ModuleConverter(scopes, originalOf);
  }

  run(file: string): void {
    const { converter, scopes } = this;
    for (const node of scopes.nodes) {
      if (node.type === 'FunctionDeclaration') this.registerDeclaration(node);
      else if (node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression')
        this.registerExpression(node);
      else if (node.type === 'ObjectExpression') this.registerObject(node);
      else if (isClass(node)) this.registerClass(node);
    }
    const topLevel = new Map([...converter.variables].filter(([{ scope }]) => scope === scopes.program));
    const syntax = { ...converter.syntax(file), maths: mathsOf(scopes) };
    this.text.appendRight(Number(scopes.program.end), ending(syntax, topLevel, converter.uses, this.exportedLets()));
  }

  /** An importer cannot tell these from constants, so they are listed for `compile`. */
  private exportedLets(): Binding[] {
    const { program } = this.scopes;
    const names = new Set<string>();
    let hasPattern = false;
    for (const node of program.body) {
      if (node.type !== 'ExportNamedDeclaration' || node.source) continue;
      for (const each of node.specifiers) if (each.type === 'ExportSpecifier') names.add(each.local.name);
      for (const { id } of node.declaration?.type === 'VariableDeclaration' ? node.declaration.declarations : []) {
        if (id.type === 'Identifier') names.add(id.name);
        else hasPattern = true;
      }
    }
    return this.scopes
      .declaredIn(program)
      .filter((binding) => kindOf(binding) === 'mutable' && (hasPattern || names.has(binding.name)));
  }

  /** The variables that these functions take from scopes other than the module's. */
  private capturedBy(ids: readonly FunctionId[]): Map<Binding, VariableId> {
    const { uses, variables } = this.converter;
    const bindings = ids.flatMap((id) => [...uses[id].variables]).filter(({ scope }) => scope !== this.scopes.program);
    return new Map(bindings.map((binding) => [binding, variables.get(binding) as VariableId]));
  }

  private wrap(node: t.Node, rest: string): void {
    // Without parentheses, `new` would take the call for its own.
    const [open, close] = this.scopes.parentOf(node)?.type === 'NewExpression' ? '()' : [' ', ''];
    this.text.appendRight(Number(node.start), `${open}${REGISTER}(`);
    this.text.prependLeft(Number(node.end), rest + close);
  }

  /** A declaration is hoisted, so it is registered before the first statement of its block. */
  private registerDeclaration(node: t.FunctionDeclaration): void {
    const id = this.converter.functionOf(node);
    const rest = registration(id, this.capturedBy([id]), node.id ? undefined : 'default');
    const call = `;${UNCOUNTED}${REGISTER}(${node.id?.name ?? DEFAULT_EXPORT}${rest};`;
    const block = this.scopes.around(node, ({ type }) => !type.startsWith('Export'));
    if (!node.id) {
      const head = BEFORE_PARAMETERS.exec(this.text.original.slice(Number(node.start))) as RegExpExecArray;
      this.text.appendLeft(Number(node.start) + head[0].length, ` ${DEFAULT_EXPORT}`);
    }
    const statements = block.type === 'SwitchCase' ? block.consequent : (block as t.BlockStatement).body;
    if (Array.isArray(statements)) this.text.appendLeft(Number(statements[0].start), call);
  }

  /** A JSX attribute becomes a property, which names its function. */
  private attributeOf(node: t.Node): string | undefined {
    const holder = this.scopes.around(
      node,
      (outer) => outer.type !== 'JSXExpressionContainer' && !isTypeWrapper(outer),
    );
    return holder.type === 'JSXAttribute' && holder.name.type === 'JSXIdentifier' ? holder.name.name : undefined;
  }

  private registerExpression(node: t.FunctionExpression | t.ArrowFunctionExpression): void {
    const name = this.attributeOf(node) ?? this.converter.nameOf(node);
    // Wrapping would lose a name that is computed.
    if (name === undefined) return;
    const id = this.converter.functionOf(node);
    // No expression can go on after an arrow's block, so there such a character starts a statement. After a call it would not.
    const isLast =
      node.type === 'ArrowFunctionExpression' &&
      node.body.type === 'BlockStatement' &&
      startsStatement(this.text.original, Number(node.end));
    this.wrap(node, registration(id, this.capturedBy([id]), name || undefined) + (isLast ? ';' : ''));
  }

  private methodsIn(members: readonly t.Node[]): Method[] {
    return members.flatMap((node): Method[] => {
      if ((node.type !== 'ObjectMethod' && node.type !== 'ClassMethod') || node.decorators?.length) return [];
      const name = node.kind === 'constructor' ? undefined : nameOfKey(node);
      const isOnPrototype = node.type === 'ClassMethod' && !node.static;
      return name === undefined ? [] : [[name, memberKindOf(node), this.converter.functionOf(node), isOnPrototype]];
    });
  }

  private registerObject(node: t.ObjectExpression): void {
    // What is spread may replace the methods before it.
    const methods = this.methodsIn(
      node.properties.slice(node.properties.findLastIndex(({ type }) => type === 'SpreadElement') + 1),
    );
    if (methods.length === 0) return;
    // `as const` must stay next to its literal.
    let whole: t.Node = node;
    while (isTypeWrapper(this.scopes.parentOf(whole) as t.Node)) whole = this.scopes.parentOf(whole) as t.Node;
    this.wrap(whole, registration(-1, this.capturedBy(methods.map(([, , id]) => id)), methods));
  }

  /** The first static block runs once the methods exist, and before any code that could replace them. */
  private registerClass(node: t.Class): void {
    const id = this.converter.functionOf(node);
    const members = node.body.body;
    const methods = this.methodsIn(members);
    const hidden = members
      .filter((each) => each.type === 'ClassPrivateMethod')
      .map((each) => this.converter.functionOf(each));
    const captured = this.capturedBy([id, ...hidden, ...methods.map(([, , method]) => method)]);
    const call = `${UNCOUNTED}${REGISTER}(this${registration(id, captured, methods)}`;
    this.text.appendLeft(Number(node.body.start) + 1, `static{${call}}`);
  }
}

/** The module with its functions registered, or undefined if it is not marked. */
export function transform(
  code: string,
  file: string,
  { isIncluded = false, originalOf = (position) => position, shownAs = file }: TransformOptions = {},
): { code: string; map: SourceMap } | undefined {
  if (code.includes(`function ${PARTS}(`)) return undefined;
  const program = unwrapped(parsed(code, file), code);
  const directive = program.directives.find(({ value }) => value.value === DIRECTIVE);
  if (directive === undefined && !isIncluded) return undefined;
  const text = new MagicString(code);
  // Bundlers warn of a directive that they do not know. The one before it may need its semicolon.
  if (directive !== undefined)
    text.update(Number(directive.start), Number(directive.end), directive === program.directives.at(-1) ? ';' : '');
  // Its old map would be wrong.
  const map = MAP_COMMENT.exec(code);
  if (map) text.remove(map.index, code.length);
  const scopes = new Scopes(program);
  new Transform(text, scopes, originalOf).run(shownAs);
  // What has a map has been compiled already.
  for (const node of scopes.nodes.filter(isClass)) startFieldsAsNumbers(text, node, TYPESCRIPT.test(file) && !map);
  return { code: text.toString(), map: text.generateMap({ source: file, hires: 'boundary', includeContent: true }) };
}
