import flatarena from 'flatarena/plugin';

export default ({ mode }) => ({
  plugins: mode === 'plain' ? [] : [flatarena.vite({ include: 'easing' })],
  test: { server: { deps: { inline: ['easing'] } }, coverage: { include: ['src/**'], reporter: ['json'] } },
});
