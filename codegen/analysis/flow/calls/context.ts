import type { ts } from '../../../project/typescript.js';
import { Constants } from '../../../syntax/constants.js';
import { BusCalls } from './bus-calls.js';
import { Callers } from './callers.js';
import { Mutations } from './mutations.js';
import { Classes } from './classes.js';
import { Names } from './names.js';
import { indexSyntax, type SyntaxIndex } from '../program/syntax-index.js';

/** What the readers of one project share. */
export interface FlowContext {
  readonly checker: ts.TypeChecker;
  readonly index: SyntaxIndex;
  readonly constants: Constants;
  readonly classes: Classes;
  readonly names: Names;
  readonly callers: Callers;
  readonly mutations: Mutations;
  readonly busCalls: BusCalls;
  /** How much of the project's limit on ways through wrappers is used. */
  readonly spent: { paths: number };
}

export function contextFor(program: ts.Program, files: readonly ts.SourceFile[]): FlowContext {
  const index = indexSyntax(files);
  const checker = program.getTypeChecker();
  const classes = new Classes(program);
  const names = new Names(checker, index, classes);
  return {
    checker,
    index,
    classes,
    names,
    constants: new Constants(checker),
    callers: new Callers(checker, names),
    mutations: new Mutations(checker, names),
    busCalls: new BusCalls(checker, index),
    spent: { paths: 0 },
  };
}
