// The package by URL, with no bundler and no import map: in a page, and in a Web Worker.
import { render } from './node_modules/dtml/dist/full/inline.js';

const text = render('<dtml-var "6 * 7">');
if (globalThis.document) {
  new Worker(import.meta.url, { type: 'module' }).onmessage = ({ data }) => {
    const textContent = JSON.stringify([text, data]);
    document.body.append(Object.assign(document.createElement('output'), { textContent }));
  };
} else {
  postMessage(text);
}
