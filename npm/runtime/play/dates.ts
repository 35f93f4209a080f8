// `strftime` for a `Date`, with the commonest directives. crates/dtml-datetime has all of them.
import { render } from '../state.js';
import { intlZones, localZone } from '../zones.js';

const MONTHS =
  'January February March April May June July August September October November December'.split(
    ' ',
  );

/** An IANA name that the module would pass on as it is, and not take for one of Zope's. */
const PLAIN_ZONE = /^(?!Etc)[A-Z][a-z]+\/[\w/-]{1,40}$/;

export const isDate = (value: unknown): value is Date =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Date.prototype;

/** A date whose UTC fields are those of `date` in the local zone, if its year has four digits. */
export function local(date: Date): Date | undefined {
  const millis = date.getTime();
  if (!(millis > -3e13 && millis < 25e13)) return undefined;
  const { options } = render.world;
  const zone = localZone(options);
  if (zone === 'UTC') return date;
  if (options.zones || !PLAIN_ZONE.test(zone)) return undefined;
  const offset = intlZones.offset(zone, Math.floor(millis / 1000));
  // The module rounds the odd seconds of a local mean time.
  return offset === undefined || offset % 60 !== 0 ? undefined : new Date(millis + offset * 1000);
}

const padded = (number: number) => (number < 10 ? `0${number}` : `${number}`);

/** Formats what `local` gave. `parts` are text and directives in turn. */
export function strftime(date: Date, parts: string[]): string | undefined {
  // Each UTC getter of a date is a slow call, so the fields are worked out in years from March.
  const seconds = Math.floor(date.getTime() / 1000) + 719_468 * 86_400;
  const days = Math.floor(seconds / 86_400);
  const time = seconds - days * 86_400;
  const century = ((4 * days + 3) / 146_097) | 0;
  const julian = days + century - (century >> 2);
  const year = ((4 * julian + 3) / 1461) | 0;
  const inYear = julian - ((1461 * year) >> 2);
  const sinceMarch = ((5 * inYear + 2) / 153) | 0;
  const month = (sinceMarch + 2) % 12;
  let text = parts[0];
  for (let at = 1; at < parts.length; at += 2) {
    const directive = parts[at];
    if (directive === 'Y') text += month < 2 ? year + 1 : year;
    else if (directive === 'm') text += padded(month + 1);
    else if (directive === 'd') text += padded(inYear + 1 - (((153 * sinceMarch + 2) / 5) | 0));
    else if (directive === 'H') text += padded((time / 3600) | 0);
    else if (directive === 'M') text += padded(((time / 60) | 0) % 60);
    else if (directive === 'S') text += padded(time % 60);
    else if (directive === 'B') text += MONTHS[month];
    else if (directive === 'b') text += MONTHS[month].slice(0, 3);
    else return undefined;
    text += parts[at + 1];
  }
  return text;
}
