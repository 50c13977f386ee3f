import flatarena from 'flatarena/plugin';
import { defineConfig } from 'vite';

const plugins = () => [flatarena.vite({ include: 'easing' })];

export default defineConfig({
  plugins: plugins(),
  worker: { plugins },
  optimizeDeps: { exclude: ['easing'] },
  build: { sourcemap: true },
});
