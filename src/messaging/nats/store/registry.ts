import { ignore } from '../../bridge/waiting.js';
import { CLAIM_LIFETIME, type Claim } from '../../durable/store.js';
import { randomToken } from '../context.js';
import { allow, isConflict, STREAM_NOT_FOUND } from '../jetstream-errors.js';
import type { Streams } from './streams.js';

const FORMAT_VERSION = 1;
const KEY = 'names';

/** All processes write one record, so each renews all its claims at once, and seldom. */
const RENEW_AFTER = CLAIM_LIFETIME / 3;

const RELEASED = 0;

export interface StoredClaim extends Claim {
  readonly name: string;
  readonly reader: string;
  /** By the server's clock, in milliseconds. Left out, it is when the record was stored. */
  readonly renewedAt?: number | undefined;
}

export interface NameRecord {
  readonly id: string;
  readonly claims: readonly StoredClaim[];
  readonly revision: number;
  readonly time: number;
}

export function isLive({ renewedAt }: StoredClaim, now: number): boolean {
  return renewedAt === undefined || now - renewedAt < CLAIM_LIFETIME;
}

/** The names and the claims on them: one record, which is changed by compare and swap. */
export class Registry {
  readonly #reader = randomToken();
  #last: NameRecord | undefined;
  #renewedAt = performance.now();
  /** Changes go one after the other, or they would only make each other fail. */
  #lastChange: Promise<unknown> = Promise.resolve();

  constructor(private readonly streams: Streams) {}

  /** As it is now. A record that the server has lost is put back as it was last seen. */
  async read(): Promise<NameRecord> {
    for (;;) {
      const stored = await this.streams.get(KEY).catch(allow(STREAM_NOT_FOUND));
      if (stored) return (this.#last = parse(stored.string(), stored.seq, stored.time.getTime()));
      await this.streams.ensure();
      const { id = randomToken(), claims = [] } = this.#last ?? {};
      if ((await this.#swap(id, claims, 0)) && this.#last) {
        const message = 'the record of durable names was lost, and is put back as last seen here';
        this.streams.context.warn('events-lost', message);
      }
    }
  }

  /** Resolves to the name's live claims. */
  async claim(name: string, { tags, isOrdered }: Claim): Promise<StoredClaim[]> {
    const reader = this.#reader;
    let renewedAt = 0;
    const claims = await this.#change(({ claims, time }) => {
      const age = performance.now() - this.#renewedAt;
      const isDue = age > RENEW_AFTER;
      renewedAt = isDue ? performance.now() : this.#renewedAt;
      // If this reader's claims have lapsed, the server may have been away for all of them.
      const isRenewed = (claim: StoredClaim): boolean =>
        age > CLAIM_LIFETIME ? isLive(claim, time) : isDue && claim.reader === reader;
      const renewed = claims.map((claim) =>
        claim.renewedAt !== RELEASED && isRenewed(claim)
          ? { ...claim, renewedAt: undefined }
          : claim,
      );
      const own = renewed.find((claim) => claim.name === name && claim.reader === reader);
      const isSame = own?.isOrdered === isOrdered && isEqual(own.tags, tags);
      const kept = renewed.filter((claim) => claim.name !== name || isLive(claim, time));
      if (isSame && kept.includes(own)) return kept;
      return [...kept.filter((claim) => claim !== own), { name, reader, tags, isOrdered }];
    });
    this.#renewedAt = Math.max(this.#renewedAt, renewedAt);
    return claims.filter((claim) => claim.name === name);
  }

  async release(name: string): Promise<void> {
    const isOwn = (claim: StoredClaim): boolean =>
      claim.name === name && claim.reader === this.#reader;
    await this.#change(({ claims }) =>
      claims.map((claim) => (isOwn(claim) ? { ...claim, renewedAt: RELEASED } : claim)),
    );
  }

  async forget(name: string): Promise<void> {
    await this.#change(({ claims }) => claims.filter((claim) => claim.name !== name));
  }

  #change(edit: (record: NameRecord) => StoredClaim[]): Promise<StoredClaim[]> {
    const change = this.#lastChange.then(async () => {
      for (;;) {
        const record = await this.read();
        const claims = edit(record);
        const isSame = isEqual(claims, record.claims);
        if (isSame || (await this.#swap(record.id, claims, record.revision))) return claims;
      }
    });
    this.#lastChange = change.catch(ignore);
    return change;
  }

  /** Resolves to whether no other process came first. */
  async #swap(id: string, claims: readonly StoredClaim[], revision: number): Promise<boolean> {
    try {
      await this.streams.put(KEY, JSON.stringify({ v: FORMAT_VERSION, id, claims }), revision);
      return true;
    } catch (error) {
      if (isConflict(error)) return false;
      throw error;
    }
  }
}

function parse(text: string, revision: number, time: number): NameRecord {
  const { v, id, claims } = JSON.parse(text) as NameRecord & { v: unknown };
  if (v !== FORMAT_VERSION) {
    throw new Error(
      `its names are of version ${String(v)}, and this release reads ${FORMAT_VERSION}`,
    );
  }
  const dated = claims.map((claim) => ({ ...claim, renewedAt: claim.renewedAt ?? time }));
  return { id, claims: dated, revision, time };
}

function isEqual(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
