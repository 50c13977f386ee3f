import { Arena, Workers } from 'flatarena';

for (const file of ['./throwing-worker.js', './missing.js']) {
  const spawn = () => new Worker(new URL(file, import.meta.url), { type: 'module' });
  await Workers.start(new Arena(4096, { shared: true }), () => ({}), { threads: 3, spawn }).catch((error) =>
    console.log(error.code),
  );
}
// An error that nobody handled would end the process by now.
await new Promise((resolve) => setTimeout(resolve, 500));
console.log('went on');
