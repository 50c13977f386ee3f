import '../helpers/probe-host.js';
import { runCoreSuite } from '../helpers/core-suite.js';

console.log(JSON.stringify(runCoreSuite()));
