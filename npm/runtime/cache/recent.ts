// What this instance has lately done to a store's keys.

/** Work that a platform cancelled never says so. Workers end it 30 seconds after the response. */
const LIFETIME_MS = 60_000;
const MOST_NOTES = 10_000;

/** A map that forgets. It goes by the real clock, whatever the `now` option says. */
export class Recent<T> {
  readonly #notes = new Map<string, [note: T, made: number]>();

  get(key: string): T | undefined {
    const [note, made = 0] = this.#notes.get(key) ?? [];
    return Date.now() - made < LIFETIME_MS ? note : undefined;
  }

  set(key: string, note: T): void {
    this.#notes.delete(key);
    for (const oldest of this.#notes.keys()) {
      if (this.#notes.size < MOST_NOTES && this.get(oldest) !== undefined) break;
      this.#notes.delete(oldest);
    }
    this.#notes.set(key, [note, Date.now()]);
  }

  /** Forgets `key`, unless a newer note than `note` has replaced it. */
  delete(key: string, note: T): void {
    if (this.#notes.get(key)?.[0] === note) this.#notes.delete(key);
  }
}
