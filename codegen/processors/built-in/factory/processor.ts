import { defineProcessor } from '../../api/api.js';
import { emitFactories } from './emit.js';
import { ENTRY } from './found.js';
import { readDefinition, readProvider } from './read.js';

export const factory = defineProcessor({
  name: 'factory',
  decorators: [
    { from: ENTRY, name: 'defineFactory', on: ['variable'] },
    { from: ENTRY, name: 'Provide', on: ['class'], erasable: true },
  ],
  read: (use, context) =>
    use.decorator === 'Provide'
      ? readProvider(use.node, use.args, use.call, context)
      : readDefinition(use.node, use.args, context),
  emit: emitFactories,
});
