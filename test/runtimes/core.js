import '../support/probe-host.js';
import { runCoreSuite } from '../support/core-suite.js';

console.log(JSON.stringify(runCoreSuite()));
