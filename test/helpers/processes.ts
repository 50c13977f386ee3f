import { execFileSync, spawnSync } from 'node:child_process';

const PLAIN = { ...process.env, FORCE_COLOR: '0' };

export const LOADERS = ['--import', 'tsx', '--import', 'flatarena/register'];

export function run(command, args, options = {}) {
  return execFileSync(command, args, { encoding: 'utf8', stdio: 'pipe', env: PLAIN, maxBuffer: 2 ** 28, ...options });
}

export function runScript(script, args = [], flags = []) {
  return run(process.execPath, [...flags, ...LOADERS, script, ...args]);
}

/** For a script that may fail. */
export function tryScript(script, args = []) {
  return spawnSync(process.execPath, [...LOADERS, script, ...args], { encoding: 'utf8', env: PLAIN });
}
