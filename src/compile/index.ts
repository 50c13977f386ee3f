export { type Compiled, type CompileOptions, compile, type HostCall } from './compile.js';
