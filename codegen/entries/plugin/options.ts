import { isOutputName } from '../../project/paths.js';

/** Paths are relative to the bundler's root folder. */
export interface PluginOptions {
  /** A tsconfig or its folder. Default: the nearest `tsconfig.json`. */
  readonly project?: string | undefined;
  /** The file of event types. Default: `src/apollo.generated.ts` beside the tsconfig. */
  readonly out?: string | undefined;
  /** Globs or folders whose subscribers give the event types. All that are bundled get bound. */
  readonly include?: string | readonly string[] | undefined;
}

const isPath = (value: unknown): value is string => typeof value === 'string' && value !== '';

type Rule = [expected: string, allows: (value: unknown) => boolean];

const RULES: Record<keyof PluginOptions, Rule> = {
  project: ['the path of a tsconfig or of its folder', isPath],
  out: [
    'the path of a .ts, .mts or .cts file, and not of a .d.ts',
    (value) => isPath(value) && isOutputName(value),
  ],
  include: ['a glob or an array of globs', (value) => [value].flat().every(isPath)],
};

/** Bundlers' configurations are often JavaScript, so no compiler has checked these. */
export function checkOptions(
  options: PluginOptions = {},
  ownRules: Record<string, Rule> = {},
): PluginOptions {
  const rules: Record<string, Rule> = { ...RULES, ...ownRules };
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError("apollo-rxbus: the plugin's options must be an object");
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules).join(', ');
      throw new TypeError(`apollo-rxbus: the plugin has no option "${name}"; use one of ${known}`);
    }
    const [expected, allows] = rules[name]!;
    if (value !== undefined && !allows(value)) {
      throw new TypeError(`apollo-rxbus: the plugin's option "${name}" must be ${expected}`);
    }
  }
  return options;
}
