// The worker that writes the log, so that no request waits for it. An empty message ends it.
import { workerData } from 'node:worker_threads';
import { Arena, MessageRing, readString } from 'flatarena';

const arena = Arena.attach(workerData.shared);
const ring = MessageRing.attach(arena, workerData.offset);
let isOpen = true;
let reported = 0;

while (isOpen && (await ring.waitForMessageAsync())) {
  let text = '';
  ring.drain((p, length) => {
    isOpen = length > 0;
    text += readString(arena, p, length);
  });
  if (ring.refused > reported) text += `${ring.refused - reported} log lines found the ring full\n`;
  reported = ring.refused;
  // While the reader lags, the ring fills and refuses lines. Without the wait they would pile up on the heap.
  await new Promise((resolve) => process.stdout.write(text, resolve));
  // Letting lines gather spares the server from waking this thread for each.
  if (isOpen) await new Promise((resolve) => setTimeout(resolve, 20));
}
