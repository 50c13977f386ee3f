import { checkCompiled } from '../../helpers/compiled-check.js';

console.log(`result ${JSON.stringify(checkCompiled())}`);
