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
/** Templates choose the zones and the dates, so both caches are emptied when they are full. */
const MOST_ZONES = 64;
const MOST_DAYS = 1024;

/** ICU also knows Java's three-letter zones, which IANA does not have and engines differ on. */
const NOT_IANA = /^(?!hst|prc|ro[ck])...$|^systemv/i;

interface Rules {
  formatter: Intl.DateTimeFormat;
  /** The offset at the start of a UTC day, by the day's number. */
  days: Map<number, number>;
}

const known = new Map<string, Rules | null>();

function loadRules(timeZone: string): Rules | null {
  if (NOT_IANA.test(timeZone)) return null;
  try {
    const options = { timeZone, hour: 'numeric', timeZoneName: 'longOffset' } as const;
    return { formatter: new Intl.DateTimeFormat('en-US', options), days: new Map() };
  } catch {
    return null;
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
    if (rules.days.size >= MOST_DAYS) rules.days.clear();
    offset = offsetAt(rules, day * DAY);
    rules.days.set(day, offset);
  }
  return offset;
}

export const intlZones: Zones = {
  offset(zone, seconds) {
    let rules = known.get(zone);
    if (rules === undefined) {
      if (known.size >= MOST_ZONES) known.clear();
      rules = loadRules(zone);
      known.set(zone, rules);
    }
    if (!rules) return undefined;
    // No zone has changed its clocks and changed them back within a day.
    const day = Math.floor(seconds / DAY);
    const offset = offsetOnDay(rules, day);
    return offset === offsetOnDay(rules, day + 1) ? offset : offsetAt(rules, seconds);
  },
};

/** The name of the platform's own zone. */
export function hostZone(): string {
  // Most servers run in UTC, which a date can tell without the cost of starting `Intl`.
  if (`${new Date(0)}`.endsWith('(Coordinated Universal Time)')) return 'UTC';
  const zone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return zone && zone !== 'Etc/Unknown' ? zone : 'UTC';
}
