import * as bitecs from 'bitecs';
import { Arena, addScaledN, Columns, f32, fillN, generateN } from 'flatarena';
import { type Backend, batchFor, type Row, type Suite, sum } from '../row.js';
import { initialParticle, Particle } from './particles.js';

const COUNT = 100_000;
const DT = 1 / 64;
let arraysMade = 0;
/** Each starts at another place in its page. Arrays that all start alike slow each other in the cache. */
const floats = (length: number): Float32Array =>
  new Float32Array(new ArrayBuffer(4 * length + 4096), (arraysMade++ * 704) % 4096, length);
const vectors = () => ({ x: floats(COUNT + 1), y: floats(COUNT + 1), z: floats(COUNT + 1) });
type Vectors = ReturnType<typeof vectors>;
const [BARE_AT, BARE_SPEED, ECS_AT, ECS_SPEED] = [vectors(), vectors(), vectors(), vectors()];
const [VOICE, MIX] = [floats(16_384), floats(16_384)];

function place(at: Vectors, speed: Vectors, slot: number, index: number): void {
  ({
    x: at.x[slot],
    y: at.y[slot],
    z: at.z[slot],
    vx: speed.x[slot],
    vy: speed.y[slot],
    vz: speed.z[slot],
  } = initialParticle(index));
}

const totalOf = ({ x, y, z }: Vectors): number => sum(COUNT + 1, (index) => x[index] + y[index] + z[index]);

function bareLoop() {
  const reset = (): void => {
    for (let index = 0; index < COUNT; index++) place(BARE_AT, BARE_SPEED, index, index);
  };
  const { x, y, z } = BARE_AT;
  const { x: vx, y: vy, z: vz } = BARE_SPEED;
  const run = (): void => {
    for (let index = 0; index < COUNT; index++) {
      x[index] += vx[index] * DT;
      y[index] += vy[index] * DT;
      z[index] += vz[index] * DT;
    }
  };
  return { name: 'Float32Array loop', run, reset, total: () => totalOf(BARE_AT) };
}

function bitecsWorld() {
  const world = bitecs.createWorld();
  const terms = [ECS_AT, ECS_SPEED];
  const added = Array.from({ length: COUNT }, () => bitecs.addEntity(world));
  for (const entity of added) bitecs.addComponents(world, entity, terms);
  const reset = (): void => added.forEach((entity, index) => place(ECS_AT, ECS_SPEED, entity, index));
  const { x, y, z } = ECS_AT;
  const { x: vx, y: vy, z: vz } = ECS_SPEED;
  const run = (): void => {
    const entities = bitecs.query(world, terms);
    for (let index = 0; index < entities.length; index++) {
      const entity = entities[index];
      x[entity] += vx[entity] * DT;
      y[entity] += vy[entity] * DT;
      z[entity] += vz[entity] * DT;
    }
  };
  return { name: 'bitECS', run, reset, total: () => totalOf(ECS_AT) };
}

function particlesRow(backend: Backend): Row {
  const columns = new Columns(new Arena(1 << 22, { backend }), Particle, COUNT);
  const { x, y, z, vx, vy, vz } = columns.fields;
  const peers = [bitecsWorld(), bareLoop()];
  return {
    operations: COUNT,
    native: `columns ${COUNT}`,
    flatarena() {
      addScaledN(vx.view, vx.first, COUNT, x.first, DT);
      addScaledN(vy.view, vy.first, COUNT, y.first, DT);
      addScaledN(vz.view, vz.first, COUNT, z.first, DT);
    },
    peers,
    agree: () => [[...x, ...y, ...z].reduce((a, b) => a + b), ...peers.map((peer) => peer.total())],
    reset() {
      for (let index = 0; index < COUNT; index++) columns.set(index, initialParticle(index));
      for (const peer of peers) peer.reset();
    },
  };
}

function mixByHand(count: number, gain: number): void {
  for (let index = 0; index < count; index++) MIX[index] += VOICE[index] * gain;
}

function mixRow(backend: Backend, count: number): Row {
  const samples = new Arena(count * 8, { backend }).view(f32);
  const [voice, mix] = [samples.alloc(count), samples.alloc(count)];
  generateN(samples, voice, count, (index) => (VOICE[index] = Math.sin(index)));
  const batch = batchFor(count * 32);
  return {
    operations: batch,
    native: `mix ${count}`,
    flatarena() {
      for (let call = 0; call < batch; call++) addScaledN(samples, voice, count, mix, call & 1 ? 0.5 : -0.25);
    },
    peers: [
      {
        name: 'Float32Array loop',
        run() {
          for (let call = 0; call < batch; call++) mixByHand(count, call & 1 ? 0.5 : -0.25);
        },
      },
    ],
    agree: () => [sum(count, (index) => samples.get(mix + index * 4)), sum(count, (index) => MIX[index])],
    reset() {
      fillN(samples, mix, count, 0);
      MIX.fill(0);
    },
  };
}

export const columns: Suite = {
  'addScaledN, 100,000 particles in Columns, per particle': particlesRow,
  'addScaledN, mixing 128 f32': (backend) => mixRow(backend, 128),
  'addScaledN, mixing 16,384 f32': (backend) => mixRow(backend, 16_384),
};
