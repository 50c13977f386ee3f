// Finds the declaration that each name of a module refers to, and whether anything assigns to it.
import type * as t from '@babel/types';
import type { VariableKind } from '../compile/syntax.js';

export interface Binding {
  readonly name: string;
  /** The node whose scope holds it. */
  readonly scope: t.Node;
  readonly declaration: 'let' | 'var' | 'parameter' | 'import' | 'namespace' | 'enum' | 'global' | 'implicit';
  /** How many places assign to it, besides its declaration. */
  assignments: number;
}

const TYPE_KEYS =
  /^(typeAnnotation|(super)?[tT]ype(Parameters|Arguments)|returnType|implements|\w+Comments|loc|extra)$/;
const TYPES = /^TS(InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction|DeclareMethod|IndexSignature)$/;
const FUNCTIONS = /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/;
const BLOCKS = /^(Program|BlockStatement|StaticBlock|TSModuleBlock|SwitchStatement|For(In|Of)?Statement)$/;
const WRAPPERS = /^(TS(As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion)$/;
const BUILT_IN = ['undefined', 'NaN', 'Infinity', 'Math', 'Number', 'console', 'Error', 'RangeError', 'TypeError'];

export const isFunction = (node: t.Node): node is t.Function => FUNCTIONS.test(node.type);
export const isClass = (node: t.Node): node is t.Class => /^Class(Declaration|Expression)$/.test(node.type);
export const isField = (node: t.Node): node is t.ClassProperty => /^Class(Private|Accessor)?Property$/.test(node.type);
/** Whether it only tells TypeScript something about the expression in it. */
export const isTypeWrapper = (node: t.Node): node is t.TSAsExpression => WRAPPERS.test(node.type);

export function isTypeOnly(node: t.Node): boolean {
  return TYPES.test(node.type) || ('declare' in node && node.declare === true);
}

export function withoutTypes(node: t.Node): t.Node {
  return isTypeWrapper(node) ? withoutTypes(node.expression) : node;
}

export function childrenOf(node: t.Node): t.Node[] {
  return Object.entries(node)
    .flatMap(([key, value]) => (TYPE_KEYS.test(key) ? [] : value))
    .filter((child) => typeof child?.type === 'string' && !isTypeOnly(child));
}

/** The names that a pattern declares or assigns to. */
function namesIn(pattern: t.Node | null): t.Identifier[] {
  const node = pattern && withoutTypes(pattern);
  switch (node?.type) {
    case 'Identifier':
      return [node];
    case 'ArrayPattern':
      return node.elements.flatMap(namesIn);
    case 'ObjectPattern':
      return node.properties.flatMap((property) =>
        namesIn(property.type === 'RestElement' ? property : property.value),
      );
    case 'AssignmentPattern':
      return namesIn(node.left);
    case 'RestElement':
      return namesIn(node.argument);
    case 'TSParameterProperty':
      return namesIn(node.parameter);
    default:
      return [];
  }
}

export function kindOf({ assignments, declaration, name }: Binding): VariableKind {
  if (declaration === 'global') return BUILT_IN.includes(name) ? 'constant' : 'global';
  if (assignments > 0) return 'mutable';
  return declaration === 'var' || declaration === 'import' || declaration === 'namespace' ? 'fixed' : 'constant';
}

export class Scopes {
  /** Every node but the types, each before its children. */
  readonly nodes: t.Node[] = [];
  private readonly parents = new Map<t.Node, t.Node>();
  private readonly bindings = new Map<t.Node, Map<string, Binding>>();
  private readonly assigned: t.Identifier[] = [];

  constructor(readonly program: t.Program) {
    for (const pending: t.Node[] = [program]; pending.length > 0; ) {
      const node = pending.pop() as t.Node;
      const children = childrenOf(node);
      for (const child of children.reverse()) {
        this.parents.set(child, node);
        pending.push(child);
      }
      this.nodes.push(node);
      this.note(node);
    }
    for (const name of this.assigned) this.lookUp(name.name, name).assignments++;
  }

  parentOf(node: t.Node): t.Node | undefined {
    return this.parents.get(node);
  }

  /** The nearest node around `node` that passes the test, or else the program. */
  around(node: t.Node, test: (outer: t.Node) => boolean): t.Node {
    let outer = this.parentOf(node);
    while (outer !== undefined && !test(outer)) outer = this.parentOf(outer);
    return outer ?? this.program;
  }

  declaredIn(scope: t.Node): Binding[] {
    return [...(this.bindings.get(scope)?.values() ?? [])];
  }

  lookUp(name: string, from: t.Node): Binding {
    for (
      let inner = from, outer = this.parentOf(from);
      outer !== undefined;
      inner = outer, outer = this.parentOf(outer)
    ) {
      // These stand within a node, but outside its scope.
      const isOutside = ['id', 'key', 'discriminant'].some((part) => Reflect.get(outer as t.Node, part) === inner);
      const binding = isOutside ? undefined : this.bindings.get(outer)?.get(name);
      if (binding !== undefined) return binding;
    }
    return this.declare(this.program, name, 'global');
  }

  /** `this` or `arguments`. A class's constructor and its fields share one `this`. */
  implicit(name: 'this' | 'arguments', from: t.Node): Binding {
    const owner = this.around(
      from,
      (outer) =>
        (isFunction(outer) && outer.type !== 'ArrowFunctionExpression') ||
        isField(outer) ||
        outer.type === 'StaticBlock',
    );
    const isShared = isField(owner) ? !owner.static : owner.type === 'ClassMethod' && owner.kind === 'constructor';
    return this.declare(isShared && name === 'this' ? this.around(owner, isClass) : owner, name, 'implicit');
  }

  /** The binding of `name` in `scope`, which is made if there is none. */
  declare(scope: t.Node, name: string, declaration: Binding['declaration']): Binding {
    const bindings = this.bindings.get(scope) ?? new Map<string, Binding>();
    const binding = bindings.get(name) ?? { name, scope, declaration, assignments: 0 };
    this.bindings.set(scope, bindings.set(name, binding));
    return binding;
  }

  private blockAround(node: t.Node): t.Node {
    return this.around(node, ({ type }) => BLOCKS.test(type));
  }

  private declareVariables(node: t.VariableDeclaration): void {
    const holdsVars = (outer: t.Node): boolean => isFunction(outer) || /^(Static|TSModule)Block$/.test(outer.type);
    const scope = node.kind === 'var' ? this.around(node, holdsVars) : this.blockAround(node);
    for (const { name } of node.declarations.flatMap(({ id }) => namesIn(id))) {
      const isRepeated = this.bindings.get(scope)?.has(name) === true;
      const binding = this.declare(scope, name, node.kind === 'var' ? 'var' : 'let');
      // Unless it stands at the top of the module, a `var` gets its value by an assignment that may be repeated.
      const isTopLevel = this.blockAround(node) === this.program;
      if (node.kind === 'var' && (isRepeated || !isTopLevel)) binding.assignments++;
    }
  }

  private note(node: t.Node): void {
    if (isFunction(node)) for (const { name } of node.params.flatMap(namesIn)) this.declare(node, name, 'parameter');
    switch (node.type) {
      case 'VariableDeclaration':
        this.declareVariables(node);
        break;
      case 'FunctionDeclaration':
      case 'ClassDeclaration':
      case 'TSModuleDeclaration':
      case 'TSImportEqualsDeclaration':
      case 'TSEnumDeclaration':
        if (node.id?.type === 'Identifier')
          this.declare(this.blockAround(node), node.id.name, node.type === 'TSEnumDeclaration' ? 'enum' : 'let');
        break;
      case 'FunctionExpression':
      case 'ClassExpression':
        if (node.id) this.declare(node, node.id.name, 'implicit');
        break;
      case 'CatchClause':
        for (const { name } of namesIn(node.param ?? null)) this.declare(node, name, 'let');
        break;
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier':
        this.declare(this.program, node.local.name, node.type === 'ImportNamespaceSpecifier' ? 'namespace' : 'import');
        break;
      case 'ClassPrivateProperty':
      case 'ClassPrivateMethod':
        this.declare(this.around(node, isClass), `#${node.key.id.name}`, 'implicit');
        break;
      case 'AssignmentExpression':
      case 'ForInStatement':
      case 'ForOfStatement':
        this.assigned.push(...namesIn(node.left));
        break;
      case 'UpdateExpression':
        this.assigned.push(...namesIn(node.argument));
    }
  }
}
