// As much of vitest as the core suite uses, for hosts where vitest does not run.
const tests = [];
const titles = [];

export function describe(title, define) {
  titles.push(title);
  define();
  titles.pop();
}

export function test(title, run) {
  tests.push({ title: [...titles, title].join(' > '), run });
}

function isEqual(a, b) {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  if (Object.prototype.toString.call(a) !== Object.prototype.toString.call(b) || a.length !== b.length) return false;
  if (!Array.isArray(a) && Object.keys(a).length !== Object.keys(b).length) return false;
  return Object.keys(a).every((key) => isEqual(a[key], b[key]));
}

const MATCHERS = {
  toBe: Object.is,
  toEqual: isEqual,
  toContain: (list, item) => list.includes(item),
  toMatch: (text, pattern) => pattern.test(text),
  toBeLessThan: (a, b) => a < b,
  toBeGreaterThan: (a, b) => a > b,
};

class Expectation {
  constructor(actual, wanted) {
    this.actual = actual;
    this.wanted = wanted;
  }

  get not() {
    return new Expectation(this.actual, false);
  }
}

for (const [name, matches] of Object.entries(MATCHERS)) {
  Expectation.prototype[name] = function (expected) {
    if (matches(this.actual, expected) !== this.wanted)
      throw new Error(`expected ${this.actual} ${this.wanted ? '' : 'not '}${name} ${expected}`);
  };
}

export const expect = (actual) => new Expectation(actual, true);

/** Runs every test. They are all synchronous. */
export function runTests() {
  const failures = [];
  for (const { title, run } of tests) {
    try {
      if (run() !== undefined) throw new Error('an asynchronous test cannot run here');
    } catch (error) {
      failures.push(`${title}: ${`${error} ${error.cause ?? ''}`.slice(0, 600)}`);
    }
  }
  return { count: tests.length, failures };
}
