import { afterAll } from 'vitest';
import { launchChromium, resultOfPage } from '../helpers/hosts.js';
import { defineBrowserTests } from './define.js';

const browser = await launchChromium();
afterAll(() => browser.close());

defineBrowserTests({ open: (url) => resultOfPage(browser, url) });
