// Builds the playground in demo/ into a static site, around the package in dist/, and serves it.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join, parse } from 'node:path';
import { build } from 'esbuild';
import { root } from './shell.js';

const TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const source = (...path) => join(root, 'demo', ...path);
const read = (...path) => readFileSync(source(...path), 'utf8');
const hash = (text) => createHash('sha256').update(text).digest('hex').slice(0, 10);

/** The examples that demo/gallery/index.json lists, each with the files of its folder. */
export function readGallery() {
  return JSON.parse(read('gallery/index.json')).map(({ files, settings, ...example }) => {
    const text = (name) => read('gallery', example.id, name);
    const data = existsSync(source('gallery', example.id, 'data.json'))
      ? text('data.json')
      : '{}\n';
    const sources = files.map((name) => ({ name, source: text(name) }));
    return { ...example, project: { files: sources, data, ...settings } };
  });
}

async function bundle(entry, constants = {}) {
  const define = Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]);
  const { outputFiles } = await build({
    entryPoints: [source(entry)],
    bundle: true,
    minify: true,
    write: false,
    target: 'es2022',
    define: Object.fromEntries(define),
    // Without the paths of demo/tsconfig.json, 'dtml' is the built package, as it is for any user.
    tsconfigRaw: {},
  });
  return outputFiles[0].text;
}

/** Writes the site into `folder`, in place of what is there. */
export async function buildPlayground(folder) {
  const files = new Map();
  // With a hash in its name, a cached script can never meet the page of another version.
  const addHashed = (name, text) => {
    const hashed = `${parse(name).name}-${hash(text)}${extname(name)}`;
    files.set(hashed, text);
    return hashed;
  };
  const addPage = (name, assets) => {
    let page = read(name);
    for (const [asset, text] of Object.entries(assets)) {
      page = page.replace(`"${asset}"`, `"${addHashed(asset, text)}"`);
    }
    files.set(name, page);
  };

  const WORKER_URL = addHashed('worker.js', await bundle('src/render/worker.ts'));
  addPage('index.html', {
    'main.js': await bundle('src/main.ts', { WORKER_URL, GALLERY: readGallery() }),
    'style.css': await bundle('style.css'),
  });
  addPage('preview.html', { 'preview.css': await bundle('preview.css') });
  files.set('icon.svg', read('icon.svg'));
  const SITE = { files: [...files.keys()], version: hash([...files.values()].join()) };
  files.set('service-worker.js', await bundle('src/service-worker.ts', { SITE }));

  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of files) writeFileSync(join(folder, name), text);
}

/** Serves the site in `folder` to this machine, at the path `base`. Gives the server and its URL. */
export async function servePlayground(folder, { port = 0, base = '/' } = {}) {
  const server = createServer((request, response) => {
    const [path] = request.url.split('?');
    const wanted = path === base ? `${base}index.html` : path;
    const name = readdirSync(folder).find((each) => base + each === wanted);
    if (!name) return response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found');
    response.writeHead(200, { 'content-type': TYPES[extname(name)] });
    response.end(readFileSync(join(folder, name)));
  });
  await new Promise((listening, failed) => {
    server.once('error', failed).listen(port, '127.0.0.1', listening);
  });
  return { server, url: `http://127.0.0.1:${server.address().port}${base}` };
}
