import { Copies, generateCopy, generation, Work } from './codegen.js';
import { IS_JSC } from './detect.js';

/** On average, one call is sampled for this many elements of work. */
const SAMPLE_PERIOD = 4096;
/** What a call itself counts for, in elements, so that short loops are noticed too. */
const CALL_WORK = 16;
/** The oldest of `compiledLoops` are dropped. */
const MAX_LISTED = 1024;

type AnyLoop = (...parameters: never[]) => unknown;

interface History<Loop> {
  readonly work: Work;
  readonly loops: (Loop | undefined)[];
}

/** The latest copies, each with the callback that it was made for, so that `findGarbage` can name that. */
export const compiledLoops: { readonly loop: WeakRef<object>; readonly callback: WeakRef<object> }[] = [];

/**
 * Gives each frequently used callback its own copy of a loop. An engine inlines a callback only into a loop that has
 * seen no other, and without inlining each element costs a call and each float a heap number. The loop must use nothing
 * but its parameters and `Math`. Copies are made from the text that scripts/build-loops.ts took of it, since a user's
 * bundler may rewrite the function itself to call helpers that a copy could not reach.
 */
export class LoopCopies<Loop extends AnyLoop> {
  private readonly histories = new WeakMap<object, History<Loop>>();
  private period = SAMPLE_PERIOD;
  private workUntilSample = SAMPLE_PERIOD;

  constructor(
    private readonly shared: Loop,
    private readonly text: string,
  ) {}

  /** The callback's own loop, once it has been used enough. Each `variant` gets a separate copy. */
  find(callback: object, count: number, variant = 0): Loop | undefined {
    return this.histories.get(callback)?.loops[variant] ?? this.countWork(callback, count, variant);
  }

  pick(callback: object, count: number, variant = 0): Loop {
    return this.find(callback, count, variant) ?? this.shared;
  }

  /** Counts work towards a new copy. Only samples are recorded, which keeps a fresh closure on every call cheap. */
  private countWork(callback: object, count: number, variant: number): Loop | undefined {
    this.workUntilSample -= Math.min(count, 2 * SAMPLE_PERIOD) + CALL_WORK;
    return this.workUntilSample > 0 && !generation.isEager ? undefined : this.sample(callback, variant);
  }

  private sample(callback: object, variant: number): Loop | undefined {
    // A fixed period could fall on the same call of every frame and never see the others.
    this.period = (this.period * 77 + 1) % (2 * SAMPLE_PERIOD);
    this.workUntilSample = this.period;
    if (!generation.isAllowed) return undefined;
    let history = this.histories.get(callback);
    if (history === undefined) {
      history = { work: new Work(), loops: [] };
      this.histories.set(callback, history);
    }
    if (history.work.add(SAMPLE_PERIOD)) history.loops[variant] = this.copyFor(callback, variant);
    return history.loops[variant];
  }

  private copyFor(callback: object, variant: number): Loop | undefined {
    const key = `${this.text} ${variant} ${Function.prototype.toString.call(callback)}`;
    const copy = generateCopy<Loop>(this.text, Copies.PerUse, key);
    if (copy === undefined) return undefined;
    if (typeof WeakRef === 'function') compiledLoops.push({ loop: new WeakRef(copy), callback: new WeakRef(callback) });
    if (compiledLoops.length > MAX_LISTED) compiledLoops.shift();
    // JavaScriptCore inlines five calls deep. Binding keeps a loop from being inlined, so the callback gets all five.
    return IS_JSC ? (copy.bind(undefined) as Loop) : copy;
  }
}
