// What the plugin leaves in a marked module for `compile` to read: a small syntax tree, and ways to reach the values
// that each function uses. The tree travels as JSON, so its nodes are short tuples.

/** A line times `COLUMNS`, plus a column. Both count from 1. */
export type Place = number;
export const COLUMNS = 1000;

/** An index into a module's `variables`. `this`, `arguments` and each `#private` name are variables too. */
export type VariableId = number;
/** An index into a module's `functions`. */
export type FunctionId = number;

export type Key = readonly ['private', VariableId] | Expression;
export type Member = readonly ['member', Place, object: Expression, Key];
export type Argument = Expression | readonly ['spread', Expression];
type Unsupported = readonly ['unsupported', Place, construct: string, wayOut: string];

export type Expression =
  | number
  | boolean
  | string
  | null
  | Member
  | Unsupported
  | readonly ['undefined']
  | readonly ['variable', VariableId]
  | readonly ['super', Place, self: Expression, Key]
  | readonly ['function', FunctionId]
  | readonly ['array', Place, readonly Argument[]]
  | readonly [
      'object',
      Place,
      readonly (readonly [key: Expression, value: Expression] | readonly [spread: Expression])[],
    ]
  | readonly ['template', Place, readonly Expression[]]
  | readonly ['unary', Place, operator: string, Expression]
  | readonly ['binary', Place, operator: string, Expression, Expression]
  | readonly ['logical', Place, operator: string, Expression, Expression]
  | readonly ['conditional', Expression, Expression, Expression]
  | readonly ['sequence', readonly Expression[]]
  | readonly ['bind', VariableId, value: Expression, body: Expression]
  /** The operator is that of `+=` and its kin without the `=`. */
  | readonly ['assign', Place, operator: string, Pattern, Expression]
  | readonly ['update', Place, operator: string, Pattern, isPrefix: boolean]
  | readonly ['call', Place, Expression, readonly Argument[], self?: Expression]
  | readonly ['new', Place, Expression, readonly Argument[]]
  | readonly ['superCall', Place, readonly Argument[]];

export type Pattern =
  | Member
  | Unsupported
  | readonly ['variable', VariableId]
  | readonly ['default', Pattern, Expression]
  | readonly ['elements', Place, readonly (Pattern | null)[], rest: Pattern | null]
  | readonly ['properties', Place, readonly (readonly [Expression, Pattern])[]];

export type Statement =
  | Unsupported
  | readonly ['expression', Place, Expression]
  | readonly ['declare', Place, Pattern, Expression]
  /** The variables are those that it declares, but for `var`s. */
  | readonly ['block', readonly VariableId[], readonly Statement[]]
  | readonly ['if', Place, Expression, Statement, Statement | null]
  /** The default case has no test. */
  | readonly ['switch', Place, Expression, readonly (readonly [readonly Statement[], test?: Expression])[]]
  | Loop
  | readonly ['forOf', Place, labels: readonly string[], readonly VariableId[], Pattern, Expression, Statement]
  | readonly ['labelled', label: string, Statement]
  | readonly ['break' | 'continue', label: string | null]
  | readonly ['return' | 'throw', Place, Expression];

/** `counter` is set for a loop that only counts: `for (let i = start; i < end; i++)`. */
export type Loop = readonly [
  'loop',
  Place,
  labels: readonly string[],
  before: Expression,
  body: Statement,
  update: Expression,
  after: Expression,
  counter: readonly [VariableId, start: number, end: Expression] | null,
];

export interface FunctionSyntax {
  readonly name: string;
  readonly place: Place;
  /** Its own `this` and `arguments`, if it uses them. */
  readonly self?: VariableId;
  readonly allArguments?: VariableId;
  /** The name by which a function expression knows itself. */
  readonly ownName?: VariableId;
  /** Its parameters' variables and its `var`s. */
  readonly variables: readonly VariableId[];
  readonly parameters: readonly Pattern[];
  readonly rest?: Pattern;
  /** Null for a class that has no constructor. */
  readonly body: Statement | null;
  /** For a class: what each instance starts with, and its `#private` methods and accessors. */
  readonly fields?: readonly (readonly [Key, Expression?])[];
  readonly isDerived?: boolean;
  readonly privateMethods?: readonly (readonly [VariableId, MemberKind, FunctionId])[];
}

export type MemberKind = 'value' | 'get' | 'set';

/** `fixed` may change unseen, as an import or a `var` may. It is taken for a constant, and checked at each call. */
export type VariableKind = 'constant' | 'mutable' | 'fixed' | 'global';

export interface ModuleSyntax {
  readonly file: string;
  readonly variables: readonly (readonly [name: string, VariableKind])[];
  readonly functions: readonly FunctionSyntax[];
  /** Each function of flatarena/math that the module may mean. The first of its `functions` is the whole of it. */
  readonly maths?: Readonly<Record<string, ModuleSyntax>>;
}

export type Work<Data> = (
  holders: readonly unknown[],
  data: Data,
  places: Int32Array,
  keys: readonly unknown[],
) => unknown;

/**
 * Reaches a variable, or a property of `holder`. The other three work on one property of many holders. `check` returns
 * whether each has its value. `load` and `store` pass numbers through their places in an array, since an engine would
 * box them on their way out of `get`. `load` returns whether each was a number.
 */
export type Accessor = readonly [
  get: (holder?: unknown, key?: unknown) => unknown,
  set?: (holder: unknown, value: unknown, key?: unknown) => void,
  check?: Work<readonly unknown[]>,
  load?: Work<Float64Array>,
  store?: Work<Float64Array>,
];

export type Accessors = Readonly<Record<VariableId | string, Accessor | undefined>>;

type ModuleParts = readonly [
  syntax: string,
  topLevelVariables: Accessors,
  /** By function and then by name. */
  properties: readonly Accessors[],
];

/** What is known of a function. `home` is the object whose method it is. */
export type Registration = readonly [() => ModuleParts, FunctionId, captured?: () => Accessors, home?: object];

/** What a function of the library returns, as far as compiled code can use that after a call out. */
export type ResultKind = 'number' | 'boolean' | 'nothing' | 'this' | 'other';

/** What scripts/build-library.ts gives for a module of the library. */
export type LibraryModule = readonly [
  /** A `ModuleSyntax` whose functions are `LibraryFunctionSyntax`. */
  syntax: string,
  () => readonly [
    topLevelVariables: Readonly<Record<VariableId, unknown>>,
    functions: Readonly<Record<FunctionId, object>>,
    /** Each with its fields that are not `readonly`. */
    classes: readonly (readonly [{ readonly prototype: object }, readonly string[]])[],
  ],
];

/** Its body is null if only JavaScript runs it. One that `throws` stands for a `throw`, and takes what that uses. */
export interface LibraryFunctionSyntax extends FunctionSyntax {
  readonly result?: ResultKind | 'throws';
}

/** For `Symbol.for`: a global WeakMap from function to `Registration`, and a global list of the `export let`s. */
export const FUNCTIONS_KEY = 'flatarena.functions';
export const EXPORTS_KEY = 'flatarena.exports';
