// Lets `compile` read the library's own functions, as the plugin lets it read a user's. It adds an export to each
// module of dist for what its functions use, which a bundler drops with `compile`, and writes their syntax beside that.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { FOLDED, LISTED, RARE, REPLACED, SHORTENED } from '../src/compile/library/roles.js';
import type { FunctionId, LibraryFunctionSyntax } from '../src/compile/syntax.js';
import { ModuleConverter } from '../src/plugin/module-syntax.js';
import { Scopes } from '../src/plugin/scopes.js';
import { classesOf, type Declared, declaredIn, namesInValueOf, simplified, Types } from './library-source.js';

const FILES =
  /^(support|engine|kernels|encoding|types|arena|sentinels|algorithms|containers|simd\/source)\b(?!\/assembly).*\.ts$/;
/** Only JavaScript runs what these hold. */
const LEFT_OUT =
  /text-writer|message-ring|waiting|snapshot|checksum|sharing|debug\/|cursors\/|utf8|key-bytes|errors|codegen|identity-table|children|copy-out-buffer|writers/;
/** Their public functions and methods are where compiled code comes in. */
const ENTRIES = /^(arena\/(arena|allocator|views\/arena-view|debug\/reports)|sentinels|algorithms|containers|simd)\b/;
const PUBLIC_CLASSES =
  /^(Allocator|Arena|ArenaView|Columns|HashMap|Heap|MessageRing|Pool|PriorityQueue|Ring|Span|StringMap|StringTable|TextWriter|Vector)\.[a-z]/;
/** What containers take as their own methods, and what `compile` calls itself. */
const OTHER_ENTRIES = /^((get|pop)Number(Or)?|checkRun|StructType.offsetOf|Columns._checkRow)$/;
const NEEDS_OBJECTS = /^(Span|Cursor|Arena|string|Promise|Shared|Numbers|NumberArray|Uint8Array|object)\b/;
/** Compiled code has its own ways to read and write values, and never takes the paths that call the others. */
const UNUSED = /^(?!Bool)\w*(Type|Union)\.(read|write|encode)|^(Columns\.[gs]et|ArenaView\.at|Sentinel\.encode)$/;
const WITHOUT_SOURCE: readonly string[] = [...FOLDED, ...RARE, ...LISTED, ...REPLACED];

const index = readFileSync('src/index.ts', 'utf8');

class Module {
  readonly code: string;
  readonly declared: readonly Declared[];
  readonly converter: ModuleConverter;
  /** Undefined for a function whose source is not given. */
  readonly reached = new Map<Declared, FunctionId | undefined>();
  private readonly types: Types;
  private readonly scopes: Scopes;
  private readonly throwers: Map<string, string>;

  constructor(readonly path: string) {
    this.code = readFileSync(`dist/${path}`, 'utf8');
    this.types = new Types(`src/${path.replace(/js$/, 'ts')}`);
    const { program, throwers } = simplified(this.code);
    this.throwers = throwers;
    this.declared = declaredIn(program);
    this.scopes = new Scopes(program);
    // Refusals and errors name the user's call.
    this.converter = new ModuleConverter(this.scopes, () => ({ line: 0, column: -1 }));
  }

  isEntry({ name }: Declared): boolean {
    const isExported = new RegExp(`\\b${name}\\b.*'\\./${this.path}'`).test(index);
    return OTHER_ENTRIES.test(name) || (ENTRIES.test(this.path) && (PUBLIC_CLASSES.test(name) || isExported));
  }

  hasSource({ name, node }: Declared): boolean {
    const { parameters, result } = this.types.signatureOf(name);
    if (
      LEFT_OUT.test(this.path) ||
      UNUSED.test(name) ||
      WITHOUT_SOURCE.includes(name) ||
      this.throwers.has(name) ||
      node.async
    )
      return false;
    return (
      !NEEDS_OBJECTS.test(result) &&
      (!/\btext: string/.test(parameters) || /^(StringMap\.|getNumberOr|setText)/.test(name))
    );
  }

  /** The path of the module that declares a name of this one's top level. */
  originOf(name: string): string {
    for (const node of this.scopes.program.body) {
      if (node.type === 'ImportDeclaration' && node.specifiers.some(({ local }) => local.name === name))
        return posix.join(posix.dirname(this.path), node.source.value);
    }
    return this.path;
  }

  /** The two parts of a `LibraryModule`, as text. */
  parts(): [string, string] {
    const { functions, variables } = this.converter.syntax('');
    const all: LibraryFunctionSyntax[] = [...functions];
    const values = [...this.reached].map(([{ name, value }, known]) => {
      const id = known ?? all.push({ name, place: 0, variables: [], parameters: [], body: null }) - 1;
      all[id] = { ...all[id], name, result: this.throwers.has(name) ? 'throws' : this.types.resultOf(name) };
      return `${id}: ${value}`;
    });
    const topLevel = [...this.converter.variables]
      .filter(([{ scope }]) => scope === this.scopes.program)
      .map(([{ declaration, name }, id]) => `${id}: ${declaration === 'global' ? 'globalThis.' : ''}${name}`);
    const classes = classesOf(this.scopes.program).map(
      ({ id }) => `[${id?.name}, ${JSON.stringify(this.types.mutableFieldsOf(id?.name ?? ''))}]`,
    );
    const throwers = [...this.reached.keys()].filter(({ name }) => this.throwers.has(name));
    const declarations = throwers.map(({ name }) => `const ${name} = ${this.throwers.get(name)};`).join(' ');
    // The names of local variables would serve only refusals.
    const names = variables.map(([name, kind], id) => [
      topLevel.some((each) => each.startsWith(`${id}:`)) ? name : '',
      kind,
    ]);
    return [
      JSON.stringify(JSON.stringify({ variables: names, functions: all })),
      `function $parts() { ${declarations} return [{ ${topLevel} }, { ${values} }, [${classes}]]; }`,
    ];
  }
}

const paths = readdirSync('src', { recursive: true, encoding: 'utf8' }).map((file) => file.replaceAll('\\', '/'));
const modules = paths
  .filter((file) => FILES.test(file))
  .sort()
  .map((file) => new Module(file.replace(/ts$/, 'js')));

function reachAll(isWanted: (module: Module, declared: Declared) => boolean): void {
  for (const module of modules) for (const each of module.declared) if (isWanted(module, each)) reach(module, each);
}

/** A name of a module's top level stands for a function, or for a value that may hold some. */
function reachName(user: Module, name: string): void {
  const module = modules.find(({ path }) => path === user.originOf(name));
  const declared = module?.declared.find((each) => each.name === name);
  if (module === undefined) return;
  if (declared !== undefined) reach(module, declared);
  else
    for (const inner of namesInValueOf(module.converter.scopes.program, name))
      if (inner !== name) reachName(module, inner);
}

/** Reaches what a function uses: what it names, and each method that has the name of one of its properties. */
function reach(module: Module, declared: Declared): void {
  if (module.reached.has(declared)) return;
  const { converter } = module;
  const id = module.hasSource(declared) ? converter.functionOf(declared.node) : undefined;
  module.reached.set(declared, id);
  for (const { properties, variables } of id === undefined ? [] : converter.uses.slice(id)) {
    for (const { name, scope } of variables) if (scope === converter.scopes.program) reachName(module, name);
    reachAll((_, { name }) => properties.has(name.split('.')[1]));
  }
}

reachAll((module, declared) => module.isEntry(declared));

const reachedNames = modules.flatMap(({ reached }) => [...reached.keys()].map(({ name }) => name));
const unknown = [...WITHOUT_SOURCE, ...SHORTENED].filter(
  (name) => reachedNames.filter((each) => each === name).length !== 1,
);
if (unknown.length > 0) throw new Error(`roles.ts names ${unknown}, which must each be one function that is used`);

const used = modules.filter(({ reached }) => reached.size > 0);
const entries = used.map((module, number) => {
  const [syntax, parts] = module.parts();
  writeFileSync(
    `dist/${module.path}`,
    module.code.replace(/\/\/# sourceMappingURL/, (comment) => `export ${parts}\n${comment}`),
  );
  return `[${syntax}, parts${number}]`;
});
const imports = used.map(({ path }, number) => `import { $parts as parts${number} } from '../../${path}';`);
const OUTPUT = 'dist/compile/library/modules.js';
writeFileSync(OUTPUT, `${imports.join('\n')}\nexport const MODULES = [\n${entries.join(',\n')}\n];\n`);
writeFileSync(`${OUTPUT}.map`, JSON.stringify({ version: 3, sources: [], names: [], mappings: '' }));
