// Makes a marked module register each of its functions where it is created. Declarations stay where they are.
import { type ParserPlugin, parse } from '@babel/parser';
import type * as t from '@babel/types';
import MagicString, { type SourceMap } from 'magic-string';
import type { FunctionId, VariableId } from '../compile/syntax.js';
import { nameOfKey } from './expressions.js';
import { Injected, type Method, REGISTER } from './injected.js';
import { mathsOf } from './maths.js';
import { ModuleConverter, memberKindOf, type Position } from './module-syntax.js';
import { type Binding, isClass, isTypeWrapper, kindOf, Scopes } from './scopes.js';

export const DIRECTIVE = 'use flatarena';
export const MAP_COMMENT = /\/\/# sourceMappingURL=(\S+)\s*$/;
const DEFAULT_EXPORT = '__flatarenaDefault';

interface TransformOptions {
  /** Treats the module as marked. */
  readonly isIncluded?: boolean;
  /** Whether the result will be checked as TypeScript, and so needs types. */
  readonly isChecked?: boolean;
  /** The file that refusals name. By default it is the one that is transformed. */
  readonly shownAs?: string;
  /** For code that a compiler has been over already: where a position is in the file that refusals name. */
  readonly originalOf?: (position: Position) => Position;
}

function parsed(code: string, file: string, isTypeScript: boolean): t.Program {
  const plugins: ParserPlugin[] = ['decorators', 'decoratorAutoAccessors'];
  if (isTypeScript) plugins.push('typescript');
  if (!/\.[cm]?ts$/.test(file)) plugins.push('jsx');
  // Whether the module is valid is for the user's own tools to say.
  return parse(code, { sourceType: 'unambiguous', sourceFilename: file, errorRecovery: true, plugins }).program;
}

class Transform {
  private readonly converter: ModuleConverter;
  private readonly injected: Injected;

  constructor(
    private readonly text: MagicString,
    private readonly scopes: Scopes,
    private readonly isChecked: boolean,
    originalOf: (position: Position) => Position,
  ) {
    this.converter = new ModuleConverter(scopes, originalOf);
    this.injected = new Injected(isChecked);
  }

  run(file: string): void {
    const { converter, injected, scopes } = this;
    for (const node of scopes.nodes) {
      if (node.type === 'FunctionDeclaration') this.registerDeclaration(node);
      else if (node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression')
        this.registerExpression(node);
      else if (node.type === 'ObjectExpression') this.registerObject(node);
      else if (isClass(node)) this.registerClass(node);
    }
    const topLevel = [...converter.variables]
      .filter(([{ scope }]) => scope === scopes.program)
      .map(([binding, id]) => `${id}:${this.topLevelAccessor(binding)}`);
    const properties = converter.uses.map((uses) => injected.properties(uses.properties));
    const syntax = { ...converter.syntax(file), maths: mathsOf(scopes) };
    this.text.append(injected.ending(syntax, topLevel, properties, this.exportedLets()));
  }

  private topLevelAccessor(binding: Binding): string {
    const { injected, scopes } = this;
    const { declaration, name } = binding;
    if (!this.isChecked || !/^(import|enum)$/.test(declaration) || !/^[A-Z]\w*$/.test(name))
      return injected.variable(binding);
    const members = scopes.nodes.flatMap((node) =>
      node.type === 'MemberExpression' &&
      node.object.type === 'Identifier' &&
      node.object.name === name &&
      !node.computed &&
      node.property.type === 'Identifier' &&
      scopes.lookUp(name, node) === binding
        ? [node.property.name]
        : [],
    );
    return members.length === 0 ? injected.variable(binding) : injected.erasable(name, [...new Set(members)]);
  }

  /** An importer cannot tell these from constants, so they are listed for `compile`. */
  private exportedLets(): Binding[] {
    const { program } = this.scopes;
    const exports = program.body.filter(
      (node): node is t.ExportNamedDeclaration => node.type === 'ExportNamedDeclaration' && !node.source,
    );
    const isExported = ({ name }: Binding): boolean =>
      exports.some(({ declaration, specifiers }) =>
        declaration?.type === 'VariableDeclaration'
          ? declaration.declarations.some(({ id }) => id.type !== 'Identifier' || id.name === name)
          : specifiers.some((each) => each.type === 'ExportSpecifier' && each.local.name === name),
      );
    return this.scopes.declaredIn(program).filter((binding) => kindOf(binding) === 'mutable' && isExported(binding));
  }

  /** The variables that these functions take from scopes other than the module's. */
  private capturedBy(ids: readonly FunctionId[]): Map<Binding, VariableId> {
    const { uses, variables } = this.converter;
    const bindings = ids.flatMap((id) => [...uses[id].variables]).filter(({ scope }) => scope !== this.scopes.program);
    return new Map(bindings.map((binding) => [binding, variables.get(binding) as VariableId]));
  }

  private wrap(node: t.Node, registration: string): void {
    // Without parentheses, `new` would take the call for its own.
    const [open, close] = this.scopes.parentOf(node)?.type === 'NewExpression' ? '()' : [' ', ''];
    this.text.appendRight(Number(node.start), `${open}${REGISTER}(`);
    this.text.prependLeft(Number(node.end), registration + close);
  }

  /** A declaration is hoisted, so it is registered before the first statement of its block. */
  private registerDeclaration(node: t.FunctionDeclaration): void {
    const id = this.converter.functionOf(node);
    const registration = this.injected.registration(id, this.capturedBy([id]), node.id ? undefined : 'default');
    const call = `;${REGISTER}(${node.id?.name ?? DEFAULT_EXPORT}${registration};`;
    const block = this.scopes.around(node, ({ type }) => !type.startsWith('Export'));
    if (!node.id) {
      const head = /^(async\s+)?function\s*\*?/.exec(this.text.original.slice(Number(node.start))) as RegExpExecArray;
      this.text.appendLeft(Number(node.start) + head[0].length, ` ${DEFAULT_EXPORT}`);
    }
    const statements = block.type === 'SwitchCase' ? block.consequent : (block as t.BlockStatement).body;
    if (Array.isArray(statements)) this.text.appendLeft(Number(statements[0].start), call);
  }

  private registerExpression(node: t.FunctionExpression | t.ArrowFunctionExpression): void {
    const name = this.converter.nameOf(node);
    // Wrapping would lose a name that is computed.
    if (name === undefined) return;
    const id = this.converter.functionOf(node);
    this.wrap(node, this.injected.registration(id, this.capturedBy([id]), name || undefined));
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
    this.wrap(whole, this.injected.registration(-1, this.capturedBy(methods.map(([, , id]) => id)), methods));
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
    const call = `${REGISTER}(this${this.injected.registration(id, captured, methods)}`;
    this.text.appendLeft(Number(node.body.start) + 1, `static{${call}}`);
  }
}

/** The module with its functions registered, or undefined if it is not marked. */
export function transform(
  code: string,
  file: string,
  { isChecked = false, isIncluded = false, originalOf = (position) => position, shownAs = file }: TransformOptions = {},
): { code: string; map: SourceMap } | undefined {
  if (code.includes(`function ${REGISTER}Module(`)) return undefined;
  const isTypeScript = /\.[cm]?tsx?$/.test(file);
  const program = parsed(code, file, isTypeScript);
  const directive = program.directives.find(({ value }) => value.value === DIRECTIVE);
  if (directive === undefined && !isIncluded) return undefined;
  const text = new MagicString(code);
  // Bundlers warn of a directive that they do not know.
  if (directive !== undefined) text.remove(Number(directive.start), Number(directive.end));
  // Its old map would be wrong.
  const map = MAP_COMMENT.exec(code);
  if (map) text.remove(map.index, code.length);
  new Transform(text, new Scopes(program), isTypeScript && isChecked, originalOf).run(shownAs);
  return { code: text.toString(), map: text.generateMap({ source: file, hires: 'boundary', includeContent: true }) };
}
