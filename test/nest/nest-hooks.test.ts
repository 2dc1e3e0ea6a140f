import 'reflect-metadata';
import { ApplicationConfig, LazyModuleLoader, NestFactory } from '@nestjs/core';
import { Apollo } from 'apollo-rxbus';
import { ApolloModule } from 'apollo-rxbus/nest';
import { afterEach, expect, test, vi } from 'vitest';
import { gate } from '../support/bus.js';

afterEach(() => void vi.restoreAllMocks());

class Late {}

async function create(providers: any[] = []) {
  const warnings: string[] = [];
  const onWarning = ({ message }) => void warnings.push(message);
  const root = { module: class Root {}, imports: [ApolloModule.forRoot({ onWarning })], providers };
  const app = await NestFactory.createApplicationContext(root, {
    logger: false,
    abortOnError: false,
  });
  return { app, bus: app.get(Apollo), warnings };
}

test('a lazy module that is still loading when the app starts is bound', async () => {
  const [building, finish] = [gate(), gate()];
  const late = new Late();
  const useFactory = () => (building.open(), finish.promise.then(() => late));
  const lazy = { module: class Lazy {}, providers: [{ provide: Late, useFactory }] };
  let loading;
  const { app, bus, warnings } = await create([
    {
      provide: 'loads',
      inject: [LazyModuleLoader],
      async useFactory(loader) {
        loading = loader.load(() => lazy);
        await building.promise;
        setTimeout(finish.open, 20);
      },
    },
  ]);
  await loading;
  expect([bus.isBound(late), warnings]).toEqual([true, []]);
  await app.close();
});

test('a Nest that installs pipes in another way binds later, and onWarning hears', async () => {
  // Not through `addGlobalPipe`, on which the module listens.
  const otherWay = {
    provide: 'other way',
    inject: [ApplicationConfig, Apollo],
    async useFactory(config) {
      await expect.poll(() => Object.hasOwn(config, 'addGlobalPipe')).toBe(true);
      delete config.addGlobalPipe;
    },
  };
  const { app, bus, warnings } = await create([Late, otherWay]);
  expect(bus.isBound(app.get(Late))).toBe(true);
  expect(warnings).toEqual([expect.stringContaining('init()')]);
  await app.close();
});

test('onWarning hears of a lazy module that cannot be found', async () => {
  const { app, warnings } = await create();
  vi.spyOn(LazyModuleLoader.prototype as any, 'getTargetModuleRef').mockReturnValue({});
  await app.get(LazyModuleLoader).load(() => ({ module: class Lazy {}, providers: [Late] }));
  expect(warnings).toEqual([expect.stringContaining('lazy module')]);
  await app.close();
});

test('onWarning hears of a Nest whose modules have no distance', async () => {
  const { Module } = await import('@nestjs/core/injector/module.js');
  vi.spyOn(Module.prototype, 'distance', 'get').mockReturnValue(undefined as any);
  const { app, warnings } = await create();
  expect(warnings).toEqual([expect.stringContaining('shutdown')]);
  await app.close();
});

test('a standalone app with no ApplicationConfig, as in Nest 9, is bound', async () => {
  const { NestContainer } = await import('@nestjs/core/injector/container.js');
  vi.spyOn(NestContainer.prototype, 'applicationConfig', 'get').mockReturnValue(undefined);
  const { app, bus, warnings } = await create([Late]);
  expect([bus.isBound(app.get(Late)), warnings]).toEqual([true, []]);
  await app.close();
});
