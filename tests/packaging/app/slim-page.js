// `dtml/slim` in a page, fetching the module itself.
import { init, render } from 'dtml/slim';

const refusal = await init('/missing.wasm').catch(({ message }) => /answered 404/.test(message));
await init('/node_modules/dtml/dist/full/dtml.wasm');
const textContent = JSON.stringify([refusal, render('<dtml-var "6 * 7">')]);
document.body.append(Object.assign(document.createElement('output'), { textContent }));
