import { readStringTag, type HandlerKind } from './handler-kind.js';

export const respond: HandlerKind = {
  kind: 'respond',
  decorator: 'Respond',
  filters: false,
  isExclusive: true,
  declaredIn: 'ApolloRequests',
  section: 'requests',

  readOptions(use) {
    const [tag, extra] = use.arguments;
    if (extra) {
      use.report(
        'too-many-arguments',
        extra.location,
        '@Respond has an argument too many; pass only the tag',
      );
    }
    if (!tag)
      use.report(
        'missing-tag',
        use.location,
        '@Respond has no tag; name the request that it answers',
      );
    return { tags: tag ? readStringTag(tag, use, 'one string') : [] };
  },

  typedTags: ({ options }) => options.tags.filter((tag) => typeof tag === 'string'),

  typeOf({ parameterCount }, { method, payload, result }) {
    return method(true) ?? `((${parameterCount ? `data: ${payload()}` : ''}) => ${result()})`;
  },
};
