import flatarena from 'flatarena/plugin';
import { defineConfig } from 'vite';

/** A page may share memory with its workers and worklets only under these headers. */
export const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export default defineConfig({
  plugins: [flatarena.vite()],
  worker: { plugins: () => [flatarena.vite()] },
  server: { host: '127.0.0.1', headers: ISOLATION },
});
