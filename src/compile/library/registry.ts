// Finds what the build has recorded of the library's own functions and classes.
import type { MarkedFunction, MarkedModule } from '../setup/marked.js';
import type { Accessor, FunctionId, LibraryModule } from '../syntax.js';
import { MODULES } from './modules.js';

const FILE = 'flatarena';

interface Registry {
  readonly functions: Map<unknown, readonly [() => MarkedModule, FunctionId]>;
  /** By prototype. */
  readonly mutableFields: Map<unknown, readonly string[]>;
}

function register({ functions, mutableFields }: Registry, [syntax, partsOf]: LibraryModule): void {
  const [variables, own, classes] = partsOf();
  let module: MarkedModule | undefined;
  const parse = (): MarkedModule => {
    const accessors = Object.entries(variables).map(([id, value]) => [id, [() => value] as Accessor]);
    return { ...JSON.parse(syntax), file: FILE, topLevel: Object.fromEntries(accessors), properties: [] };
  };
  for (const [id, value] of Object.entries(own)) functions.set(value, [() => (module ??= parse()), Number(id)]);
  for (const [{ prototype }, fields] of classes) mutableFields.set(prototype, fields);
}

let known: Registry | undefined;

function registry(): Registry {
  if (known === undefined) {
    known = { functions: new Map(), mutableFields: new Map() };
    for (const module of MODULES) register(known, module);
  }
  return known;
}

export const isOfLibrary = ({ module }: MarkedFunction): boolean => module.file === FILE;

export function libraryFunction(value: unknown): MarkedFunction | undefined {
  const [moduleOf, id] = registry().functions.get(value) ?? [];
  if (moduleOf === undefined || id === undefined) return undefined;
  const module = moduleOf();
  return { module, id, syntax: module.functions[id], captured: {}, home: undefined };
}

/** The fields that can change, or undefined unless the object is of one of the library's classes. */
export function mutableFieldsOf(object: object): readonly string[] | undefined {
  let fields: string[] | undefined;
  for (let owner = Object.getPrototypeOf(object); owner !== null; owner = Object.getPrototypeOf(owner)) {
    const own = registry().mutableFields.get(owner);
    if (own !== undefined) fields = [...(fields ?? []), ...own];
  }
  return fields;
}

/** False for an instance of a user's subclass. */
export const isOfLibraryClass = (object: object): boolean =>
  registry().mutableFields.has(Object.getPrototypeOf(object));
