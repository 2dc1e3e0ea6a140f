import { readReceiveOptions } from '../delivery/options.js';
import type { Mark } from './marks.js';

/** A decorator as the generator saw it. */
export interface Decoration extends Omit<Mark, 'kind'> {
  /** Default `'receive'`. */
  readonly kind?: string;
  /** Its mark may be missing, as when another library's decorator has replaced the method. */
  readonly wrapped?: boolean;
}

/** A decorator that is not the same at run time as when the generator saw it. */
export function findStale(marks: Mark[], generated: Decoration[]): Decoration | undefined {
  return (
    marks.find((mark) => !generated.some((decoration) => agree(mark, decoration))) ??
    generated.find((each) => !each.wrapped && !marks.some((mark) => agree(mark, each)))
  );
}

function agree(mark: Mark, decoration: Decoration): boolean {
  // `@Receive()` names no tag at run time; its binding has the parameter's classes.
  const classes = [decoration.options.tag ?? []].flat().filter((tag) => typeof tag !== 'string');
  const factsOf = ({ method, kind = 'receive', options }: Decoration): unknown[] => {
    const settings: unknown[] = Object.values(readReceiveOptions(options));
    return [method, kind, settings, options.tag ?? classes].flat();
  };
  const seen = factsOf(mark);
  const known = factsOf(decoration);
  return seen.length === known.length && seen.every((fact, at) => fact === known[at]);
}
