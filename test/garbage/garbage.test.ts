import { defineGarbageTests } from './define.js';

defineGarbageTests(process.execPath);
