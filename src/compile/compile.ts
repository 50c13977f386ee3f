import { type Arena, requireArena } from '../arena/arena.js';
import type { Backend } from '../arena/backing.js';
import { requireOptions } from '../support/checks.js';
import { ArenaError, detached, invalid } from '../support/errors.js';
import { Runner } from './backend/runner.js';
import { wrap } from './backend/wrapper.js';
import { lower, type Program } from './lower/lower.js';
import type { SourcePlace } from './refusals.js';
import { hasPluginRun, markedFunction, registerAlias } from './setup/marked.js';

/** The options of `compile`. */
export interface CompileOptions {
  /**
   * `'auto'`, the default, runs the JavaScript where the arena has no WebAssembly or is in debug mode, and still refuses
   * the same code. `'wasm'` throws there. `'js'` runs the function as it is, and needs no plugin. As
   * JavaScript, `Math.sin` and the like are the engine's own, so their last digit may differ.
   */
  readonly backend?: Backend | 'auto';
}

/** A call in compiled code that leaves WebAssembly. */
export interface HostCall extends SourcePlace {
  /** What is called. */
  readonly name: string;
}

/** What `compile` returns: the function's own type, and how it runs. */
export type Compiled<Run> = Run & {
  /** Whether it runs as WebAssembly, or as the JavaScript that it is. */
  readonly backend: Backend;
  /** The calls that leave WebAssembly, and so are slower and may make garbage. Empty for the JavaScript. */
  readonly hostCalls: readonly HostCall[];
};

function lowered(arena: Arena, run: (...values: never[]) => unknown): Program {
  const marked = markedFunction(run);
  if (marked !== undefined) return lower(arena, run, marked);
  const cause = hasPluginRun()
    ? "the function is not from a marked module, or is bound; put 'use flatarena' first in its module, and pass an arrow function for a method"
    : "no module has been through the plugin; put 'use flatarena' first in the function's module, and add flatarena/plugin to the bundler or run node --import flatarena/register. In Vite, workers and worklets need it in worker.plugins too";
  throw new ArenaError('UNSUPPORTED', `compile: ${cause}. With { backend: 'js' } the function runs as it is`);
}

function runnerFor(arena: Arena, program: Program, isRequired: boolean): Runner | undefined {
  const refusal = (cause: string, options?: ErrorOptions): undefined => {
    if (isRequired) throw new ArenaError('UNSUPPORTED', `compile: ${cause}`, options);
  };
  if (arena._tracker !== null) return refusal('the arena is in debug mode, whose checks only JavaScript makes');
  if (arena.backend === 'js')
    return refusal(
      "the arena is not in WebAssembly memory. Make it with new Arena(size, { backend: 'wasm' }): by default, one under 64 KiB gets none, nor does one more than 48 at a time",
    );
  try {
    return new Runner(program, arena._memory);
  } catch (cause) {
    return refusal(`the host refused the module (${cause})`, { cause });
  }
}

/**
 * Turns `run`, with all that it calls, into WebAssembly on the memory of `arena`, and returns a function that takes the
 * same `numbers` and does what `run` does. Its module needs `'use flatarena'` and the plugin. `options` can choose the back end. This allocates, so
 * call it last in set-up. The result makes no garbage.
 * @throws `UNSUPPORTED` with each place that does not compile. The result throws `STALE_HANDLE` once an object, array or
 * method that was compiled in has been replaced, and `OUT_OF_BOUNDS` for an index outside an array
 * @example
 * const fade = compile(arena, (gain: number) => {
 *   for (let i = 0; i < block.length; i++) block[i] *= gain;
 * });
 * fade(0.5);
 */
export function compile<Run extends (...numbers: number[]) => unknown>(
  arena: Arena,
  run: Run,
  options: CompileOptions = {},
): Compiled<Run> {
  requireArena('compile', arena);
  if (typeof run !== 'function') throw invalid('compile', 'the second argument', 'a function', run);
  requireOptions('compile', options, ['backend']);
  const { backend = 'auto' } = options;
  if (backend !== 'auto' && backend !== 'wasm' && backend !== 'js')
    throw invalid('compile', 'backend', "'auto', 'wasm' or 'js'", backend);
  if (arena._memory.isDetached) throw detached('compile');
  const program = backend === 'js' ? undefined : lowered(arena, run);
  const runner = program && runnerFor(arena, program, backend === 'wasm');
  const compiled =
    program && runner ? wrap(runner, program.parameters.length, program.returnsNumber) : run.bind(undefined);
  registerAlias(compiled, run);
  const hostCalls = Object.freeze(runner ? program?.callsOut : []);
  return Object.defineProperties(compiled, {
    backend: { value: runner ? 'wasm' : 'js' },
    hostCalls: { value: hostCalls },
  }) as Compiled<Run>;
}
