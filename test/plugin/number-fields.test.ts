import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { transformed } from '../compile/evaluate.js';

/** Each with whether a field then starts as 0. */
const CLASSES = [
  ['class A { constructor(public x: number, private readonly name: string, protected y = x * 2) {} }', true],
  [
    'class A { z = 1; x!: number; #y: number\n list: number[]; constructor(x) { const y = x; this.x = y, this.#y = 2; this.list = [x]; } }',
    true,
  ],
  ['class B { b = 1 } class A extends B { constructor(public x: number) { super()\n seen.push(this.x) } }', true],
  ['class A { x: number; get = () => this.x; constructor(x) { this.x = x; } }', false],
  ['class A { get = () => this.x; x: number; constructor(x) { this.x = x; } }', true],
  ['class A { x: number; y: number; constructor(x) { this.y = x; this.x = x; } }', false],
  ['class A { x: number; constructor(x) { seen.push(this.x); this.x = x; } }', false],
  ['class A { x: number; constructor(x) { this.x = this.x ?? x; } }', false],
  ['class A { x: number; y = this.x; constructor(x) { this.x = x; } }', false],
  ['class A { x: number; constructor(x) { if (x) return; this.x = x; } }', false],
  ['class A { x: number; constructor(x) { if (!x) this.x = x; } }', false],
  ['class A { x\n *g() {} constructor(x) { this.x = x } }', true],
  ['class A { x; constructor(x) { this.y = x; this.x = x; } set y(y) { seen.push(this.x); } }', false],
  ['class A { readonly x: number; constructor(x) { this.x = x; } }', false],
];

test.each(CLASSES)('no code can tell: %s', (declaration, starts) => {
  const source = `const seen = []; ${declaration}; out.result = JSON.stringify([new A(1.5, 'a'), seen]);`;
  const marked = transformed(`'use flatarena';${source}`, 'module.ts');
  expect(/=0\b/.test(marked.split('out.result')[0].replace(/\(o,n,p\)=>.*?return!0\}/g, ''))).toBe(starts);
  for (const useDefineForClassFields of [true, false]) {
    const [actual, expected] = [marked, source].map((code) => {
      const out = {};
      new Function(
        'out',
        transformSync(code, { loader: 'ts', tsconfigRaw: { compilerOptions: { useDefineForClassFields } } }).code,
      )(out);
      return out.result;
    });
    expect(actual).toBe(expected);
  }
});
