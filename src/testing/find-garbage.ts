/// <reference types="node" />
import type { Debugger, HeapProfiler, Runtime, Session } from 'node:inspector';
import module from 'node:module';
import { fileURLToPath } from 'node:url';
import { compiledLoops } from '../engine/loop-copies.js';
import { ArenaError } from '../support/errors.js';
import { callRepeatedly } from './heap-meter.js';
import { type GarbageOptions, measureWork } from './measure-garbage.js';

/** A function that allocates. */
export interface GarbageSite {
  /** The function's name, or "(anonymous)". */
  readonly name: string;
  /** Its path, through source maps where Node has them. */
  readonly file: string;
  /** Where the function starts, counted from 1. */
  readonly line: number;
  /** For each call of the work. An estimate, from samples. */
  readonly bytes: number;
}

type Frame = Runtime.CallFrame;

const SAMPLES = 10_000;
const LEAST_SAMPLE_BYTES = 8;
/** Whether a script is of the built package. A user's CommonJS bundle has no `import.meta.url`, and is all theirs. */
function isLibrary(script: string): boolean {
  const folder = /^(.*\/)(testing\/find-garbage|node\/testing)\.js$/.exec(import.meta.url ?? '')?.[1];
  return folder !== undefined && pathOf(script).startsWith(pathOf(folder));
}

/** A script is named by its URL or, in CommonJS, by its path. */
function pathOf(script: string): string {
  return script.startsWith('file:') ? fileURLToPath(script) : script;
}

function connect(): Session {
  try {
    // Loaded only now, since importing it throws in a Node that was built without it.
    const session: Session = new (module.createRequire(process.execPath)('node:inspector').Session)();
    session.connect();
    return session;
  } catch (cause) {
    throw new ArenaError('UNSUPPORTED', `findGarbage: this host refuses its inspector (${cause}); run it on Node`, {
      cause,
    });
  }
}

/** A session in this thread answers at once. */
function ask<Answer>(session: Session, method: string, parameters: object = {}): Answer {
  let outcome: [Error | null, unknown] = [null, undefined];
  session.post(method, parameters, (error, answer) => (outcome = [error, answer]));
  if (outcome[0] !== null) throw outcome[0];
  return outcome[1] as Answer;
}

function placeOf({ columnNumber, lineNumber, scriptId }: Frame): string {
  return `${scriptId}:${lineNumber}:${columnNumber}`;
}

/**
 * Finds the callback that was inlined into each copy of a loop, by the id of the copy's script. It is also listed by its
 * own place, since the profiler misses a name that a bundler has set afterwards.
 */
function callbacksOfLoops(session: Session): Map<string, Frame> {
  const urls = new Map<string, string>();
  session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url));
  ask(session, 'Debugger.enable');
  ask(session, 'Debugger.disable');
  const locate = (target: object): Debugger.Location | undefined => {
    // The inspector reaches a value only through an expression.
    const key = 'flatarena: the function to locate';
    Reflect.set(globalThis, key, target);
    const { objectId } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', {
      expression: `this['${key}']`,
    }).result;
    Reflect.deleteProperty(globalThis, key);
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>(session, 'Runtime.getProperties', { objectId });
    return internalProperties?.find(({ name }) => name === '[[FunctionLocation]]')?.value?.value;
  };
  const frames = new Map<string, Frame>();
  for (const { loop, callback } of compiledLoops) {
    const target = callback.deref() as (() => void) | undefined;
    const copy = loop.deref();
    const [from, to] = target === undefined || copy === undefined ? [] : [locate(copy), locate(target)];
    if (from === undefined || to === undefined) continue;
    const frame = { columnNumber: 0, ...to, functionName: target?.name ?? '', url: urls.get(to.scriptId) ?? '' };
    frames.set(from.scriptId, frame).set(placeOf(frame), frame);
  }
  return frames;
}

function siteOf({ columnNumber, functionName, lineNumber, url }: Frame): Omit<GarbageSite, 'bytes'> {
  const mapped = module.findSourceMap(url)?.findEntry(lineNumber, columnNumber);
  const [file, line] =
    mapped && 'originalSource' in mapped ? [mapped.originalSource, mapped.originalLine] : [url, lineNumber];
  return {
    name: functionName || '(anonymous)',
    file: pathOf(file),
    line: line + 1,
  };
}

/** The sampled bytes under each of the user's functions, with those of the built-ins and library code that it calls. */
function bytesByFrame(root: HeapProfiler.SamplingHeapProfileNode, callbacks: Map<string, Frame>): [Frame, number][] {
  const found: [Frame, number][] = [];
  const visit = ({ callFrame, children, selfSize }: typeof root, owner: Frame | undefined, isWork: boolean): void => {
    const frame = callbacks.get(callFrame.scriptId) ?? callbacks.get(placeOf(callFrame)) ?? callFrame;
    const isUsers = isWork && frame.url !== '' && !frame.url.startsWith('node:') && !isLibrary(frame.url);
    const nearest = isUsers || (isWork && owner === undefined && children.length === 0) ? frame : owner;
    if (nearest !== undefined && selfSize > 0) found.push([nearest, selfSize]);
    for (const child of children) visit(child, nearest, isWork || callFrame.functionName === sample.name);
  };
  visit(root, undefined, false);
  return found;
}

/** Marks the work's stacks, apart from those of the profiler itself. Called once, so it is never inlined. */
function sample(work: () => void, calls: number): void {
  callRepeatedly(work, calls);
}

/**
 * The functions that allocate while `work` runs, the worst first, or none where `measureGarbage` gives 0 with these
 * `options`. A function's share includes the built-ins and flatarena calls that it makes, and the helpers inlined into
 * it. The search itself allocates. @throws `UNSUPPORTED` on a host that cannot measure, or has no inspector
 * @example
 * console.table(findGarbage(frame));
 */
export function findGarbage(work: () => void, options: GarbageOptions = {}): GarbageSite[] {
  const { bytes: total, call, calls } = measureWork('findGarbage', work, options);
  if (total === 0) return [];
  const session = connect();
  try {
    ask(session, 'HeapProfiler.startSampling', {
      samplingInterval: Math.max(total / SAMPLES, LEAST_SAMPLE_BYTES),
      includeObjectsCollectedByMajorGC: true,
      includeObjectsCollectedByMinorGC: true,
    });
    sample(call, calls);
    const { head } = ask<HeapProfiler.StopSamplingReturnType>(session, 'HeapProfiler.stopSampling').profile;
    const sites = new Map<string, GarbageSite>();
    for (const [frame, bytes] of bytesByFrame(head, callbacksOfLoops(session))) {
      const site = siteOf(frame);
      const key = JSON.stringify(site);
      sites.set(key, { ...site, bytes: (sites.get(key)?.bytes ?? 0) + bytes / calls });
    }
    return [...sites.values()].sort((a, b) => b.bytes - a.bytes);
  } finally {
    session.disconnect();
  }
}
