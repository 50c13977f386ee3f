// npm run size
import { gzipSync } from 'node:zlib';
import { minifiedBundles } from '../test/helpers/bundle-sizes.js';
import { figure, markdownTable } from './table.js';

const rows = Object.entries(await minifiedBundles()).map(([name, code]) => [
  name,
  ...[Buffer.byteLength(code), gzipSync(code).length].map((bytes) => `${figure(bytes / 1000)} kB`),
]);
console.log(markdownTable(['program', 'minified', 'gzipped'], rows));
