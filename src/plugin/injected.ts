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
import { type Binding, isClass, kindOf } from './scopes.js';

export const REGISTER = '__flatarena';
const PARTS = '__flatarenaModule';

/** A method: its name, what it is in its descriptor, its function, and whether it lies on the prototype. */
export type Method = readonly [string, MemberKind, FunctionId, boolean];

/** Also escapes what some tools take for the end of a line or of a script. */
export function literal(value: unknown): string {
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

export class Injected {
  private readonly any: string;

  constructor(private readonly hasTypes: boolean) {
    this.any = hasTypes ? ':any' : '';
  }

  /** What follows the function, class or object in a call that registers it. */
  registration(id: FunctionId, captured: ReadonlyMap<Binding, VariableId>, extra?: string | readonly Method[]): string {
    const accessors = [...captured].map(([binding, variable]) => `${variable}:${this.variable(binding)}`);
    const capture = accessors.length === 0 ? 'void 0' : `()${this.any}=>({${accessors}})`;
    return `,${id},${capture}${extra === undefined ? '' : `,${literal(extra)}`})`;
  }

  variable(binding: Binding): string {
    const { any } = this;
    const { name } = binding;
    if (name.startsWith('#')) return this.property(`.${name}`, new Set(['write']), isPrivateMethod(binding));
    // The cast hides the assignment from TypeScript, which would otherwise narrow the variable less.
    const target = this.hasTypes ? `(${name} as any)` : name;
    return `[()${any}=>${name}${kindOf(binding) === 'mutable' ? `,(__o${any},__v${any})=>{${target}=__v}` : ''}]`;
  }

  /** For a name that may be a const enum, of which tsc leaves only the members that are used. */
  erasable(name: string, members: readonly string[]): string {
    const used = `Object.freeze({${members.map((member) => `${member}:${name}.${member}`)}})`;
    return `[(__e=>()=>{try{if(${name}!==void 0)return ${name}}catch{}return __e??=${used}})()]`;
  }

  properties(uses: ReadonlyMap<string, ReadonlySet<Use>>): string {
    return `{__proto__:null,${[...uses].map(([name, each]) => `[${literal(name)}]:${this.property(`[${literal(name)}]`, each)}`)}}`;
  }

  /** The end of the module. Its functions are declarations, which a circular import can call early. */
  ending(
    syntax: ModuleSyntax,
    topLevel: readonly string[],
    properties: readonly string[],
    exported: readonly Binding[],
  ): string {
    const shared = (key: string, initial: string): string => `(globalThis[Symbol.for(${literal(key)})]??=${initial})`;
    const parameters = this.hasTypes ? '<T>(t:T,i:number,c:unknown,m?:unknown):T' : '(t,i,c,m)';
    const register = [
      `function ${REGISTER}${parameters}{const f=${shared(FUNCTIONS_KEY, 'new WeakMap')};`,
      'if(typeof m=="string")Object.defineProperty(t,"name",{value:m});',
      'else for(const[k,d,j,p]of m??[]){const h=p?t.prototype:t,v=Object.getOwnPropertyDescriptor(h,k)?.[d];',
      `if(typeof v=="function")f.set(v,[${PARTS},j,c,h])}`,
      `if(i>=0)f.set(t,[${PARTS},i,c,t.prototype]);return t}`,
    ];
    const parts = `function ${PARTS}()${this.any}{return[${literal(JSON.stringify(syntax))},{${topLevel}},[${properties}]]}`;
    const exports = exported.map((binding) => `${shared(EXPORTS_KEY, '[]')}.push(${this.variable(binding)});`);
    const text = register.join('') + parts + exports.join('');
    return `\n;\n/* v8 ignore start */\n${this.hasTypes ? '// @ts-ignore\n' : ''}${text}\n/* v8 ignore stop */\n`;
  }

  /** Each function has accessors of its own, since an engine boxes the numbers that one for many classes reads. */
  private property(access: string, uses: ReadonlySet<Use>, isMethod = false): string {
    const { any } = this;
    const get = `(o${any})=>o${access}`;
    if (isMethod) return `[${get}]`;
    const batch = (body: string): string => `(o${any},n${any},p${any})=>{for(let i=0;i<o.length;i++)${body};return!0}`;
    const isWritten = uses.has('write');
    return `[${[
      get,
      isWritten ? `(o${any},v${any})=>{o${access}=v}` : 'void 0',
      batch(`if(o[i]${access}!==n[i])return!1`),
      isWritten || uses.has('read') ? batch(`{const v=o[i]${access};if(typeof v!="number")return!1;n[p[i]]=v}`) : [],
      isWritten ? batch(`o[i]${access}=n[p[i]]`) : [],
    ].flat()}]`;
  }
}
