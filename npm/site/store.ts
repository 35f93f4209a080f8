// Where changed properties are kept: the interface, and the store in memory.

/** The changed properties of one object. */
export interface PropertyRecord {
  /** The object's path, such as `/` or `/news/today`. */
  readonly path: string;
  /** JSON, with a version of its own. */
  readonly text: string;
}

export interface StoreChanges {
  /** How many writes the store has taken. */
  readonly revision: number;
  /** Each with the revision that wrote it last. */
  readonly records: readonly (PropertyRecord & { readonly revision: number })[];
}

/** A set of records with a revision that counts its writes. Each method is atomic. */
export interface PropertyStore {
  /** The records that were written after the revision `since`. */
  read(since: number): Promise<StoreChanges>;
  /** If the store is still at `revision`, writes the records as the next one. Says whether it was. */
  write(revision: number, records: readonly PropertyRecord[]): Promise<boolean>;
}

/** A store that lasts as long as the process, and that several sites can share. */
export function memoryStore(): PropertyStore {
  const stored = new Map<string, StoreChanges['records'][number]>();
  let revision = 0;
  return {
    async read(since) {
      const all = since < revision ? [...stored.values()] : [];
      return { revision, records: all.filter((record) => record.revision > since) };
    },
    async write(expected, records) {
      if (expected !== revision) return false;
      revision++;
      for (const { path, text } of records) stored.set(path, { path, text, revision });
      return true;
    },
  };
}
