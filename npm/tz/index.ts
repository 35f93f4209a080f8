// `dtml/tz`: time zone rules from chrono-tz, for results that do not depend on the platform's `Intl`.
import { loadModule } from '#load-wasm';
import type { Zones } from '../runtime/zones.js';

/** The exports of the crate dtml-tz. */
interface Database {
  clear_name(): void;
  extend_name(unit: number): void;
  zone_offset(seconds: number): number;
}

let database: Database | undefined;
let spelled = '';

/** The IANA time zone database, for the `zones` option. It is loaded on first use. */
export const zones: Zones = {
  offset(zone, seconds) {
    database ??= new WebAssembly.Instance(loadModule()).exports as unknown as Database;
    if (zone !== spelled) {
      database.clear_name();
      for (let i = 0; i < zone.length; i++) database.extend_name(zone.charCodeAt(i));
      spelled = zone;
    }
    const offset = database.zone_offset(seconds);
    return Number.isNaN(offset) ? undefined : offset;
  },
};
