import { IS_JSC } from './detect.js';

let allowed: boolean | undefined;
let serial = 0;

/**
 * Stops flatarena from ever calling `new Function`. Call it first thing under a content security policy that reports
 * violations. Results stay the same; loops over callbacks get slower and may box floats. No garbage. Never throws.
 */
export function disableCodeGeneration(): void {
  allowed = false;
}

export function mayCompile(): boolean {
  return allowed !== false;
}

/** Evaluates an expression, once `canCompile` has allowed it. No text of a user's may reach it. */
export function evaluate(expression: string): unknown {
  // The serial number defeats the engine's source cache, through which equal sources would share type feedback.
  return new Function(`'use strict'; return ${expression}; // flatarena ${serial++}`)();
}

/** Whether code generation works here. The first call finds out. */
export function canCompile(): boolean {
  try {
    allowed ??= evaluate('true') === true;
  } catch {
    allowed = false;
  }
  return allowed;
}

/** As `evaluate`, but gives undefined where that is refused. */
export function compile<Compiled>(expression: string): Compiled | undefined {
  try {
    return canCompile() ? (evaluate(expression) as Compiled) : undefined;
  } catch {
    allowed = false;
    return undefined;
  }
}

/** Bounds compilation for a program that keeps making arenas. */
let factoryCopiesLeft = 4096;

// Compiles a separate copy of a closure factory, on JavaScriptCore only. That engine treats what a closure captures as
// constant only if its source has made no other, which is worth a factor of three. V8 does better with one source.
export function ownCopy<Factory>(source: () => string): Factory | undefined {
  return IS_JSC && factoryCopiesLeft-- > 0 ? compile<Factory>(source()) : undefined;
}
