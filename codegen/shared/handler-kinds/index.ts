import type { Handler } from '../model.js';
import type { HandlerKind } from './handler-kind.js';
import { receive } from './receive.js';
import { respond } from './respond.js';

export const HANDLER_KINDS: readonly HandlerKind[] = [receive, respond];

export function kindOf({ kind }: Handler): HandlerKind {
  return HANDLER_KINDS.find((handlerKind) => handlerKind.kind === kind)!;
}
