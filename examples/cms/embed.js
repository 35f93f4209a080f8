// Writes site/ and products/ into the module build/files.js, since a Worker has no file system.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { readDirectory } from 'dtml/node';

const here = (path) => new URL(path, import.meta.url);

function literal(folder) {
  const entry = ([path, bytes]) =>
    `  ${JSON.stringify(path)}: bytes('${bytes.toString('base64')}'),\n`;
  return `{\n${Object.entries(readDirectory(here(folder)))
    .map(entry)
    .join('')}}`;
}

// The rename keeps a bundler that is reading the module from seeing half of it.
const draft = here(`build/files.${process.pid}.js`);
mkdirSync(here('build'), { recursive: true });
writeFileSync(
  draft,
  `const bytes = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
export const site = ${literal('site')};
export const products = ${literal('products')};
`,
);
renameSync(draft, here('build/files.js'));
