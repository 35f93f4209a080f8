// Share links: `#v1.` and the project as gzipped JSON in base64url. The checksum shows up damage.
import { type Project, readProject } from './project.js';

const VERSION = 1;
/** Bytes of JSON. It keeps a small link from inflating into a page that hangs. */
const LARGEST = 1_000_000;

/** Why a link cannot be made or opened, in words for the visitor. */
export class LinkError extends Error {}

/** The URL fragment for `project`, without its `#`. */
export async function encodeLink(project: Project): Promise<string> {
  const json = new Blob([JSON.stringify(project)]);
  if (json.size > LARGEST) throw new LinkError('This is too large to share: the limit is 1 MB.');
  const packed = new Response(json.stream().pipeThrough(new CompressionStream('gzip')));
  const bytes = new Uint8Array(await packed.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return `v${VERSION}.${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

function unpack(base64url: string): Promise<unknown> {
  const binary = atob(base64url.replaceAll('-', '+').replaceAll('_', '/'));
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > LARGEST) throw new RangeError('too large');
      output.enqueue(chunk);
    },
  });
  const packed = new Blob([Uint8Array.from(binary, (char) => char.charCodeAt(0))]).stream();
  const json = packed.pipeThrough(new DecompressionStream('gzip')).pipeThrough(bounded);
  return new Response(json).json();
}

export async function decodeLink(fragment: string): Promise<Project> {
  const [, version, payload] = /^v(\d+)\.(.*)$/.exec(fragment) ?? [];
  if (Number(version) > VERSION) {
    throw new LinkError('This link was made by a newer version of the playground.');
  }
  try {
    const project = Number(version) === VERSION && readProject(await unpack(payload));
    if (project) return project;
  } catch {
    // Bad base64, a bad checksum and bad JSON all mean the same to the visitor.
  }
  throw new LinkError('This link is damaged; it may have been cut short.');
}
