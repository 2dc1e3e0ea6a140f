import type { ts } from '../../../project/typescript.js';
import type { FlowTag, Owner, Use } from '../model.js';
import { siteOf } from './places.js';

/** A use, with the nodes from which its owner and its sends are worked out once all are known. */
export interface UseDraft {
  readonly use: Omit<Use, 'owner' | 'calledBy' | 'alwaysSends'>;
  readonly node: ts.Node;
  /** The call of the bus, then those of the wrappers around it. */
  readonly calls: readonly ts.CallExpression[];
  readonly handler?: ts.FunctionLikeDeclaration | undefined;
  /** For a method that is inherited, and so has no node in its class. */
  readonly owner?: Owner;
}

/** For classes that a framework both binds and unbinds. */
export function bindingUses(via: string, node: ts.Node, tags: readonly FlowTag[]): UseDraft[] {
  if (!tags.length) return [];
  const use = { via, site: siteOf(node), tags, isSticky: false };
  return (['bind', 'unbind'] as const).map((role) => ({ use: { ...use, role }, node, calls: [] }));
}
