// Puts ten million requests through the session cache, checks every answer, and counts the collections meanwhile.
import { GCProfiler } from 'node:v8';
import { Arena } from 'flatarena';
import { SessionCache } from './session-cache.js';

const REQUESTS = 10_000_000;
const USERS = 1 << 16;
const MAX_VALUE_BYTES = 512;

const cache = new SessionCache(new Arena(16 << 20), 40_000, 8 << 20);
const request = new Uint8Array(64 + MAX_VALUE_BYTES).fill('-'.charCodeAt(0));
const answer = new Uint8Array(MAX_VALUE_BYTES);
/** What each user last stored: the length, which is also in the value's last byte. */
const lengths = new Int16Array(USERS);
const counts = { random: 2026, hits: 0 };

function nextRandom(): number {
  counts.random = (Math.imul(counts.random, 1_664_525) + 1_013_904_223) & 0x3fffffff;
  return counts.random >> 14;
}

function handleRequest(): void {
  const user = nextRandom() % USERS;
  const idEnd = 16 + (user % 32);
  for (let digit = 0; digit < idEnd; digit++) request[digit] = 97 + ((user >> (digit * 4)) & 15);
  const length = cache.get(request, 0, idEnd, answer);
  if (length >= 0) {
    if (length !== lengths[user] || answer[length - 1] !== (length & 255))
      throw new Error(`a wrong value for user ${user}`);
    counts.hits++;
  }
  if (length >= 0 && nextRandom() % 8 !== 0) return;
  lengths[user] = 1 + (nextRandom() % MAX_VALUE_BYTES);
  request[idEnd + lengths[user] - 1] = lengths[user];
  cache.set(request, 0, idEnd, idEnd + lengths[user]);
}

function handleRequests(count: number): void {
  for (let left = count; left > 0; left--) handleRequest();
}

for (let round = 0; round < 100; round++) handleRequests(5000);
counts.hits = 0;
const profiler = new GCProfiler();
profiler.start();
const start = performance.now();
handleRequests(REQUESTS);
const nanoseconds = ((performance.now() - start) * 1e6) / REQUESTS;
const collections = profiler.stop().statistics.length;
console.log(
  `${REQUESTS} requests, ${nanoseconds.toFixed(0)} ns each: ${counts.hits} hits, ${cache.evictions} evictions, ${cache.size} sessions left`,
);
console.log(`${collections} collections`);
