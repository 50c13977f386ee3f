// A marked module must behave as it does without the plugin.
import { spawnSync } from 'node:child_process';
import { transformSync } from 'esbuild';
import flatarena from 'flatarena/plugin';
import { rolldown } from 'rolldown';
import { describe, expect, test } from 'vitest';

const MARK = "'use flatarena';";

const transformed = (code, file = 'module.ts', options = {}) =>
  flatarena.rollup(options).transform.handler.call({}, code, file)?.code;

/** What the module leaves in `result`. `h` makes its JSX elements. */
function resultOf(code, file) {
  const loader = file.split('.').at(-1);
  const settings = { loader, format: 'cjs', jsxFactory: 'h', target: 'es2022' };
  const script = loader === 'js' ? code : transformSync(code, settings).code;
  const out = {};
  new Function('out', 'module', 'h', script.replace(/^#!.*/, ''))(out, {}, (...parts) => parts);
  return out.result;
}

const isRegistered = (run) => globalThis[Symbol.for('flatarena.functions')].has(run);

// Each leaves a list in `out.result`, of a function that must be registered and of values that must not change.
const PROGRAMS = {
  'hoisting.js': 'out.result = [f, f()]; function f() { return g(); function g() { return 1; } }',
  'names.js': `const a = () => {}, b = function () {}, c = function own() {}, D = class {};
    let e, f; e = () => {}; f ??= () => {};
    const { g = () => {} } = {}, key = 'computed', o = { h: () => {}, 'i j': () => {}, 1: () => {}, [key]: () => {} };
    o.k = () => {};
    class L { m = () => {}; static n = () => {}; #p = () => {}; p() { return this.#p; } }
    const all = [a, b, c, D, e, f, g, ...Object.values(o), L, new L().m, L.n, new L().p(), (() => () => {})()];
    out.result = [a, all.map((each) => Object.getOwnPropertyDescriptor(each, 'name'))];`,
  'new.js': `const o = new function () { this.x = 1; }(), p = new function () { this.x = 2; }, q = new class { x = 3; };
    out.result = [o.constructor, o.x, p.x, q.x];`,
  'minified.js':
    'function f(){return()=>1}function g(){return{m(){return 2}}}class A{m(){return typeof function(){}}}out.result=[f(),f()(),g().m(),new A().m(),(a=>b=>a+b)(1)(2)]',
  'no semicolons.js': 'const f = () => 1\nlet a = 1\nfunction g() {}\na++\nout.result = [f, a]',
  'an arrow with no semicolon.js': 'let a = 1, b = 2\nconst f = () => {} // swap\n[a, b] = [b, a]\nout.result = [f, a]',
  'labels.js': `function f() { let n = 0; a: for (;;) { b: { if (n++) break a; break b; } } return n; }
    out.result = [f, f()];`,
  'switch.js': `function pick(n) { switch (n) { case 0: return f(); case 1: function f() { return n; } return f; } }
    out.result = [pick(1), pick(0)];`,
  'accessors.js': `const o = { get x() { throw new Error('read'); }, m() { return super.toString === {}.toString; } };
    out.result = [o.m, o.m(), Object.keys(o)];`,
  'shadowed globals.js': 'const Symbol = 1, Object = 2, WeakMap = 3, f = () => Symbol; out.result = [f, f()];',
  'strings.js': `const f = () => ['</script>', '\`\${', "\\u2028", \`a\\\`\${1}\`, '*/', { '</script>': 1 }['</script>']];
    out.result = [f, f()];`,
  'trailing comment.js': 'const f = () => 1; out.result = [f] // the end',
  'a map comment in a string.js': 'out.result = [() => 1, "//# sourceMappingURL=a.map"];',
  'elements.jsx': 'const f = (n) => <a b={() => n}>{n} </a>; out.result = [f(1)[1].b, f(1)[2]];',
  'elements.tsx': 'const f = <T,>(n: T) => <a>{n}</a>; out.result = [f, f(1)];',
  'decorators.ts': `const twice = (method) => function () { return 2 * method.call(this); }, same = () => {};
    @same class A { @twice m() { return 2; } n() {} @same accessor x = 1; }
    out.result = [A.prototype.n, new A().m(), new A().x, A.name];`,
  'assertions.ts': `const o = { m() { return 1; } } as const, f = (() => 2) satisfies object, g = <Function>(() => 3);
    out.result = [o.m, o.m(), f(), f.name, g(), g.name];`,
  'overloads.ts': `function f(a: number): number; function f(a: string): string; function f(a: unknown) { return a; }
    abstract class A { abstract n(): void; m(): 1; m(a?: 1) { return 1; } declare x: number; }
    declare function g(): void;
    out.result = [f, f(1), A.prototype.m()];`,
  'namespaces.ts': `namespace A.B { export let n = 1; export function f() { return n++; } export const g = () => n; }
    namespace Types { export type T = 1; }
    out.result = [A.B.f, A.B.f(), A.B.g(), A.B.n];`,
};

function expectSame(code, file) {
  const [run, ...values] = resultOf(transformed(code, file), file);
  const [plain, ...expected] = resultOf(code, file);
  expect([run.name, run.length, ...values]).toEqual([plain.name, plain.length, ...expected]);
  expect([isRegistered(run), isRegistered(plain)]).toEqual([true, false]);
}

describe('a marked module behaves as before', () => {
  test.each(Object.entries(PROGRAMS))('%s', (file, program) => expectSame(MARK + program, file));

  test.each([
    ['a shebang', `#!/usr/bin/env node\n${MARK}\n`],
    ['a byte order mark', `\uFEFF${MARK}\n`],
    ['comments', `// it's\n/* "a" */\n"use flatarena"\n`],
    ["'use strict'", `'use strict'\n${MARK}(() => {})();`],
  ])('after %s, with each kind of line end', (_, head) => {
    for (const end of ['\n', '\r\n', '\r'])
      expectSame(`${head}const f = () => 1 // one\nout.result = [f, f()]\n`.replaceAll('\n', end), 'module.ts');
  });

  test("a 'use strict' that follows stays in force", () => {
    expectSame(`${MARK}'use strict';function f() { return typeof this; } out.result = [f, f()];`, 'module.js');
  });

  async function exportsOf(modules) {
    const files = { name: 'files', resolveId: (id) => id, load: (id) => MARK + modules[id] };
    const bundle = await rolldown({ input: 'a.js', plugins: [files, flatarena.rolldown()] });
    const [{ code }] = (await bundle.generate({ format: 'cjs', exports: 'named' })).output;
    const exports = {};
    new Function('exports', code)(exports);
    return exports;
  }

  test.each([
    'function () {}',
    'function(){}',
    'async function* () {}',
    'async /* a */ function /* b */ * () {}',
    '() => {}',
    '(function () {})',
    'class {}',
    'function own() {}',
    'class own {}',
  ])('export default %s', async (value) => {
    // Node itself loads it, since bundlers rename a default export.
    const code = transformed(`${MARK}export default ${value}`, 'module.js');
    const { default: run } = await import(`data:text/javascript;base64,${btoa(code)}`);
    expect([run.name, isRegistered(run)]).toEqual([value.includes('own') ? 'own' : 'default', true]);
  });

  test('a circular import can call a function before its module has run', async () => {
    const { early } = await exportsOf({
      'a.js': "export { early } from 'b.js'; export function adder(a) { return (b) => a + b; }",
      'b.js': "import { adder } from 'a.js'; export const early = adder(1);",
    });
    expect([early(2), isRegistered(early)]).toEqual([3, true]);
  });

  test('its lines stay where they are, and it can go in a script element', () => {
    const code = transformed(`${MARK}${PROGRAMS['names.js']}\nconst s = () => '<\\/script>'; // last`);
    expect(code.split('\n').findIndex((line) => line.endsWith('// last'))).toBe(
      PROGRAMS['names.js'].split('\n').length,
    );
    expect(code).not.toContain('</script');
  });
});

test.each([
  ['no directive', 'export const f = () => 1;', 'a.ts'],
  ['the words in a comment', `// ${MARK}\nf();`, 'a.ts'],
  ['the words after a statement', `f(); ${MARK}`, 'a.ts'],
  ['the words in a function', `function f() { ${MARK} }`, 'a.ts'],
  ['the words in an expression', "'use flatarena'.length;", 'a.ts'],
  ['a dialect that the plugin cannot parse', `/* ${MARK} */ opaque type A = ?string;`, 'a.js'],
  ['a file that is no script', MARK, 'a.css'],
])('a module is left alone: %s', (_, code, file) => {
  expect(transformed(code, file)).toBeUndefined();
});

test('include marks the modules that it matches, once', () => {
  for (const include of ['lib/', /LIB/gi, ['other', /a\.js$/]]) {
    const code = transformed('f(() => 1)', 'C:\\lib\\a.js', { include });
    expect(code).toContain('__flatarena(');
    expect(transformed(code, 'lib/a.js', { include })).toBeUndefined();
    expect(transformed('f(() => 1)', 'src/b.js', { include })).toBeUndefined();
  }
});

test('a syntax error names the file and the place', () => {
  expect(() => transformed(`${MARK}\nconst a = ;`, 'src/broken.ts')).toThrow(/src\/broken\.ts: .*\(2:10\)/);
});

test.each(Object.keys(flatarena))('%s refuses bad options', (host) => {
  for (const options of [
    null,
    'lib',
    { includes: 'lib' },
    { include: 1 },
    { include: [null] },
    { include: () => true },
  ])
    expect(() => flatarena[host](options)).toThrow(
      expect.objectContaining({ name: 'ArenaError', code: 'INVALID_ARGUMENT' }),
    );
});

test('flatarena/register refuses a bad FLATARENA_INCLUDE', () => {
  const options = { encoding: 'utf8', env: { ...process.env, FLATARENA_INCLUDE: '*.js' } };
  const { stderr } = spawnSync(process.execPath, ['--import', 'flatarena/register', '-e', '0'], options);
  expect(stderr).toMatch(/^ArenaError: .*FLATARENA_INCLUDE/m);
});

test.each([
  ['swc-loader', 'pre', 'a.ts'],
  ['ts-loader', 'post', 'a.ts (as compiled)'],
])('beside %s, webpack runs the plugin %s, and with no map its lines are those of "%s"', async (name, place, shown) => {
  const rules = [];
  flatarena.webpack().apply({ options: { module: { rules } } });
  for (const { enforce, loader, options } of rules) {
    const { default: load } = await import(loader);
    const loaders = [{ path: `/node_modules/${name}/index.js` }];
    const code = await new Promise((done) =>
      load.call({ resourcePath: 'a.ts', loaders, getOptions: () => options, callback: (_, text) => done(text) }, MARK),
    );
    expect(code.includes(`"${shown}\\"`)).toBe(enforce === place);
  }
});
