// Builds the WebAssembly modules, each at most once for the same Rust sources.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { nameByPlace } from './arrange.js';
import { alignFrames } from './frames.js';
import { packageCommand, setUpRust, setUpWasmBindgen, WASM_TARGET } from './setup.js';
import { cacheFolder, root, run, say } from './shell.js';

/**
 * A release is compiled for the least size. With `tuned`, the functions marked `optimize(speed)` are
 * not, and the last crate's level lets link-time optimisation inline into those.
 */
const MODULES = {
  full: {
    crate: 'dtml-wasm',
    flags: [],
    cfg: '--cfg tuned',
    last: ['-Copt-level=3'],
    opt: ['--flatten', '--rereloop', '-Os', '-Os'],
  },
  lite: {
    crate: 'dtml-wasm',
    flags: ['--no-default-features'],
    opt: ['--flatten', '--rereloop', '-Oz', '-Oz'],
  },
  tz: { crate: 'dtml-tz', flags: [], opt: ['-Oz'], bindgen: false },
};

const WASM_OPT = [
  '--low-memory-unused',
  '--zero-filled-memory',
  '--strip-debug',
  // A host compiles a function when it is first called, so rare code is best left in its own.
  '--one-caller-inline-max-function-size=300',
];
/**
 * A panic is only ever a trap, so its file names and debug output are dead weight, and would put
 * the builder's paths into the package. Stable Rust has no option to leave them out. The stack is
 * just under a mebibyte, so that the addresses of the constants after it take three bytes.
 */
const RELEASE_FLAGS =
  '--cfg shipped -Zlocation-detail=none -Zfmt-debug=none -Clink-arg=-zstack-size=1000000';
const KEPT_MODULES = 60;

const store = join(cacheFolder, 'wasm');
const targetFolder = resolve(root, process.env.CARGO_TARGET_DIR ?? 'target');

/** A crate, and the crates of this workspace that it depends on. */
function cratesOf(crate) {
  const crates = new Set([crate]);
  for (const name of crates) {
    const manifest = fs.readFileSync(join(root, 'crates', name, 'Cargo.toml'), 'utf8');
    for (const [dependency] of manifest.matchAll(/^dtml[\w-]*/gm)) crates.add(dependency);
  }
  return [...crates];
}

function sourceFiles({ crate }) {
  const filesOf = (name) =>
    fs
      .readdirSync(join(root, 'crates', name), { recursive: true })
      .filter((path) => !/^(tests|examples|benches|target|host\.js)\b/.test(path))
      .map((path) => join('crates', name, path));
  const recipes = ['wasm', 'arrange', 'binary', 'frames'].map((name) => `scripts/lib/${name}.js`);
  return [
    'Cargo.toml',
    'Cargo.lock',
    '.cargo/config.toml',
    ...recipes,
    ...cratesOf(crate).flatMap(filesOf),
  ]
    .filter((path) => fs.statSync(join(root, path), { throwIfNoEntry: false })?.isFile())
    .sort();
}

function fingerprint(module) {
  const hash = createHash('sha256');
  hash.update(JSON.stringify([module, process.env.RUSTFLAGS]));
  for (const path of sourceFiles(module)) {
    hash.update(`\0${path}\0`).update(fs.readFileSync(join(root, path)));
  }
  return hash.digest('hex').slice(0, 32);
}

/** Runs cargo, wasm-bindgen and, for a release, wasm-opt. Returns the result's path. */
function compile(name, module, profile) {
  const { crate, flags, bindgen = true, cfg = '', last = [], opt } = module;
  say(`Building the ${name} WebAssembly module (${profile})`);
  setUpRust();
  const places = ['--target', WASM_TARGET, '--target-dir', targetFolder];
  const release = {
    RUSTC_BOOTSTRAP: '1',
    RUSTFLAGS: `${process.env.RUSTFLAGS ?? ''} ${RELEASE_FLAGS} ${cfg}`,
  };
  const env = { ...process.env, ...(profile === 'release' ? release : {}) };
  // Cargo skips link-time optimisation if it builds the rlib too, which only tests need.
  const command = [
    'rustc',
    '--lib',
    '--crate-type=cdylib',
    '--package',
    crate,
    '--profile',
    profile,
  ];
  const tuning = profile === 'release' ? last : [];
  run('cargo', [...command, ...places, ...flags, '--', ...tuning], { env });

  const built = join(targetFolder, WASM_TARGET, profile, `${crate.replace('-', '_')}.wasm`);
  const folder = join(targetFolder, 'bindgen', profile, name);
  const bound = join(folder, 'module_bg.wasm');
  if (bindgen) {
    setUpWasmBindgen();
    run('wasm-bindgen', [built, '--no-typescript', '--out-dir', folder, '--out-name', 'module']);
  } else {
    fs.cpSync(built, bound);
  }
  return profile === 'release' ? optimise(bound, opt, join(folder, 'optimised.wasm')) : bound;
}

function optimise(from, passes, to) {
  const wasmOpt = (...args) =>
    run(process.execPath, [packageCommand('binaryen', 'wasm-opt'), ...args, '--output', to]);
  wasmOpt(from, ...WASM_OPT, ...passes, '--reorder-functions', '--strip-producers');
  fs.writeFileSync(to, nameByPlace(alignFrames(fs.readFileSync(to))));
  wasmOpt(to, '--reorder-functions-by-name', '--strip-target-features');
  return to;
}

function dropOldModules() {
  const modified = (path) => fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const paths = fs.readdirSync(store).map((file) => join(store, file));
  paths.sort((a, b) => modified(b) - modified(a));
  for (const path of paths.slice(KEPT_MODULES)) fs.rmSync(path, { force: true });
}

/** The path of the module `full`, `lite` or `tz`, built with the cargo profile unless cached. */
export function buildModule(name, profile, features = []) {
  const flags = [...MODULES[name].flags, ...features.map((feature) => `--features=${feature}`)];
  const module = { ...MODULES[name], flags };
  const path = join(store, `${name}-${profile}-${fingerprint(module)}.wasm`);
  if (fs.existsSync(path)) return path;

  // Another checkout may be reading the cache, so the file appears whole or not at all.
  const partial = `${path}.${process.pid}`;
  fs.cpSync(compile(name, module, profile), partial);
  fs.renameSync(partial, path);
  dropOldModules();
  return path;
}
