/** What a factory makes, and from which arguments. `@Provide` names it. */
export interface FactoryDefinition<Product, Args extends readonly unknown[]> {
  readonly name: string;
  /** Only a type: what a provider must be. */
  readonly '~provider'?: new (...args: Args) => Product;
}

interface ProvideOptions {
  /** Leaves the class out of the first download. Only `load` makes it. */
  readonly lazy?: boolean;
  /** Makes one instance for all calls and keys, from the arguments of the first call. */
  readonly shared?: boolean;
}

/** Fits both standard decorators and `experimentalDecorators`. */
type ProviderDecorator<Product, Args extends readonly unknown[]> = (
  type: new (...args: Args) => Product,
  context?: ClassDecoratorContext,
) => void;

/**
 * Declares a factory. `factories.generated.ts` exports it under `name`.
 *
 * @example
 * export const Codecs = defineFactory<Codec, [strict: boolean]>('codecs');
 */
export function defineFactory<Product, Args extends readonly unknown[] = []>(
  name: string,
): FactoryDefinition<Product, Args> {
  return { name };
}

/**
 * Lets a factory make this class, under one key or several. The generator does all the work.
 *
 * @example
 * ```@Provide(Codecs, ['json', 'geojson']) export class JsonCodec implements Codec {}```
 */
export const Provide: <Product, Args extends readonly unknown[]>(
  factory: FactoryDefinition<Product, Args>,
  keys: string | readonly string[],
  options?: ProvideOptions,
) => ProviderDecorator<Product, Args> = () => () => {};
