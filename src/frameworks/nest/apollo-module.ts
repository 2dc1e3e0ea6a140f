import {
  ConfigurableModuleBuilder,
  type ConfigurableModuleAsyncOptions,
  type DynamicModule,
  type OnApplicationShutdown,
  type OnModuleDestroy,
  type OnModuleInit,
  type Provider,
} from '@nestjs/common';
import { APP_PIPE, ApplicationConfig, LazyModuleLoader, ModulesContainer } from '@nestjs/core';
import { Apollo } from '../../core/index.js';
import { HeldBus } from './held-bus.js';
import { LazyLoads } from './lazy-loads.js';
import { Lifecycle } from './lifecycle.js';
import { placeAtEnds } from './nest-hooks.js';
import { readModuleOptions, type ApolloModuleOptions, type ModuleSettings } from './options.js';

const { ConfigurableModuleClass, MODULE_OPTIONS_TOKEN } =
  new ConfigurableModuleBuilder<ApolloModuleOptions>().build();

const SETTINGS = Symbol('ApolloModule settings');

/** Import it once, in the root module. It provides `Apollo`, and binds every provider and controller. */
export class ApolloModule {
  /**
   * The module, for the root module's `imports`.
   *
   * @example
   * const imports = [ApolloModule.forRoot({ binder: SubscriberBinderImpl.instance() })];
   */
  static forRoot(options: ApolloModuleOptions = {}): DynamicModule {
    return withBus(ConfigurableModuleClass.register(options));
  }

  /**
   * Like `forRoot`, with options that come from other providers.
   *
   * @example
   * ApolloModule.forRootAsync({
   *   inject: [ConfigService],
   *   useFactory: (config: ConfigService) => ({
   *     binder: SubscriberBinderImpl.instance(),
   *     drainTimeout: config.get('drainTimeout'),
   *   }),
   * });
   */
  static forRootAsync(options: ConfigurableModuleAsyncOptions<ApolloModuleOptions>): DynamicModule {
    return withBus(ConfigurableModuleClass.registerAsync(options));
  }
}

/** Gives `Lifecycle` a second turn in each phase, so that it is both first and last. */
class ApolloDrainModule {}

function withBus({ imports = [], providers = [] }: DynamicModule): DynamicModule {
  LazyLoads.watch();
  return {
    module: ApolloModule,
    global: true,
    imports: [...imports, { module: ApolloDrainModule, providers: [OTHER_END] }],
    providers: [...providers, ...PROVIDERS],
    exports: [Apollo, Lifecycle],
  };
}

const PROVIDERS: Provider[] = [
  { provide: SETTINGS, inject: [MODULE_OPTIONS_TOKEN], useFactory: readModuleOptions },
  {
    provide: Apollo,
    inject: [SETTINGS],
    useFactory({ binder, busOptions }: ModuleSettings) {
      const bus = new HeldBus(busOptions);
      if (binder !== undefined) bus.init(binder);
      return bus;
    },
  },
  {
    provide: Lifecycle,
    inject: [Apollo, ModulesContainer, LazyModuleLoader, SETTINGS],
    useFactory(
      bus: unknown,
      modules: ModulesContainer,
      loader: LazyModuleLoader,
      settings: ModuleSettings,
    ) {
      const lifecycle = new Lifecycle(bus, modules, LazyLoads.of(loader), settings);
      if (!placeAtEnds(ApolloDrainModule, ApolloModule, modules)) {
        lifecycle.warnOfNest('what shutdown hooks send may find its receivers unbound');
      }
      return lifecycle;
    },
  },
  {
    provide: APP_PIPE,
    inject: [ApplicationConfig, Lifecycle],
    useFactory: (config: ApplicationConfig | undefined, lifecycle: Lifecycle) =>
      lifecycle.startWhenConstructed(config),
  },
];

const OTHER_END: Provider<OnModuleInit & OnModuleDestroy & OnApplicationShutdown> = {
  provide: Symbol('ApolloModule shutdown'),
  inject: [Lifecycle],
  useFactory: (lifecycle: Lifecycle) => ({
    onModuleInit: () => lifecycle.onModuleInit(),
    onModuleDestroy: () => lifecycle.onModuleDestroy(),
    onApplicationShutdown: () => lifecycle.onApplicationShutdown(),
  }),
};
