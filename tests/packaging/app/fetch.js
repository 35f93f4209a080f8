// The scenario as a Cloudflare Worker.
import { scenario } from './scenario.js';

export default { fetch: async () => Response.json(await scenario()) };
