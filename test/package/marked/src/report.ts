'use flatarena';
import { Arena } from 'flatarena';
import { compile } from 'flatarena/compile';
import { refused, stackAt, Voice } from './voice.ts';

function messageOf(run: () => unknown): string {
  try {
    return `no error, but ${run()}`;
  } catch (error) {
    return String(error);
  }
}

export function report() {
  const arena = new Arena(1 << 16);
  const block = arena.typedArray(Float64Array, 4);
  const voices = [new Voice(0.25, true), new Voice(0.5, false)];
  let calls = 0;
  const render = (gain: number): void => {
    calls++;
    for (let i = 0; i < block.length; i++) for (const voice of voices) block[i] += voice.next() * gain;
  };
  const compiled = compile(arena, render);
  compiled(2);
  return {
    backend: compiled.backend,
    block: [...block],
    sum: block.reduce((sum, value) => sum + value, 0).toFixed(2),
    calls,
    name: render.name,
    refusal: messageOf(compile.bind(undefined, arena, refused)),
    stack: stackAt(7),
  };
}
