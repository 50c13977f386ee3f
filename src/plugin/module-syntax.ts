// Collects the functions of a module as `compile` reads them, with what each uses of its surroundings.
import type * as t from '@babel/types';
import {
  COLUMNS,
  type Expression,
  type FunctionId,
  type FunctionSyntax,
  type Key,
  type MemberKind,
  type ModuleSyntax,
  type Pattern,
  type Place,
  type Statement,
  type VariableId,
} from '../compile/syntax.js';
import { type Converter, expressionOf, keyOf, nameOfKey, patternOf, type Use, unsupported } from './expressions.js';
import { identifierOf } from './number-fields.js';
import { type Binding, childrenOf, isClass, isField, isTypeWrapper, kindOf, type Scopes } from './scopes.js';
import { statementOf } from './statements.js';

export interface Position {
  /** From 1. */
  readonly line: number;
  /** From 0. */
  readonly column: number;
}

/** What a function and those within it use. */
export interface Uses {
  /** The variables that are declared outside it. */
  readonly variables: Set<Binding>;
  /** The names of the properties in its own text. */
  readonly properties: Map<string, Set<Use>>;
}

const contains = (outer: t.Node, inner: t.Node): boolean =>
  Number(outer.start) <= Number(inner.start) && Number(inner.end) <= Number(outer.end);

export const memberKindOf = ({ kind }: t.ObjectMethod | t.ClassMethod | t.ClassPrivateMethod): MemberKind =>
  kind === 'get' || kind === 'set' ? kind : 'value';

const isConstructor = (node: t.Node): node is t.ClassMethod =>
  node.type === 'ClassMethod' && node.kind === 'constructor';

export class ModuleConverter implements Converter {
  readonly uses: Uses[] = [];
  readonly variables = new Map<Binding, VariableId>();
  readonly replaced = new Map<t.Node, Expression>();
  private readonly functions: FunctionSyntax[] = [];
  private readonly ids = new Map<t.Node, FunctionId>();
  private current: Uses = { variables: new Set(), properties: new Map() };

  constructor(
    readonly scopes: Scopes,
    private readonly originalOf: (position: Position) => Position,
  ) {}

  syntax(file: string): ModuleSyntax {
    const variables = [...this.variables.keys()].map((binding) => [binding.name, kindOf(binding)] as const);
    return { file, variables, functions: this.functions };
  }

  placeOf(node: t.Node): Place {
    const { line, column } = this.originalOf((node.loc as t.SourceLocation).start);
    return line * COLUMNS + Math.min(column + 1, COLUMNS - 1);
  }

  variable(binding: Binding): VariableId {
    if (!this.variables.has(binding)) this.variables.set(binding, this.variables.size);
    this.current.variables.add(binding);
    return this.variables.get(binding) as VariableId;
  }

  property(name: string, use: Use): void {
    const { properties } = this.current;
    properties.set(name, (properties.get(name) ?? new Set<Use>()).add(use));
  }

  closure(node: t.Function): Expression {
    const id = this.functionOf(node);
    for (const binding of this.uses[id].variables) this.current.variables.add(binding);
    return ['function', id];
  }

  /** A class stands for its constructor. */
  functionOf(node: t.Function | t.Class): FunctionId {
    const known = this.ids.get(node);
    if (known !== undefined) return known;
    const [id, outer] = [this.ids.size, this.current];
    this.ids.set(node, id);
    const { variables } = (this.uses[id] = this.current = { variables: new Set(), properties: new Map() });
    this.functions[id] = isClass(node) ? this.convertClass(node) : this.convertFunction(node);
    this.current = outer;
    // A class's own name and its #private names are out of reach of its methods' callers, as captured variables are.
    const isOwn = ({ name, scope }: Binding): boolean =>
      scope === node && isClass(node) ? name === 'this' : contains(node, scope);
    for (const binding of variables) if (isOwn(binding)) variables.delete(binding);
    return id;
  }

  /** The name that JavaScript gives a function, or undefined if that is known only when it runs. */
  nameOf(node: t.Function | t.Class): string | undefined {
    if ('id' in node && node.id) return node.id.name;
    const holder = 'key' in node ? node : this.scopes.around(node, (outer) => !isTypeWrapper(outer));
    if (holder.type === 'ExportDefaultDeclaration') return 'default';
    if ('key' in holder) return nameOfKey(holder);
    const isNaming = holder.type === 'AssignmentExpression' ? /^(|\|\||&&|\?\?)=$/.test(holder.operator) : true;
    const target = /^Assignment/.test(holder.type)
      ? (holder as t.AssignmentPattern).left
      : (holder as t.VariableDeclarator).id;
    return isNaming && target?.type === 'Identifier' ? target.name : '';
  }

  /** The variable that `scope` has under a name that no one declared, if it is used. */
  private implicit(scope: t.Node, name: string | undefined): VariableId | undefined {
    const binding = this.scopes.declaredIn(scope).find((each) => each.name === name);
    return binding?.declaration === 'implicit' && binding.assignments === 0 ? this.variables.get(binding) : undefined;
  }

  private bodyOf(node: t.Function): Statement {
    if (node.async) return unsupported(this, node, 'an async function', 'await outside the compiled function');
    if (node.generator) return unsupported(this, node, 'a generator', 'take a callback, or write a loop');
    const usesThis = (inner: t.Node): boolean => inner.type === 'ThisExpression' || childrenOf(inner).some(usesThis);
    if (isConstructor(node) && node.params.some(usesThis))
      return unsupported(this, node, "this in a constructor's parameters", 'use it in the body');
    const { body } = node;
    return body.type === 'BlockStatement'
      ? statementOf(this, body)
      : ['return', this.placeOf(body), expressionOf(this, body)];
  }

  private convertFunction(node: t.Function): FunctionSyntax {
    const declared = node.params.filter((each) => each.type !== 'Identifier' || each.name !== 'this');
    const patterns = declared.map(
      (each): Pattern =>
        'optional' in each && each.optional ? ['default', patternOf(this, each), ['undefined']] : patternOf(this, each),
    );
    const rest = declared.at(-1)?.type === 'RestElement' ? patterns.pop() : undefined;
    const body = this.bodyOf(node);
    const variables = this.scopes
      .declaredIn(node)
      .filter((each) => each.declaration !== 'implicit' || each.assignments > 0);
    const owner = this.scopes.parentOf(node)?.type === 'ClassBody' ? this.scopes.around(node, isClass) : undefined;
    const className = owner && this.nameOf(owner as t.Class);
    return {
      name: (className ? `${className}.` : '') + (this.nameOf(node) ?? ''),
      place: this.placeOf(node),
      self: this.implicit(node, 'this'),
      allArguments: this.implicit(node, 'arguments'),
      ownName: node.type === 'FunctionExpression' ? this.implicit(node, node.id?.name) : undefined,
      variables: variables.map((binding) => this.variable(binding)),
      parameters: patterns,
      rest,
      body,
    };
  }

  private convertClass(node: t.Class): FunctionSyntax {
    const members = node.body.body;
    const init = members.find(isConstructor);
    const syntax = init ? this.convertFunction(init) : { variables: [], parameters: [], body: null };
    const parameters = (init?.params ?? []).flatMap((each) => {
      if (each.type !== 'TSParameterProperty') return [];
      const name = identifierOf(each);
      return [[name.name, expressionOf(this, name)] as const];
    });
    const fields = members.flatMap((each): (readonly [Key, Expression?])[] => {
      if (!isField(each) || each.static || each.declare) return [];
      const key = keyOf(this, each, 'read');
      return each.value ? [[key, expressionOf(this, each.value)]] : node.superClass ? [[key]] : [];
    });
    const privateMethods = members.flatMap((each) =>
      each.type === 'ClassPrivateMethod'
        ? [
            [
              this.variable(this.scopes.lookUp(`#${each.key.id.name}`, each)),
              memberKindOf(each),
              this.functionOf(each),
            ] as const,
          ]
        : [],
    );
    return {
      ...syntax,
      name: `new ${this.nameOf(node) ?? ''}`,
      place: this.placeOf(init ?? node),
      self: this.variable(this.scopes.declare(node, 'this', 'implicit')),
      fields: [...parameters, ...fields],
      isDerived: Boolean(node.superClass),
      privateMethods,
    };
  }
}
