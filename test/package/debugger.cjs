// Loaded before a program. Sets a breakpoint as an editor does, by the source map, and prints what it sees there.
const { readFileSync } = require('node:fs');
const { Session } = require('node:inspector');
const { isMainThread } = require('node:worker_threads');
const { generatedPositionFor, LEAST_UPPER_BOUND, originalPositionFor, TraceMap } = require('@jridgewell/trace-mapping');

const session = new Session();
const maps = new Map();

function mapAt(mapUrl, scriptUrl) {
  const [, inline] = /^data:.*?base64,(.*)/.exec(mapUrl) ?? [];
  const text = inline ? Buffer.from(inline, 'base64') : readFileSync(new URL(mapUrl, scriptUrl));
  return new TraceMap(String(text));
}

session.on('Debugger.scriptParsed', ({ params: { scriptId, sourceMapURL, url } }) => {
  if (!sourceMapURL || url.includes('node_modules')) return;
  const map = mapAt(sourceMapURL, url);
  const source = map.sources.find((name) => name.endsWith('voice.ts'));
  if (source === undefined) return;
  const wanted = { source, line: Number(process.env.BREAK_AT), column: 0, bias: LEAST_UPPER_BOUND };
  const { line, column } = generatedPositionFor(map, wanted);
  maps.set(scriptId, map);
  session.post('Debugger.setBreakpoint', { location: { scriptId, lineNumber: line - 1, columnNumber: column } });
});

session.on('Debugger.paused', ({ params: { callFrames } }) => {
  const [{ callFrameId, location }] = callFrames;
  const { scriptId, lineNumber, columnNumber } = location;
  const { line } = originalPositionFor(maps.get(scriptId), { line: lineNumber + 1, column: columnNumber });
  session.post('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'arguments[0]' }, (_, { result }) =>
    console.log(JSON.stringify({ line, argument: result.value })),
  );
});

if (isMainThread) {
  session.connect();
  session.post('Debugger.enable');
}
