// Finds out what this host refuses. The test that started it checks that against what it meant to refuse.
function throws(action) {
  try {
    globalThis.probed = action();
    return false;
  } catch {
    return true;
  }
}

globalThis.HOST_REFUSES_WASM = throws(() => new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)));
globalThis.HOST_REFUSES_EVAL = throws(() => new Function('')());

// fast-check names these as it loads, and an AudioWorklet has neither.
globalThis.setTimeout ??= undefined;
globalThis.clearTimeout ??= undefined;
