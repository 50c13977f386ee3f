import { defineQuickGarbageTests } from './define.js';

defineQuickGarbageTests(process.execPath);
