import { checkCompiled } from '../helpers/compiled-check.js';

console.log(JSON.stringify(checkCompiled()));
