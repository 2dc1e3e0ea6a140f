export { defineFactory, Provide, type FactoryDefinition } from './definition.js';
export { createFactory, type Factory } from './factory.js';
