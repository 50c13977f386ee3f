import { Arena, f32, struct, vectorize } from './flatarena.min.js';

const balls = new Arena(1 << 16).view(struct({ y: f32 }));
const [first, ball] = [balls.alloc(), balls.cursor()];
const program = vectorize(balls, {}, ({ y }) => ({ y: y.add(2) }));
program.run(first, 1);
ball.seek(first);
const paths = performance.getEntriesByType('resource').map(({ name }) => new URL(name).pathname);
const scripts = paths.filter((path) => path.endsWith('.js')).sort();
console.log(`result ${JSON.stringify({ scripts, backend: program.backend, y: ball.y })}`);
