import { checkTarget, Tolerance } from '../algorithms/overlap.js';
import { ArenaView } from '../arena/views/arena-view.js';
import { checkRange } from '../arena/views/ranges.js';
import type { RawView } from '../arena/views/view.js';
import { Columns } from '../containers/columns.js';
import { Span } from '../containers/span.js';
import type { Memory } from '../kernels/memory.js';
import { requireBetween, requireInteger } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import { StructType } from '../types/struct.js';
import type { Type } from '../types/type.js';

/** Where the values of one type lie. For element `i` that is `address + i * stride`, and for a view, `first` further. */
export interface SourcePart {
  readonly name: string;
  readonly type: Type;
  readonly address: number;
  readonly stride: number;
  readonly elementStart: number;
  readonly elementEnd: number;
}

export interface ProgramSource {
  readonly memory: Memory;
  readonly parts: readonly SourcePart[];
  /** What each element adds to `first`: a view's stride, or else 1. */
  readonly unit: number;
  readonly takesOffsets: boolean;
  /** Whether two parts may be the same bytes. */
  readonly mayAlias: boolean;
  /** What a range must lie in: a view, or else each of the spans, of which the shortest has this length. */
  readonly view?: RawView;
  readonly spans: readonly Span[];
  readonly length: number;
}

function viewSource(view: RawView, { members, size }: StructType): ProgramSource {
  requireNoUnion(view.type);
  const { fieldOffset, memory, stride } = view;
  const element = { stride, elementStart: fieldOffset, elementEnd: fieldOffset + size };
  const parts = members.map(({ name, offset, type }) => ({ name, type, address: fieldOffset + offset, ...element }));
  return {
    memory,
    parts,
    unit: stride,
    takesOffsets: true,
    mayAlias: false,
    view,
    spans: [],
    length: 0,
  };
}

/** Checks `n` elements from `first`, and returns their number. */
export function checkRun({ length, spans, view }: ProgramSource, first: number, n: number): number {
  if (view !== undefined) return checkRange('run', view, first, n);
  requireInteger('run', 'the count', n);
  requireInteger('run', 'first', first);
  if (n <= 0) return 0;
  if (first < 0 || first + n > length) {
    throw new ArenaError(
      'OUT_OF_BOUNDS',
      `run: ${n} elements from index ${first} do not lie among the ${length} there are`,
    );
  }
  for (let index = 0; index < spans.length; index++) {
    const span = spans[index];
    span._requireLive('run');
    checkRange('run', span.view, span.first + first * span.view.stride, n);
  }
  return n;
}

/** `checked` are the spans that each run must find alive. */
function spanSource(entries: readonly [string, Span][], checked: readonly Span[]): ProgramSource {
  const length = Math.min(...checked.map((span) => span.length));
  const parts = entries.map(([name, { first, view }]) => {
    const address = first + view.fieldOffset;
    return {
      name,
      type: view.type,
      address,
      stride: view.stride,
      elementStart: address,
      elementEnd: address + view.size,
    };
  });
  for (const span of checked) span._requireLive('vectorize');
  return {
    memory: checked[0].view.memory,
    parts,
    unit: 1,
    takesOffsets: false,
    mayAlias: length > 0,
    spans: checked,
    length,
  };
}

const MAX_SPANS = 256;

function checkSpans(source: unknown): [string, Span][] {
  const isPlain = typeof source === 'object' && source !== null && !(source instanceof ArenaView);
  const entries = isPlain ? Object.entries(source) : [];
  if (entries.length === 0 || !entries.some(([, span]) => span instanceof Span)) {
    throw invalid(
      'vectorize',
      'the source',
      "a struct's view, Columns, or an object of Spans such as { samples }",
      source,
    );
  }
  requireBetween('vectorize', 'the number of spans', entries.length, 1, MAX_SPANS);
  for (const [name, span] of entries)
    if (!(span instanceof Span)) throw invalid('vectorize', `the source ${name}`, 'a Span', span);
  const length = Math.min(...entries.map(([, span]) => span.length));
  for (const [index, [name, { first, view }]] of (entries as [string, Span][]).entries()) {
    for (const [otherName, other] of (entries as [string, Span][]).slice(0, index)) {
      const operation = `vectorize, spans ${otherName} and ${name}`;
      if (view.memory !== other.view.memory)
        throw new ArenaError('INVALID_ARGUMENT', `${operation}: they must lie in one arena, or in its children`);
      checkTarget(operation, other.view, other.first, length, first, view, Tolerance.InPlace);
    }
  }
  return entries;
}

export function sourceOf(source: unknown): ProgramSource {
  if (source instanceof ArenaView && source.type instanceof StructType) return viewSource(source, source.type);
  if (source instanceof Columns) {
    const entries = Object.entries(source.fields as Record<string, Span>);
    // The columns are one allocation, so one stands for all.
    return spanSource(entries, [entries[0][1]]);
  }
  const entries = checkSpans(source);
  return spanSource(
    entries,
    entries.map(([, span]) => span),
  );
}

export function needsCursor(cause: string): ArenaError {
  return new ArenaError('INVALID_ARGUMENT', `vectorize: ${cause}; use a cursor for it`);
}

export function requireNoUnion(type: Type): void {
  if (type instanceof StructType && type.keyword === 'union')
    throw needsCursor(`the members of ${type.name} share their bytes`);
}
