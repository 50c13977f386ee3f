// Finds what the plugin has registered for a function.
import {
  type Accessor,
  type Accessors,
  EXPORTS_KEY,
  FUNCTIONS_KEY,
  type FunctionId,
  type FunctionSyntax,
  type ModuleSyntax,
  type Registration,
} from '../syntax.js';

export interface MarkedModule extends ModuleSyntax {
  readonly topLevel: Accessors;
  readonly properties: readonly Accessors[];
}

export interface MarkedFunction {
  readonly module: MarkedModule;
  readonly id: FunctionId;
  readonly syntax: FunctionSyntax;
  /** The variables of the scopes between it and its module. */
  readonly captured: Accessors;
  /** The object whose method it is. */
  readonly home: object | undefined;
}

/** A marked module imports nothing, so what it registers is global. */
const globalOf = <Shared>(key: string): Shared | undefined => Reflect.get(globalThis, Symbol.for(key));
const registrations = (): WeakMap<object, Registration> | undefined => globalOf(FUNCTIONS_KEY);

export const hasPluginRun = (): boolean => registrations() !== undefined;
export const exportedLets = (): readonly Accessor[] => globalOf(EXPORTS_KEY) ?? [];

const modules = /* @__PURE__ */ new WeakMap<object, MarkedModule>();
const captures = /* @__PURE__ */ new WeakMap<object, Accessors>();
/** The functions of flatarena/math that the modules so far have brought. */
export const maths = /* @__PURE__ */ new Map<string, ModuleSyntax>();
type Holder = Record<string, unknown>;

/** The `get` and `set` of every public property. */
export const BY_NAME = [
  (holder: unknown, key: unknown): unknown => (holder as Holder)[key as string],
  (holder: unknown, value: unknown, key: unknown): void => void ((holder as Holder)[key as string] = value),
] as const;

const NOTHING: Accessors = {};

function moduleOf(parts: Registration[0]): MarkedModule {
  const known = modules.get(parts);
  if (known !== undefined) return known;
  const [text, topLevel, properties] = parts();
  for (const accessors of properties) for (const name in accessors) Object.assign(accessors[name] as Accessor, BY_NAME);
  const module: MarkedModule = { ...JSON.parse(text), topLevel, properties };
  for (const [name, syntax] of Object.entries(module.maths ?? {})) maths.set(name, syntax);
  modules.set(parts, module);
  return module;
}

export function markedFunction(value: unknown): MarkedFunction | undefined {
  const registration = registrations()?.get(value as object);
  if (registration === undefined) return undefined;
  const [parts, id, capture, home] = registration;
  const module = moduleOf(parts);
  if (capture !== undefined && !captures.has(capture)) captures.set(capture, capture());
  return { module, id, syntax: module.functions[id], captured: (capture && captures.get(capture)) ?? NOTHING, home };
}

/** Lets compiled code call `alias` as it would call `original`. */
export function registerAlias(alias: object, original: object): void {
  const registration = registrations()?.get(original);
  if (registration !== undefined) registrations()?.set(alias, registration);
}
