// Reading a JS string is the slow part of writing one. Staging lets one pass both check and encode an ASCII text.

const MAX_BYTES = 4096;
/** From this length the host's encoder repays the cost of calling it. */
const HOST_MIN_LENGTH = 32;

interface NodeBuffer {
  write(text: string): number;
  readonly utf8Write?: unknown;
}

/** Four spare bytes, so that a text which is not ASCII always comes out longer than it is, even when cut. */
export const stagedAscii: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(MAX_BYTES + 4));

// Only the native `Buffer` of Node and Bun encodes without garbage. `TextEncoder` returns an object, and so does the
// code behind Deno's `Buffer`. That of Node 22.7.0 writes Latin-1 once it is optimised.
function nativeBuffer(): NodeBuffer | undefined {
  const host = globalThis as {
    Buffer?: { from?(buffer: ArrayBufferLike): NodeBuffer };
    process?: { version?: string };
  };
  if ('Deno' in host || host.process?.version === 'v22.7.0') return undefined;
  const buffer = host.Buffer?.from?.(stagedAscii.buffer);
  return buffer?.utf8Write === undefined ? undefined : buffer;
}

const hostBuffer = /* @__PURE__ */ nativeBuffer();

/** Copies a short ASCII text with no NUL to `stagedAscii` and returns true, or returns false for anything else. */
export function stageAscii(text: string): boolean {
  if (typeof text !== 'string') return false;
  const { length } = text;
  if (length > MAX_BYTES) return false;
  if (length >= HOST_MIN_LENGTH && hostBuffer !== undefined)
    return hostBuffer.write(text) === length && !text.includes('\0');
  const staged = stagedAscii;
  for (let index = 0; index < length; index++) {
    const unit = text.charCodeAt(index);
    if ((unit - 1) >>> 0 >= 0x7f) return false;
    staged.setUint8(index, unit);
  }
  return true;
}
