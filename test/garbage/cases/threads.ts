import { Worker } from 'node:worker_threads';
import * as flat from 'flatarena';
import { jobs } from '../../parallel/jobs.js';

export async function threadCases({ backend }, state, onClose) {
  const arena = new flat.Arena(1 << 21, { backend, shared: true });
  const [floats, doubles] = [arena.view(flat.f32), arena.view(flat.f64)];
  const notes = arena.view(flat.struct({ pitch: flat.f32, time: flat.f64 }));
  const [samples, events] = [new flat.Ring(floats, 1000), new flat.Ring(notes, 4)];
  const recorder = new flat.Ring(new flat.Arena(1024, { backend }).view(flat.f64), 4, { overwrite: true });
  const messages = new flat.MessageRing(arena, 512);
  const [block, wide, bytes] = [new Float32Array(128), new Float64Array(100), new Uint8Array(100)];
  const [first, note] = [doubles.alloc(1 << 17), { pitch: 0.5, time: 1.5 }];
  const addLength = (_, length) => {
    state[1] += length;
  };
  const workers = await flat.Workers.start(arena, jobs, {
    threads: 2,
    spawn: () => new Worker('./test/parallel/worker.js', { execArgv: [] }),
  });
  onClose(() => workers.close());

  return {
    'Ring, push and pop'() {
      samples.push(state[0] * 1.1);
      state[2] = samples.pop(0) + samples.pop(0.5);
      recorder.push(state[2]);
    },
    'Ring, outside arrays': () =>
      samples.write(block) + samples.read(block) + samples.write(wide, 90, 3) + samples.read(wide),
    'Ring, arena ranges': () => samples.writeFrom(floats, first, 77) + samples.readInto(floats, first, 128),
    'Ring, in place, and full'() {
      while (events.push(note));
      events.release(events.peekable);
      events.claim();
      events.commit();
      events.waitToRead();
    },
    MessageRing() {
      messages.write(bytes);
      messages.writeText('größe');
      messages.writeFrom(arena, first, 30);
      messages.abort(messages.claim(9));
      messages.commit(messages.claim(99), 5);
      messages.claim(400);
      messages.waitForMessage();
      messages.drain(addLength);
    },
    'par with a job'() {
      workers.args[0] = state[0] * 0.1;
      workers.par.forEachN(doubles, first, 500, 'grow');
      workers.par.generateN(doubles, first, 500, 'ramp');
    },
    'par with a program'() {
      workers.programs.weigh.args.gain = state[0] * 0.1;
      workers.par.run('weigh', first, 500);
    },
    'par with built-in work': () =>
      workers.par.fillN(doubles, first, 1 << 16, state[0] * 1.1) + workers.par.copyN(doubles, first, 9, first + 8),
  };
}
