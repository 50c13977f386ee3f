// The entry exports only its object, so the types that describe it are added.
export { default, type PluginOptions, type Plugins } from '../../src/plugin/index.js';
