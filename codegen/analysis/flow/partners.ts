import { append } from '../../shared/append.js';
import { isDynamic, keyOf, mayReach } from './matching.js';
import type { FlowTag, Role, Use } from './model.js';
import { identityOf, ROUTE_CHANGED } from './tags.js';

/** One tag of one use. */
export interface TagUse {
  readonly use: Use;
  readonly tag: FlowTag;
}

export type OrphanCode = 'never-received' | 'never-sent' | 'never-answered' | 'never-requested';

const SIDES: Partial<Record<Role, { readonly partners: Role[]; readonly orphanCode: OrphanCode }>> =
  {
    send: { partners: ['receive', 'read'], orphanCode: 'never-received' },
    receive: { partners: ['send'], orphanCode: 'never-sent' },
    read: { partners: ['send'], orphanCode: 'never-sent' },
    request: { partners: ['respond'], orphanCode: 'never-answered' },
    respond: { partners: ['request'], orphanCode: 'never-requested' },
  };

/** Answers who may be at the other end of a tag. */
export class Partners {
  /** Those of events and requests. */
  readonly tagUses: readonly TagUse[];
  readonly #named = new Map<string, TagUse[]>();
  readonly #unnamed: TagUse[] = [];
  readonly #found = new Map<string, TagUse[]>();
  readonly #bridged: readonly FlowTag[];
  readonly #stored: readonly FlowTag[];

  constructor(uses: readonly Use[]) {
    this.tagUses = uses.flatMap((use) =>
      SIDES[use.role] ? use.tags.map((tag) => ({ use, tag })) : [],
    );
    this.#bridged = uses.flatMap(({ role, tags }) => (role === 'bridge' ? tags : []));
    this.#stored = uses.flatMap(({ role, tags }) => (role === 'store' ? tags : []));
    for (const tagUse of this.tagUses) {
      if (tagUse.tag.kind === 'name') append(this.#named, tagUse.tag.text, tagUse);
      else this.#unnamed.push(tagUse);
    }
  }

  /** The receivers of a send, the senders of a receiver, and the same for requests. */
  of(tagUse: TagUse): readonly TagUse[] {
    const key = `${tagUse.use.role} ${identityOf(tagUse.tag)}`;
    if (!this.#found.has(key)) this.#found.set(key, this.#find(tagUse));
    return this.#found.get(key)!;
  }

  #find({ use, tag }: TagUse): TagUse[] {
    const roles = partnerRolesOf(use);
    const candidates =
      tag.kind === 'name' ? [...(this.#named.get(tag.text) ?? []), ...this.#unnamed] : this.tagUses;
    return candidates.filter(
      (other) =>
        roles.includes(other.use.role) &&
        (isSender(use) ? mayReach(tag, other.tag) : mayReach(other.tag, tag)),
    );
  }

  isBridged(tag: FlowTag): boolean {
    return isAmong(tag, this.#bridged);
  }

  /** Whether a store may keep the tag's events. */
  isStored(tag: FlowTag): boolean {
    return isAmong(tag, this.#stored);
  }

  /** What a use of a tag lacks, if it is sure to have no partner. */
  orphanCodeOf(tagUse: TagUse): OrphanCode | undefined {
    const isUsed = !tagUse.use.mayHaveUnusedTags;
    const isAlone = isUsed && this.knowsAllPartnersOf(tagUse) && !this.of(tagUse).length;
    return isAlone ? SIDES[tagUse.use.role]!.orphanCode : undefined;
  }

  /** Whether the tag is known, and so are all who could use it. */
  knowsAllPartnersOf({ use, tag }: TagUse): boolean {
    if (use.isUnconfirmed || isDynamic(tag) || this.isBridged(tag)) return false;
    // A store takes no requests, and calls only durable receivers.
    const mayUseStore = use.role === 'send' || use.durable !== undefined;
    return !(mayUseStore && this.isStored(tag));
  }
}

function isAmong(tag: FlowTag, carried: readonly FlowTag[]): boolean {
  // No pattern takes the router's event across, or tabs would steer each other.
  const isLocal = keyOf(tag) === keyOf(ROUTE_CHANGED);
  return carried.some(
    (allowed) =>
      !(isLocal && allowed.kind === 'pattern') &&
      (mayReach(tag, allowed) || mayReach(allowed, tag)),
  );
}

export function isSender({ role }: Pick<Use, 'role'>): boolean {
  return role === 'send' || role === 'request';
}

export function partnerRolesOf({ role }: Use): readonly Role[] {
  return SIDES[role]?.partners ?? [];
}
