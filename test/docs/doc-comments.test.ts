import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const read = (file) => readFileSync(file, 'utf8');
const COMMENT = String.raw`(/\*\*(?:(?!\*/)[^])*\*/\s*)?`;
/** From the start of a declaration or member to its end. What lies between is indented further, or closes a bracket. */
const rest = (indent) => String.raw`.*(?:\n${indent}[ }].*)*`;
const withoutComments = (text) => text.replaceAll(/\/\*.*?\*\//gs, '');

/** The declarations of `name` as `file` knows it, through imports and re-exports, with those of what they extend. */
function declarationsOf(file, name) {
  const text = read(file);
  for (const [, names, from] of text.matchAll(/^(?:import|export) (?:type )?\{(.*)\} from '(\..*)\.js'/gm)) {
    const match = new RegExp(String.raw`(?:(\w+) as )?\b${name}(?:,| $)`).exec(names);
    if (match) return declarationsOf(join(dirname(file), `${from}.d.ts`), match[1] ?? name);
  }
  const head = String.raw`(?:export )?(?:declare )?(?:abstract )?(function|const|class|interface|type) ${name}\b`;
  return [...text.matchAll(new RegExp(`^${COMMENT}^${head}(${rest('')})`, 'gm'))].flatMap(([, comment, kind, body]) => {
    const base = /^(?:<.*?>)? extends (\w+)|^: typeof (\w+)/.exec(body);
    const alias = kind === 'const' && /^: (\w+);/.exec(body);
    // A constant takes the call signatures of its type, if that has any.
    const signatures = alias ? declarationsOf(file, alias[1]).find((type) => /^ = \{\s*[<(]/.test(type.body)) : null;
    const own = { name, kind, comment, body: signatures?.body ?? body, file };
    return base ? [own, ...declarationsOf(file, base[1] ?? base[2])] : [own];
  });
}

function callsIn({ name, kind, comment = '', body }) {
  if (kind === 'function' || (kind === 'const' && /^(: | = \{\s*)[<(]/.test(body))) return [{ name, comment, body }];
  // Outside a class, a property that holds a function is a callback of the user's.
  const signature = kind === 'class' ? String.raw`(?:: (?:\{\s*)?)?[<(]` : '[<(]';
  const head = String.raw`((?:(?:static|readonly|abstract|get|set) )*(?:\w+|\[[\w.]+\]))\??(?=${signature})`;
  return [...body.matchAll(new RegExp(`^ {4}${COMMENT}${head}(${rest(' {4}')})`, 'gm'))].map(
    ([, own, member, body]) => ({ name: `${name} ${member}`, comment: own, body, holder: comment }),
  );
}

/** The names in the outermost parentheses, without those of a callback or of a returned function or object. */
function parametersOf(body) {
  const names = [];
  let depth = 0;
  const signatures = withoutComments(body).replace(/\): (\(|[^\n]*\{\n).*/s, ')');
  for (const [token, name] of signatures.matchAll(/(?<=\(|, |\.{3})(\w+)\??:|[()]/g)) {
    if (name === undefined) depth += token === '(' ? 1 : -1;
    else if (depth === 1 && name !== 'this') names.push(name);
  }
  return names;
}

/** A class may say once that its calls make no garbage. What makes an object is an exception, and must say so. */
function faultsOf({ name, comment = '', body, holder = '' }) {
  const text = comment.split('@example')[0];
  const shared = holder.split('@example')[0].replaceAll('\n * ', ' ');
  const named = (text.match(/`[^`]*`|@param \w+/g) ?? []).flatMap((span) => span.split(/\W+/));
  const missing = parametersOf(body).filter((parameter) => !named.includes(parameter));
  if (!/@throws [^@]*`[A-Z_]+`|Never throws/.test(text + shared)) missing.push('errors');
  const isStated = /make no garbage|Each method allocates/.test(shared) && !/constructor|attach|iterator/.test(name);
  if (!isStated && !/no garbage|allocates/i.test(text)) missing.push('allocation');
  if (isStated && /No garbage\./.test(text)) missing.push('repeats its class');
  return missing.map((what) => `${name}: ${what}`);
}

test('the comment of each public call gives its parameters, errors and allocation', () => {
  const entries = Object.values(JSON.parse(read('package.json')).exports).flatMap(({ types }) => types?.default ?? []);
  const declarations = entries.flatMap((file) => {
    const text = withoutComments(read(file));
    expect(text, 'list the exports by name').not.toMatch(/^export \*/m);
    const names = [...text.matchAll(/^export (?:type )?\{(.*)\}|^export (?:declare |abstract )*\w+ (\w+)/gm)].flatMap(
      ([, list, name]) => name ?? list.match(/\w+(?=,| $)/g) ?? [],
    );
    for (const name of names) expect(declarationsOf(file, name), name).not.toEqual([]);
    return names.flatMap((name) => declarationsOf(file, name));
  });
  const unique = new Map(declarations.map((each) => [each.file + each.name + each.body, each]));
  const calls = [...unique.values()].flatMap(callsIn);
  expect(calls.flatMap(faultsOf)).toEqual([]);
  expect(calls.length).toBeGreaterThan(260);
});

test('control: a comment that leaves something out is found', () => {
  const body = ` {
    /** Calls \`visit\` for \`n\` elements. No garbage. Never throws. */
    good(n: number, visit: (p: number) => void): void;
    /** Moves \`p\` by n. */
    static vague(p: number, n?: number): void;
    readonly bare: () => void;
    private hidden;
}`;
  expect(callsIn({ name: 'Box', kind: 'class', body }).flatMap(faultsOf)).toEqual([
    'Box static vague: n',
    'Box static vague: errors',
    'Box static vague: allocation',
    'Box readonly bare: errors',
    'Box readonly bare: allocation',
  ]);
  const members = ` {
    /** Never throws. */
    constructor();
    /** Never throws. */
    clear(): void;
    /** No garbage. Never throws. */
    reset(): void;
}`;
  const quiet = { name: 'Box', kind: 'class', comment: '/** Its calls make no garbage. */', body: members };
  expect(callsIn(quiet).flatMap(faultsOf)).toEqual(['Box constructor: allocation', 'Box reset: repeats its class']);
});
