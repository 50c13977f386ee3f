// Leaves screenshots in build/screenshots.
import { createServer } from 'vite';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../helpers/hosts.js';

const browser = await launchChromium();
afterAll(() => browser.close());

/** Starts an example's dev server as its npm script does. */
async function openExample(name) {
  const server = await createServer({
    configFile: 'examples/vite.config.ts',
    root: `examples/${name}`,
    logLevel: 'error',
  });
  await server.listen();
  const page = await browser.newPage({ viewport: { width: 1020, height: 740 } });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  onTestFinished(async () => {
    await page.screenshot({ path: `build/screenshots/${name}.png` });
    await page.close();
    await server.close();
    expect(errors).toEqual([]);
  });
  await page.goto(server.resolvedUrls.local[0]);
  const status = () => page.textContent('#status');
  return { page, status, soon: (read) => expect.poll(read, { timeout: 60_000 }) };
}

const litPixels = (page, id) =>
  page.$eval(
    id,
    (canvas) =>
      new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer).filter(
        Boolean,
      ).length,
  );

test('the game fills up, draws, rewinds and switches engines', async () => {
  const { page, status, soon } = await openExample('game');
  const frame = async () => Number(/frame (\d+)/.exec(await status())[1]);
  for (const engine of ['objects', 'flatarena']) {
    await page.check(`[value=${engine}]`);
    await soon(status).toMatch(new RegExp(`^${engine}: frame \\d+, 100,000 particles`));
    expect(await litPixels(page, '#scene')).toBeGreaterThan(20_000);
    const before = await frame();
    await page.hover('#rewind');
    await page.mouse.down();
    await soon(frame).toBeLessThan(before - 60);
    await page.mouse.up();
  }
  await soon(status).toMatch(/100,000 particles/);
  expect(await litPixels(page, '#plot')).toBeGreaterThan(200);
});

test('the synthesiser plays notes from the page, and sends their levels back', async () => {
  const { page, status, soon } = await openExample('synth');
  await page.click('#play');
  await soon(status).toMatch(/^[2-9] voices, left 0\.[1-9]\d, right 0\.[1-9]/);
  await soon(() => litPixels(page, '#meter')).toBeGreaterThan(25_000);
  await page.click('#play');
  await soon(status).toBe('0 voices, left 0.00, right 0.00');
});
