// Has V8 optimise one caller of three like functions. Run it with --allow-natives-syntax and --trace-turbo-inlining.
import { noInline } from 'flatarena';

const prepare = new Function('work', '%PrepareFunctionForOptimization(work)');
const optimise = new Function('work', '%OptimizeFunctionOnNextCall(work)');

const direct = (n) => n + 1;
const wrapped = (n) => n + 2;
const shielded = (n) => n + 3;
const wrap = (work) => (n) => work(n);
const [throughWrapper, throughNoInline] = [wrap(wrapped), noInline(shielded)];
const caller = (n) => direct(n) + throughWrapper(n) + throughNoInline(n);

for (const each of [direct, wrapped, shielded, throughWrapper, throughNoInline, caller]) prepare(each);
for (let n = 0; n < 20; n++) caller(n);
// The wrapper by itself must not take the work in either.
for (const each of [caller, throughNoInline]) {
  optimise(each);
  each(1);
}
