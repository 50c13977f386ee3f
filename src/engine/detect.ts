/** Only JavaScriptCore, the engine of Bun and Safari, gives an error a `line`. */
export const IS_JSC: boolean = /* @__PURE__ */ (() => 'line' in new Error())();
/** Only SpiderMonkey, the engine of Firefox, gives it a `fileName`. */
export const IS_SPIDERMONKEY: boolean = /* @__PURE__ */ (() => 'fileName' in new Error())();
export const IS_V8: boolean = /* @__PURE__ */ (() => !IS_JSC && !IS_SPIDERMONKEY)();
