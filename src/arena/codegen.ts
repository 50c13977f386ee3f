let allowed: boolean | undefined;
let serial = 0;

/**
 * Stops flatarena from ever calling `new Function`. Call it first thing under a content security policy that reports
 * violations. Results stay the same; loops over callbacks get slower and may box floats.
 */
export function disableCodeGeneration(): void {
  allowed = false;
}

/** False once code generation has been refused or switched off. */
export function mayCompile(): boolean {
  return allowed !== false;
}

function evaluate(expression: string): unknown {
  // The serial number defeats the engine's source cache, through which equal sources would share type feedback.
  return new Function(`'use strict'; return ${expression}; // flatarena ${serial++}`)();
}

// A copy of this fails where a tool has instrumented the library, or where the engine keeps no source text.
function canary(count: number): number {
  let total = 0;
  for (let index = 0; index < count; index++) if (typeof index === 'number') total += index;
  return total;
}

/** Evaluates a function expression, or gives undefined where that is refused. No text of a user's may reach it. */
export function compile<Compiled>(expression: string): Compiled | undefined {
  if (!mayCompile()) return undefined;
  try {
    allowed ??= (evaluate(String(canary)) as typeof canary)(4) === canary(4);
    return allowed ? (evaluate(expression) as Compiled) : undefined;
  } catch {
    allowed = false;
    return undefined;
  }
}
