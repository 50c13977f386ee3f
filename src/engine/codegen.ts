// The one policy for generated JavaScript. All of it has a plain form, which gives the same results more slowly.
//
// When: a view or a cursor generates its accessors as it is made. A hot call generates its loop once it has done enough
// `Work`, or at once within `generateCodeFor`.
// How much: `Copies` bounds what is generated from one text.
// Refusal: a host may refuse any attempt. Nothing more is tried after that, and what was generated stays in use.
import { requireFunction } from '../support/checks.js';

/** How many separate copies of one text there may be. After that, the latest is shared. */
export const enum Copies {
  One = 1,
  /** For hot calls. A program may make a new callback in every frame, or a new arena for every request. */
  PerUse = 32,
  /**
   * For accessors on JavaScriptCore, which treats what a closure captures as constant only if its source has made no
   * other. That is worth a factor of three. V8 does better with one source.
   */
  PerView = 1024,
}

/** In elements. Less would not repay the compilation. */
export const WORK_BEFORE_GENERATING: number = 1 << 15;
/** Limits the memory used when a program keeps making new texts. The oldest are forgotten. */
const MAX_TEXTS = 1024;

export const generation = { isAllowed: true, isEager: false };
const latestCopies = /* @__PURE__ */ new Map<string, { readonly copy: unknown; readonly count: number }>();
let serial = 0;

/**
 * Stops flatarena from calling `new Function` from now on. What it has generated stays in use. Call it first thing under
 * a content security policy that reports violations. Results stay the same; loops over callbacks get slower and may box
 * floats. No garbage. Never throws.
 */
export function disableCodeGeneration(): void {
  generation.isAllowed = false;
}

/**
 * Calls `work` once and returns its result, and generates now the loops that its calls would get only after much use. Give it
 * a frame or an audio block at set-up, so that nothing is compiled in the middle of a later one. Allocates the code.
 * @throws `INVALID_ARGUMENT` unless `work` is a function
 */
export function generateCodeFor<Result>(work: () => Result): Result {
  requireFunction('generateCodeFor', work);
  const { isEager } = generation;
  generation.isEager = true;
  try {
    return work();
  } finally {
    generation.isEager = isEager;
  }
}

/** Counts what a plain form has done. */
export class Work {
  private done = 0;

  /** Adds so many elements, and returns whether it is time to generate. */
  add(elements: number): boolean {
    this.done = Math.min(this.done + elements, WORK_BEFORE_GENERATING);
    return generation.isAllowed && (generation.isEager || this.done === WORK_BEFORE_GENERATING);
  }
}

/** Evaluates an expression, or gives undefined where that is refused. No text of a user's may reach it. */
export function generate<Code>(expression: string): Code | undefined {
  if (!generation.isAllowed) return undefined;
  try {
    // The serial number defeats the engine's source cache, through which equal sources would share type feedback.
    return new Function(`'use strict'; return ${expression}; // flatarena ${serial++}`)();
  } catch {
    generation.isAllowed = false;
    return undefined;
  }
}

/** As `generate`, for a function that may be shared. Copies are counted by `key`. */
export function generateCopy<Code>(expression: string, most: Copies, key = expression): Code | undefined {
  const latest = latestCopies.get(key);
  const count = latest?.count ?? 0;
  const copy = count < most ? generate<Code>(expression) : undefined;
  if (copy === undefined) return latest?.copy as Code | undefined;
  latestCopies.set(key, { copy, count: count + 1 });
  if (latestCopies.size > MAX_TEXTS) latestCopies.delete(latestCopies.keys().next().value as string);
  return copy;
}
