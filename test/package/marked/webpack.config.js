const flatarena = require('flatarena/plugin');

/** @type {import('webpack').Configuration} */
module.exports = {
  mode: 'production',
  target: 'node',
  devtool: 'source-map',
  entry: './src/main.ts',
  resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
  module: {
    rules: [
      { test: /\.ts$/, loader: 'ts-loader', options: { compilerOptions: { module: 'preserve', skipLibCheck: true } } },
    ],
  },
  plugins: [flatarena.webpack({ include: 'easing' })],
};
