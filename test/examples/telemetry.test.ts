import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';

const MAIN = 'build/examples/telemetry/main.js';
/** A time limit, in seconds, that no test lives to see. */
const NEVER = '3600';
const state = {};

const until = (check) => vi.waitFor(check, 30_000);

/** Only the limits that a test names can run out. */
async function start(...options) {
  const server = spawn(process.execPath, [
    '--import',
    'flatarena/register',
    MAIN,
    '0',
    '--timeout',
    NEVER,
    '--grace',
    NEVER,
    '--flush',
    NEVER,
    ...options,
  ]);
  onTestFinished(() => server.kill('SIGKILL'));
  Object.assign(state, { server, output: '', errors: '', closed: once(server, 'close') });
  server.stdout.setEncoding('utf8').on('data', (text) => (state.output += text));
  server.stderr.setEncoding('utf8').on('data', (text) => (state.errors += text));
  state.url = await until(() => /http:\S+(?=\s)/.exec(state.output)[0]);
}

async function stop() {
  state.server.kill();
  expect(await state.closed).toEqual([0, null]);
}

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
  await start();
  expect(await totals()).toEqual({});
  const { request, answer } = open();
  for (const byte of Buffer.from('\ufeffgröße 1.5\r\n\r\n  \n\t"😀"\t-2e1 \ngröße  4')) {
    request.write(Buffer.of(byte));
    await sleep(1);
  }
  request.end();
  expect([await answer, await post('')]).toEqual([3, 0].map((accepted) => ({ status: 200, body: { accepted } })));
  expect(await totals()).toEqual({ größe: [2, 5.5, 1.5, 4], '"😀"': [1, -20, -20, -20] });
  await until(() => expect(state.output).toMatch(/\d{13} POST 200 45\n/));
  await stop();
});

test('a bad body gets its status and counts for nothing, and what was counted stays', async () => {
  await start();
  await post('kept 1');
  const manyNames = Array.from({ length: 10_000 }, (_, index) => `name${index} 1\n`);
  for (const [body, status, reason] of [
    ['kept 1\nnew 1\n\nlonely', 400, /line 4: expected a name/],
    ['kept 1,5', 400, /line 1: the value/],
    ['kept 1 2', 400, /the value/],
    ['kept 1e999', 400, /the value/],
    ['kept -1e291', 400, /within ±1e290/],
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
  await stop();
});

test('concurrent requests share no bytes, one too many gets 503, and a broken one frees its arena', async () => {
  await start();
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
  await stop();
});

test('reports every value exactly, however small or large', async () => {
  await start();
  const values = [4e-7, -4e-7, 0.1234567890123, 5e-324, 0, -17, 2 ** 53 + 2, 1.7e18, -1.5e21, 1e290, -1e290];
  const body = values.map((value, index) => `v${index} ${value}\n`).join('');
  expect((await post(body + body)).status).toBe(200);
  expect(await totals()).toEqual(
    Object.fromEntries(values.map((value, index) => [`v${index}`, [2, 2 * value, value, value]])),
  );
  await stop();
});

/** A bare connection that has sent `text`. `closed` gives all that it received. */
function send(text) {
  const socket = connect(Number(new URL(state.url).port), '127.0.0.1');
  onTestFinished(() => socket.destroy());
  let received = '';
  // A reset is one of the ways in which the server may hang up.
  socket.on('data', (chunk) => (received += chunk)).on('error', () => {});
  socket.write(text);
  return { socket, closed: new Promise((resolve) => socket.on('close', () => resolve(received))) };
}

/** An upload that has its arena, and has sent the first line of `length` bytes. */
async function upload(length = 100_000) {
  const client = send(`POST /metrics HTTP/1.1\r\nhost: x\r\nexpect: 100-continue\r\ncontent-length: ${length}\r\n\r\n`);
  await once(client.socket, 'data');
  client.socket.write('late 1\n');
  return client;
}

function trickle({ socket }) {
  const timer = setInterval(() => socket.write('x'), 20);
  socket.on('close', () => clearInterval(timer));
}

const lastTotals = (text) => JSON.parse(text.slice(text.lastIndexOf('[')));
const countedOnce = (name) => ({ name, count: 1, sum: 1, min: 1, max: 1 });

test('uploads that stall or trickle get 408, count for nothing and free their arenas', async () => {
  await start('--timeout', '1');
  for (const isTrickling of [false, true]) {
    const clients = await Promise.all(Array.from({ length: 16 }, () => upload()));
    if (isTrickling) clients.forEach(trickle);
    const answers = await Promise.all(clients.map(({ closed }) => closed));
    if (!isTrickling) for (const answer of answers) expect(answer).toMatch(/ 408 .*"a body must arrive within 1 s"/s);
    expect((await post('kept 1')).status).toBe(200);
  }
  expect(await totals()).toEqual({ kept: [2, 2, 1, 1] });
  await stop();
  expect(state.output.match(/ POST 408 /g).length).toBe(32);
});

test('connections that stall without an arena are closed too', async () => {
  await start('--timeout', '0.2');
  const trickling = [
    send('POST /metrics HTTP/1.1\r\nhost: '),
    send('POST /elsewhere HTTP/1.1\r\nhost: x\r\ncontent-length: 100000\r\n\r\n'),
  ];
  trickling.forEach(trickle);
  await Promise.all([send(''), send('POST /met'), ...trickling].map(({ closed }) => closed));
  await stop();
});

test.each(['SIGTERM', 'SIGINT'])('%s ends it despite stalled clients, with its log and totals', async (signal) => {
  await start('--grace', '0.2');
  await post('kept 1');
  send('POST /met');
  const stalled = await upload();
  trickle(await upload());
  state.server.kill(signal);
  expect(await state.closed).toEqual([0, null]);
  expect(await stalled.closed).toMatch(/ 503 .*shutting down/s);
  expect(state.output.match(/POST \d+/g)).toEqual(['POST 200', 'POST 503', 'POST 503']);
  expect(lastTotals(state.output)).toEqual([countedOnce('kept')]);
});

test('an upload that ends within the grace period counts, and a second signal loses nothing', async () => {
  await start();
  const { socket, closed } = await upload(14);
  state.server.kill();
  await until(() => expect(state.errors).toMatch(/Shutting down/));
  state.server.kill();
  socket.write('last 1\n');
  expect(await closed).toMatch(/ 200 .*connection: close/is);
  expect(await state.closed).toEqual([0, null]);
  expect(lastTotals(state.output)).toEqual(expect.arrayContaining([countedOnce('late'), countedOnce('last')]));
});

test('it serves on when the reader of its output has gone, and leaves its totals on stderr', async () => {
  await start();
  state.server.stdout.destroy();
  await post('before 1');
  await until(() => expect(state.errors).toMatch(/EPIPE/));
  await post('after 1');
  expect(await totals()).toEqual({ before: [1, 1, 1, 1], after: [1, 1, 1, 1] });
  await stop();
  expect(state.errors.match(/EPIPE/g).length).toBe(1);
  expect(lastTotals(state.errors).length).toBe(2);
});

test('it serves on and ends well when stderr has gone too', async () => {
  await start();
  state.server.stdout.destroy();
  state.server.stderr.destroy();
  for (let count = 0; count < 10; count++) {
    await post('kept 1');
    await sleep(20);
  }
  expect(await totals()).toEqual({ kept: [10, 10, 1, 1] });
  await stop();
});

test('a reader that has stopped reading does not keep it from ending', async () => {
  await start('--flush', '0.2');
  state.server.stdout.pause();
  // More totals than a pipe holds.
  for (const part of [0, 1, 2, 3, 4])
    await post(Array.from({ length: 2000 }, (_, index) => `${`${part}.${index}.`.padEnd(100, 'n')} 1\n`).join(''));
  state.server.kill();
  expect(await once(state.server, 'exit')).toEqual([1, null]);
  await until(() => expect(state.errors).toMatch(/not all written within 0.2 s/));
});

test.each(['--timeout=0', '--grace=soon', '--flush=1e9', '--wait=1', 'http', '70000', '0 1'])(
  'the arguments %s are refused with the usage',
  (text) => {
    const { status, stderr } = spawnSync(
      process.execPath,
      ['--import', 'flatarena/register', MAIN, ...text.split(' ')],
      { encoding: 'utf8' },
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^.+\nusage: .+\n$/)]);
  },
);
