// Keeps a copy of the site, and serves it when the network fails.
export {};

declare const self: ServiceWorkerGlobalScope;
/** Filled in by the build: the site's files, and a hash of them all. */
declare const SITE: { files: string[]; version: string };

/** Other sites, and other copies of this one, may share the origin. */
const PREFIX = `dtml-playground:${self.registration.scope}:`;
const CACHE = PREFIX + SITE.version;

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll(['./', ...SITE.files].map((url) => new Request(url, { cache: 'no-cache' })));
  await self.skipWaiting();
}

async function activate(): Promise<void> {
  for (const name of await caches.keys()) {
    if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
  }
  await self.clients.claim();
}

async function respond(request: Request): Promise<Response> {
  try {
    return await fetch(request);
  } catch {
    const kept = await caches.match(request, { cacheName: CACHE, ignoreSearch: true });
    return kept ?? Response.error();
  }
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(activate()));
self.addEventListener('fetch', (event) => event.respondWith(respond(event.request)));
