import { defineLongGarbageTests } from './define.js';

defineLongGarbageTests(process.execPath);
