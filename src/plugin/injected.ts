// The text that the plugin adds to a marked module. Each piece is one line, so that the module's own lines stay where
// they are. Names are those that the parser found as identifiers, and any other text of the user's is a JSON string.
import {
  EXPORTS_KEY,
  FUNCTIONS_KEY,
  type FunctionId,
  type MemberKind,
  type ModuleSyntax,
  type VariableId,
} from '../compile/syntax.js';
import { nameOfKey, type Use } from './expressions.js';
import type { Uses } from './module-syntax.js';
import { type Binding, isClass, kindOf } from './scopes.js';

export const REGISTER = '__flatarena';
export const PARTS = '__flatarenaModule';
/** Keeps what follows out of the user's coverage, with V8's counters too. The ending needs none: it maps to no line. */
export const UNCOUNTED = '/* istanbul ignore next */';

/** A method: its name, what it is in its descriptor, its function, and whether it lies on the prototype. */
export type Method = readonly [string, MemberKind, FunctionId, boolean];

/** Also escapes what some tools take for the end of a line or of a script. */
function literal(value: unknown): string {
  return JSON.stringify(value).replace(
    /[<\u2028\u2029]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function isPrivateMethod({ name, scope }: Binding): boolean {
  return (
    isClass(scope) && scope.body.body.some((each) => each.type === 'ClassPrivateMethod' && nameOfKey(each) === name)
  );
}

/** What follows the function, class or object in a call that registers it. */
export function registration(
  id: FunctionId,
  captured: ReadonlyMap<Binding, VariableId>,
  extra?: string | readonly Method[],
): string {
  const capture = captured.size === 0 ? 'void 0' : `${UNCOUNTED}()=>(${variables(captured)})`;
  return `,${id},${capture}${extra === undefined ? '' : `,${literal(extra)}`})`;
}

function variables(ids: ReadonlyMap<Binding, VariableId>): string {
  return `{${[...ids].map(([binding, id]) => `${id}:${variable(binding)}`)}}`;
}

function variable(binding: Binding): string {
  const { name } = binding;
  if (name.startsWith('#')) return property(`.${name}`, new Set(['write']), isPrivateMethod(binding));
  return `[()=>${name}${kindOf(binding) === 'mutable' ? `,(__o,__v)=>{${name}=__v}` : ''}]`;
}

function properties({ properties: uses }: Uses): string {
  return `{__proto__:null,${[...uses].map(([name, each]) => `[${literal(name)}]:${property(`[${literal(name)}]`, each)}`)}}`;
}

/** Each function has accessors of its own, since an engine boxes the numbers that one for many classes reads. */
function property(access: string, uses: ReadonlySet<Use>, isMethod = false): string {
  const batch = (body: string): string => `(o,n,p)=>{for(let i=0;i<o.length;i++)${body};return!0}`;
  const isWritten = uses.has('write');
  // A public name can be reached by its key, wherever speed does not count.
  const own = isMethod ? `o=>o${access},` : access.startsWith('.#') ? `o=>o${access},(o,v)=>{o${access}=v}` : ',';
  const check = batch(`if(o[i]${access}!==n[i])return!1`);
  const load = batch(`{const v=o[i]${access};if(typeof v!="number")return!1;n[p[i]]=v}`);
  const store = batch(`o[i]${access}=n[p[i]]`);
  return `[${[own, check, load, store].slice(0, isMethod ? 1 : isWritten ? 4 : uses.has('read') ? 3 : 2)}]`;
}

/** The end of the module. Its functions are declarations, which a circular import can call early. */
export function ending(
  syntax: ModuleSyntax,
  topLevel: ReadonlyMap<Binding, VariableId>,
  uses: readonly Uses[],
  exported: readonly Binding[],
): string {
  // The module may have a Symbol, an Object or a WeakMap of its own.
  const shared = (key: string, initial: string): string =>
    `(globalThis[globalThis.Symbol.for(${literal(key)})]??=${initial})`;
  const register = [
    `function ${REGISTER}(t,i,c,m){const O=globalThis.Object,f=${shared(FUNCTIONS_KEY, 'new globalThis.WeakMap')};`,
    'if(typeof m=="string")O.defineProperty(t,"name",{value:m});',
    'else for(const[k,d,j,p]of m??[]){const h=p?t.prototype:t,v=O.getOwnPropertyDescriptor(h,k)?.[d];',
    `if(typeof v=="function")f.set(v,[${PARTS},j,c,h])}`,
    `if(i>=0)f.set(t,[${PARTS},i,c,t.prototype]);return t}`,
  ];
  const parts = `function ${PARTS}(){return[${literal(JSON.stringify(syntax))},${variables(topLevel)},[${uses.map(properties)}]]}`;
  const exports = exported.map((binding) => `${shared(EXPORTS_KEY, '[]')}.push(${variable(binding)});`);
  return `\n;${register.join('')}${parts}${exports.join('')}\n`;
}
