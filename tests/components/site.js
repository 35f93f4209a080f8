// An environment with a clock to move and a component that counts its runs.
import { Environment } from 'dtml';

export const START = Date.parse('2021-03-05T12:30:20Z');

/** `templates` are STML in which ´ stands for a backtick. */
export function site({ templates, cache, ...options } = {}) {
  const ticks = (source) => source.replaceAll('´', '`');
  const state = { runs: 0, seconds: 0, failing: false, errors: [], waits: [] };
  const count = () => {
    if (state.failing) throw new RangeError('down');
    return ++state.runs;
  };
  const files = Object.entries({ 'c.comp': '<:val ´count()´:>', ...templates });
  const env = new Environment({
    syntax: 'stml',
    timeZone: 'UTC',
    templates: Object.fromEntries(files.map(([name, source]) => [name, ticks(source)])),
    globals: { count },
    now: () => START + state.seconds * 1000,
    cache: { onError: (error) => state.errors.push(error), ...cache },
    ...options,
  });
  const call = { waitUntil: (work) => state.waits.push(work) };
  return Object.assign(state, {
    env,
    render: (source, data) => env.compile(ticks(source)).render(data, call),
    renderAsync: (source, data) => env.compile(ticks(source)).renderAsync(data, call),
    stream: (source) => env.compile(ticks(source)).stream({}, call),
    settle: () => Promise.all(state.waits.splice(0)),
  });
}

/** A store whose entries a test can look at. */
export function openStore() {
  const entries = new Map();
  return { entries, get: (key) => entries.get(key), set: (key, entry) => entries.set(key, entry) };
}
