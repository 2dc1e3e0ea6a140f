import type { ConsumerConfig } from '@nats-io/jetstream';
import { mergeAll, mergeOverlapping } from './subjects.js';

type FilterConfig = Pick<ConsumerConfig, 'filter_subject' | 'filter_subjects'>;

export function filtersOf({ filter_subject, filter_subjects }: FilterConfig): string[] {
  return filter_subjects ?? [filter_subject || '>'];
}

/** With no filters, a consumer takes everything. */
export function configOf(filters: string[]): FilterConfig {
  return filters.length > 1
    ? { filter_subject: undefined, filter_subjects: filters }
    : { filter_subject: filters[0], filter_subjects: undefined };
}

/** Filters that one consumer can have, and that cover both lists. */
export function widen(present: string[], needed: string[], takesOne: boolean): string[] {
  const all = [...present, ...needed];
  return takesOne ? [mergeAll(all)] : mergeOverlapping(all);
}
