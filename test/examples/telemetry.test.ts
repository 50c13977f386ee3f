import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';

const state = {};

beforeEach(async () => {
  const server = spawn(process.execPath, ['build/examples/telemetry/main.js', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  Object.assign(state, { server, output: '', closed: once(server, 'close') });
  server.stdout.on('data', (text) => (state.output += text));
  state.url = await vi.waitFor(() => /http:\S+/.exec(state.output)[0], 30_000);
});

afterEach(async () => {
  state.server.kill();
  expect(await state.closed).toEqual([0, null]);
});

/** A request whose body is still to be written. */
function open(method = 'POST', url = state.url) {
  const request = httpRequest(url, { method, agent: false });
  request.setNoDelay();
  const answer = once(request, 'response').then(async ([response]) => ({
    status: response.statusCode,
    body: JSON.parse(Buffer.concat(await response.toArray())),
  }));
  return { request, answer };
}

function post(body) {
  const { request, answer } = open();
  request.end(body);
  return answer;
}

async function totals() {
  const { request, answer } = open('GET');
  request.end();
  return Object.fromEntries(
    (await answer).body.map(({ name, count, sum, min, max }) => [name, [count, sum, min, max]]),
  );
}

test('takes a byte-order mark, CRLF, blank lines and chunks of one byte', async () => {
  expect(await totals()).toEqual({});
  const { request, answer } = open();
  for (const byte of Buffer.from('\ufeffgröße 1.5\r\n\r\n  \n\t"😀"\t-2e1 \ngröße  4')) {
    request.write(Buffer.of(byte));
    await sleep(1);
  }
  request.end();
  expect([await answer, await post('')]).toEqual([3, 0].map((accepted) => ({ status: 200, body: { accepted } })));
  expect(await totals()).toEqual({ größe: [2, 5.5, 1.5, 4], '"😀"': [1, -20, -20, -20] });
  await vi.waitFor(() => expect(state.output).toMatch(/\d{13} POST 200 45\n/), 10_000);
});

test('a bad body gets its status and counts for nothing, and what was counted stays', async () => {
  await post('kept 1');
  const manyNames = Array.from({ length: 10_000 }, (_, index) => `name${index} 1\n`);
  for (const [body, status, reason] of [
    ['kept 1\nnew 1\n\nlonely', 400, /line 4: expected a name/],
    ['kept 1,5', 400, /line 1: the value/],
    ['kept 1 2', 400, /the value/],
    ['kept 1e999', 400, /the value/],
    [Buffer.from('größe 1', 'latin1'), 400, /not UTF-8/],
    [Buffer.from('kept 1', 'utf16le'), 400, /UTF-8/],
    [`${'n'.repeat(101)} 1`, 400, /longer than 100/],
    ['kept 1\n'.repeat(37_500), 413, /262144 bytes/],
    [`kept 1\n${manyNames.join('')}`, 507, /at most 10000 names/],
  ]) {
    expect(await post(body)).toEqual({ status, body: { error: expect.stringMatching(reason) } });
  }
  for (const [method, url, status] of [
    ['PUT', state.url, 405],
    ['GET', `${state.url}x`, 404],
  ]) {
    const { request, answer } = open(method, url);
    request.end();
    expect((await answer).status).toBe(status);
  }
  expect(await totals()).toEqual({ kept: [1, 1, 1, 1] });
  // The limits themselves are within reach: the densest body, and the last name.
  expect((await post(manyNames.slice(2).join(''))).body.accepted).toBe(9998);
  expect((await post('a 1\n'.repeat(1 << 16))).body.accepted).toBe(1 << 16);
  expect(Object.keys(await totals()).length).toBe(10_000);
});

test('concurrent requests share no bytes, one too many gets 503, and a broken one frees its arena', async () => {
  for (const round of [0, 1]) {
    const slow = Array.from({ length: 16 }, () => open());
    onTestFinished(() => slow.map(({ request }) => request.destroy()));
    for (const [index, { request }] of slow.entries()) request.write(`client${index}`);
    // Until the server has seen all sixteen, a probe could take an arena from one of them.
    await sleep(1000);
    expect((await post('extra 1')).status).toBe(503);
    const [broken, ...rest] = slow;
    broken.answer.catch(() => {});
    broken.request.destroy();
    for (const [index, { request }] of rest.entries()) request.end(` ${index + 1}\n`);
    expect(await Promise.all(rest.map(async ({ answer }) => (await answer).status))).toEqual(Array(15).fill(200));
    const times = round + 1;
    expect(await totals()).toEqual(
      Object.fromEntries(
        rest.map((_, index) => [`client${index + 1}`, [times, times * (index + 1), index + 1, index + 1]]),
      ),
    );
  }
});
