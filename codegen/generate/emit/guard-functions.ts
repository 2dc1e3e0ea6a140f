import type { Handler } from '../../shared/model.js';
import { conditionOf, IS_OBJECT, printCondition, type GuardStyle } from './guard.js';
import type { Scope } from './scope.js';
import { fits, indent, isIdentifierName } from '../../syntax/printing.js';

/** The payload tests of the generated file, each written once as a function. */
export class GuardFunctions {
  readonly #scope: Scope;
  readonly #style: GuardStyle;
  /** Names by condition. */
  readonly #names = new Map<string, string>();
  readonly #lines: string[] = [];
  #usesIsObject = false;

  constructor(scope: Scope, nameClass: GuardStyle['nameClass']) {
    this.#scope = scope;
    const isObject = (): string => {
      this.#usesIsObject = true;
      return 'isObject(data)';
    };
    this.#style = { nameClass, isObject };
  }

  nameFor(handler: Handler): string {
    const alternatives = conditionOf(handler.payload.filter!, this.#style);
    const condition = printCondition(alternatives);
    let name = this.#names.get(condition);
    if (name === undefined) {
      this.#names.set(condition, (name = this.#scope.claim(wantedNameOf(handler))));
      const body = fits(`return ${condition};`, 1)
        ? [`return ${condition};`]
        : ['return (', ...indent(breakUp(alternatives)), ');'];
      this.#lines.push('', `function ${name}(data: unknown): boolean {`, ...indent(body), '}');
    }
    return name;
  }

  print(): string[] {
    const helper = [
      '',
      'function isObject(data: unknown): data is object {',
      `  return ${IS_OBJECT};`,
      '}',
    ];
    return [...this.#lines, ...(this.#usesIsObject ? helper : [])];
  }
}

function wantedNameOf({ method, payload: { name, filter = [] } }: Handler): string {
  const only = filter.length === 1 ? filter[0] : undefined;
  const kind = only?.kind === 'typeof' ? only.type : only?.kind === 'array' ? only.kind : undefined;
  const subject = kind ?? name ?? `${method}Payload`;
  const wanted = `is${subject.charAt(0).toUpperCase()}${subject.slice(1)}`;
  return isIdentifierName(wanted) ? wanted : 'isPayload';
}

function breakUp(alternatives: readonly string[][]): string[] {
  const chain = (items: readonly string[], operator: string): string[] =>
    items.map((item, at) => (at < items.length - 1 ? `${item} ${operator}` : item));
  if (alternatives.length === 1) return chain(alternatives[0]!, '&&');
  const printed = alternatives.map((terms) => {
    if (terms.length === 1) return terms[0]!;
    const line = `(${terms.join(' && ')})`;
    return fits(`${line} ||`, 2) ? line : `(${chain(terms, '&&').join('\n  ')})`;
  });
  return chain(printed, '||').flatMap((each) => each.split('\n'));
}
