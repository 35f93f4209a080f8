// The scenario in a page, and in a Web Worker that the page starts.
import { scenario } from './scenario.js';

const thread = new Worker(new URL('./thread.js', import.meta.url), { type: 'module' });
thread.onerror = ({ message }) => console.error(`the Web Worker failed: ${message}`);
thread.onmessage = async ({ data }) => {
  const results = JSON.stringify([await scenario(), data]);
  document.body.append(Object.assign(document.createElement('output'), { textContent: results }));
};
