// Time zone rules from the platform's `Intl`, which is slow to start and slow to ask.

/** A source of time zone rules. It is never asked about UTC or a fixed offset. */
export interface Zones {
  /**
   * Seconds east of UTC in an IANA zone, at an instant given in seconds since 1970; `undefined` if
   * there is no such zone. The case of the name should not matter.
   */
  offset(zone: string, seconds: number): number | undefined;
}

const DAY = 86_400;
/** Templates choose the dates, so the days of all zones are forgotten when there are this many. */
const MOST_DAYS = 8192;

/** ICU also knows Java's three-letter zones, which IANA does not have and engines differ on. */
const NOT_IANA = /^(?!hst|prc|ro[ck])...$|^systemv/i;

interface Rules {
  formatter: Intl.DateTimeFormat;
  /** The offset at the start of a UTC day, by the day's number. */
  days: Map<number, number>;
}

/**
 * By name in lower case. It is bounded by the 600 or so zones that exist; evicting some would let a
 * template make formatters over and over, at a hundred times the cost of using one.
 */
const known = new Map<string, Rules>();
let daysKnown = 0;

function loadRules(timeZone: string): Rules | undefined {
  if (NOT_IANA.test(timeZone)) return undefined;
  try {
    const options = { timeZone, hour: 'numeric', timeZoneName: 'longOffset' } as const;
    const rules: Rules = { formatter: new Intl.DateTimeFormat('en-US', options), days: new Map() };
    known.set(timeZone, rules);
    return rules;
  } catch {
    return undefined;
  }
}

function offsetAt({ formatter }: Rules, seconds: number): number {
  const text = formatter.format(seconds * 1000);
  const [, sign, hours = 0, minutes = 0, rest = 0] = /GMT(.)(\d+):(\d+):?(\d+)?/.exec(text) ?? [];
  const size = +hours * 3600 + +minutes * 60 + +rest;
  return sign === '+' ? size : 0 - size;
}

function offsetOnDay(rules: Rules, day: number): number {
  let offset = rules.days.get(day);
  if (offset === undefined) {
    if (++daysKnown % MOST_DAYS === 0) for (const { days } of known.values()) days.clear();
    offset = offsetAt(rules, day * DAY);
    rules.days.set(day, offset);
  }
  return offset;
}

export const intlZones: Zones = {
  offset(zone, seconds) {
    const name = zone.toLowerCase();
    const rules = known.get(name) ?? loadRules(name);
    if (!rules) return undefined;
    // No zone has changed its clocks and changed them back within a day.
    const day = Math.floor(seconds / DAY);
    const offset = offsetOnDay(rules, day);
    return offset === offsetOnDay(rules, day + 1) ? offset : offsetAt(rules, seconds);
  },
};

/** The name of the platform's own zone. */
function hostZone(): string {
  // Most servers run in UTC, which a date can tell without the cost of starting `Intl`.
  if (`${new Date(0)}`.endsWith('(Coordinated Universal Time)')) return 'UTC';
  const zone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return zone && zone !== 'Etc/Unknown' ? zone : 'UTC';
}

let zoneOfHost: string | undefined;

/** The name of the zone that an environment shows dates in. */
export function localZone({ timeZone }: { timeZone?: string }): string {
  if (timeZone) return timeZone;
  zoneOfHost ??= hostZone();
  return zoneOfHost;
}
