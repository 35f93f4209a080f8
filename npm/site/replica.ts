// A site's copy of its store, from which each request gets the state of one moment.
import type { PropertyRecord, PropertyStore, StoreChanges } from './store.js';

export type StoredRecord = StoreChanges['records'][number];

/** Never changed once made. */
export interface Snapshot {
  readonly revision: number;
  readonly records: ReadonlyMap<string, StoredRecord>;
}

export const EMPTY: Snapshot = { revision: 0, records: new Map() };

/** How long a writer may have its turn. On Workers a cancelled request never gives it back. */
const TURN_MS = 2_000;
const LONGEST_WAIT_MS = 15_000;

export const pause = (ms: number) => new Promise((wake) => setTimeout(wake, ms));

function advanced({ records: known }: Snapshot, { revision, records }: StoreChanges): Snapshot {
  const all = new Map(known);
  for (const record of records) all.set(record.path, record);
  return { revision, records: all };
}

/** It shares results between requests and never promises, which on Workers are one request's. */
export class Replica {
  #latest = EMPTY;
  #turn: { until: number } | undefined;

  constructor(readonly store: PropertyStore) {}

  /** The present state, for one question to the store. */
  async snapshot(): Promise<Snapshot> {
    const known = this.#latest;
    const changes = await this.store.read(known.revision);
    if (changes.revision === known.revision) return known;
    if (changes.revision > known.revision) return this.#keep(advanced(known, changes));
    // The database has been restored from a backup, or emptied.
    this.#latest = advanced(EMPTY, await this.store.read(0));
    return this.#latest;
  }

  #keep(snapshot: Snapshot): Snapshot {
    if (snapshot.revision > this.#latest.revision) this.#latest = snapshot;
    return snapshot;
  }

  /** Writes on top of `base`, unless the store has moved on. */
  async write(base: Snapshot, written: readonly PropertyRecord[]): Promise<boolean> {
    if (!(await this.store.write(base.revision, written))) return false;
    const revision = base.revision + 1;
    const records = written.map((record) => ({ ...record, revision }));
    this.#keep(advanced(base, { revision, records }));
    return true;
  }

  /** Runs writers that have collided one after another. That saves work; safety is the store's. */
  async inTurn<T>(work: () => Promise<T>): Promise<T> {
    const patience = Date.now() + LONGEST_WAIT_MS;
    while (this.#turn && Date.now() < Math.min(this.#turn.until, patience)) {
      await pause(1 + Math.random() * 20);
    }
    const turn = { until: Date.now() + TURN_MS };
    this.#turn = turn;
    try {
      return await work();
    } finally {
      if (this.#turn === turn) this.#turn = undefined;
    }
  }
}
