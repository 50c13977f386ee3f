// Bundling, serving and a browser, for the tests and benchmarks that leave Node.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, resolve } from 'node:path';
import flatarena from 'flatarena/plugin';
import { type Browser, chromium } from 'playwright-core';
import { build } from 'vite';

/** The command line of each runtime that `npm ci --prefix runtimes` installs. */
export const RUNTIMES = {
  'Node 24': ['runtimes/node_modules/.bin/node'],
  Bun: ['runtimes/node_modules/.bin/bun'],
  Deno: ['runtimes/node_modules/.bin/deno', 'run', '--allow-read', '--allow-env', '--no-lock'],
};

/** Bundles an entry and all it imports into the one file `output`, and returns that. */
export async function bundle(entry: string, output: string, minify = false, external: string[] = []): Promise<string> {
  await build({
    configFile: false,
    logLevel: 'error',
    plugins: [
      flatarena.vite(),
      // The package says that its modules have no side effects, but a test file is nothing else.
      {
        name: 'keep-tests',
        transform: (code, id) => (id.startsWith(resolve('test')) ? { code, moduleSideEffects: true } : null),
      },
    ],
    resolve: { alias: { vitest: resolve('test/helpers/portable-vitest.js') } },
    build: {
      outDir: join(output, '..'),
      emptyOutDir: false,
      minify,
      target: 'es2022',
      modulePreload: false,
      rolldownOptions: {
        input: entry,
        external,
        preserveEntrySignatures: 'strict',
        // An engine folds a const and not a var, which would slow the hand-written loops of the benchmarks.
        output: { entryFileNames: output.split(/[\\/]/).at(-1), codeSplitting: false, topLevelVar: false },
      },
    },
  });
  return output;
}

export const CHROMIUM: string = process.env.CHROMIUM ?? '/usr/bin/chromium';

export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: CHROMIUM,
    args: ['--autoplay-policy=no-user-gesture-required'],
  });
}

/** Serves a folder's scripts on the loopback address. `/name` is a page that runs `name.js`. */
export async function serveFolder(
  folder: string,
  headers: Record<string, string>,
): Promise<{ url: string; close(): void }> {
  const server = createServer(async (request, response) => {
    const name = /^\/([\w.-]+)/.exec(request.url ?? '')?.[1] ?? '';
    const isScript = extname(name) !== '';
    const page = `<!doctype html><script type="module" src="/${name}.js"></script>`;
    const body = isScript ? await readFile(join(folder, name)).catch(() => undefined) : page;
    response
      .writeHead(body === undefined ? 404 : 200, {
        ...headers,
        'content-type': isScript ? 'text/javascript; charset=utf-8' : 'text/html',
      })
      .end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}

/** Opens a page, and resolves to what it first logs after "result ", as JSON. */
export async function resultOfPage(browser: Browser, url: string): Promise<unknown> {
  const page = await browser.newPage();
  try {
    return await new Promise((done, fail) => {
      page.on('pageerror', fail).on('crash', () => fail(new Error('the page crashed')));
      page.on(
        'console',
        (message) => message.text().startsWith('result ') && done(JSON.parse(message.text().slice('result '.length))),
      );
      page.goto(url, { waitUntil: 'commit' }).catch(fail);
    });
  } finally {
    await page.close();
  }
}
