// Nest's own way to apply these adds the global ones, which are written for HTTP.
import {
  ForbiddenException,
  type CanActivate,
  type ExceptionFilter,
  type NestInterceptor,
  type PipeTransform,
  type Type,
} from '@nestjs/common';
import type { ContextId } from '@nestjs/core';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import { InterceptorsConsumer } from '@nestjs/core/interceptors/interceptors-consumer.js';
import { isObservable, lastValueFrom } from 'rxjs';
import type { BusEvent } from '../../core/index.js';
import { moduleRefOf, type NestModule } from './instances.js';

const METADATA_KEYS = {
  UseGuards: '__guards__',
  UseInterceptors: '__interceptors__',
  UsePipes: '__pipes__',
  UseFilters: '__exceptionFilters__',
};

type Decorator = keyof typeof METADATA_KEYS;

/** The guards, interceptors, pipes and filters of one method, after those of its class. */
export class Enhancers {
  readonly #method: ((...args: unknown[]) => unknown) | undefined;

  constructor(
    private readonly prototype: object,
    private readonly methodName: string,
  ) {
    this.#method = Reflect.get(prototype, methodName) as never;
  }

  /** The names of the decorators that are in use. */
  get decorators(): string[] {
    const all = Object.keys(METADATA_KEYS) as Decorator[];
    return all.filter((decorator) => this.#listed(decorator).length > 0);
  }

  /** Calls the handler inside them, as a microservice would. */
  async run(
    instance: object,
    event: BusEvent,
    handle: (data: unknown) => unknown,
    module: NestModule,
    contextId: ContextId,
  ): Promise<unknown> {
    const all = <T>(decorator: Decorator): Promise<T[]> =>
      Promise.all(this.#listed(decorator).map((each) => instanceOf<T>(each, module, contextId)));
    const args = [event.data, event];
    const context = new ExecutionContextHost(args, instance.constructor as Type, this.#method);
    context.setType('rpc');
    const pipeAndHandle = async (): Promise<unknown> =>
      handle(await this.#transform(event.data, await all('UsePipes')));
    try {
      for (const guard of await all<CanActivate>('UseGuards')) {
        if (!(await valueOf(guard.canActivate(context)))) throw new ForbiddenException();
      }
      const interceptors = await all<NestInterceptor>('UseInterceptors');
      const consumer = new InterceptorsConsumer();
      return await valueOf(
        consumer.intercept(interceptors, args, instance, this.#method!, pipeAndHandle, 'rpc'),
      );
    } catch (error) {
      const filters = await all<ExceptionFilter>('UseFilters');
      const filter = filters.reverse().find((each) => catches(each, error));
      if (!filter) throw error;
      return valueOf(filter.catch(error, context));
    }
  }

  async #transform(data: unknown, pipes: PipeTransform[]): Promise<unknown> {
    const [metatype] = listOf<Type>('design:paramtypes', this.prototype, this.methodName);
    for (const pipe of pipes) data = await pipe.transform(data, { type: 'body', metatype });
    return data;
  }

  #listed(decorator: Decorator): object[] {
    const holders = [this.prototype.constructor, this.#method];
    return holders.flatMap((holder) => (holder ? listOf(METADATA_KEYS[decorator], holder) : []));
  }
}

function listOf<T = object>(key: string, holder: object, member?: string): T[] {
  return (Reflect.getMetadata(key, holder, member!) as T[] | undefined) ?? [];
}

async function instanceOf<T>(listed: object, module: NestModule, context: ContextId): Promise<T> {
  if (typeof listed !== 'function') return listed as T;
  const [type, moduleRef] = [listed as Type<T>, moduleRefOf(module)];
  // Nest does not look for enhancers in what a factory makes.
  if (!module.injectables.has(type) && !module.providers.has(type)) return moduleRef.create(type);
  return moduleRef.resolve(type, context, { strict: true });
}

function catches(filter: ExceptionFilter, error: unknown): boolean {
  const types = listOf<Type>('__filterCatchExceptions__', filter.constructor);
  return types.length === 0 || types.some((type) => error instanceof type);
}

async function valueOf(result: unknown): Promise<unknown> {
  const value = await result;
  return isObservable(value) ? lastValueFrom(value, { defaultValue: undefined }) : value;
}
