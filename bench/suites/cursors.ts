import type { Backend, Row, Suite } from '../row.js';
import { type Maker, type Options, RecordStep } from './record-steps.js';

/** With `make`, which is the step's marked source, flatarena's contender is compiled. */
export function stepRow(backend: Backend, options: Options, make?: Maker): Row {
  const step = new RecordStep(options);
  const needsDataView = options.layout === 'packed' || options.layout === 'big-endian';
  const contenders = [
    step.flatarena(backend, make),
    needsDataView ? step.dataView() : step.typedArrays(),
    step.objects(),
  ];
  const [own, byHand, objects] = contenders;
  return {
    operations: step.count,
    flatarena: own.run,
    peers: [
      { name: needsDataView ? 'DataView loop' : 'typed-array loop', run: byHand.run },
      { name: 'plain objects', run: objects.run },
    ],
    agree: () => contenders.map((contender) => step.total(contender)),
    reset: () => contenders.map((contender) => step.reset(contender)),
  };
}

const AT_EVERY_SIZE: Record<string, Omit<Options, 'accesses'>> = {
  'records of f32': {},
  'records of f32, in a method': { isMethod: true },
  'records of mixed types': { isMixed: true },
  'records of mixed types, in a method': { isMixed: true, isMethod: true },
  'Columns of f32': { layout: 'columns' },
  'Columns of mixed types, in a method': { layout: 'columns', isMixed: true, isMethod: true },
  'wrapped ArrayBuffer of f32 records': { memory: 'ArrayBuffer' },
  'wrapped WebAssembly.Memory of mixed records, in a method': {
    memory: 'WebAssembly.Memory',
    isMixed: true,
    isMethod: true,
  },
};

export const STEPS: readonly (readonly [string, Options])[] = [
  ...Object.entries(AT_EVERY_SIZE).flatMap(([name, options]) =>
    [9, 24, 72, 144].map((accesses) => [`${name}, ${accesses} accesses`, { ...options, accesses }] as const),
  ),
  [
    '10,000 records of mixed types, in a method, 144 accesses',
    { accesses: 144, isMixed: true, isMethod: true, count: 10_000 },
  ],
  ['array elements, 24 accesses', { accesses: 24, layout: 'arrays' }],
  ['arrays of structs, 24 accesses', { accesses: 24, layout: 'arrays of structs' }],
  ['packed records, 24 accesses', { accesses: 24, layout: 'packed', isMixed: true }],
  ['big-endian records, 24 accesses', { accesses: 24, layout: 'big-endian', isMixed: true }],
  ['code generation refused, 24 accesses', { accesses: 24 }],
  ['no cursor: get and set, 9 accesses', { accesses: 9, usesViews: true }],
  ['no cursor: get and set, wrapped, 9 accesses', { accesses: 9, usesViews: true, memory: 'ArrayBuffer' }],
  ['no cursor: getAt and setAt, 9 accesses', { accesses: 9, usesViews: true, layout: 'arrays' }],
];

export const cursors: Suite = Object.fromEntries(
  STEPS.map(([name, options]) => [name, (backend: Backend) => stepRow(backend, options)]),
);
