// @vitest-environment happy-dom
import { createRouter, hashHistory } from 'apollo-rxbus/router';
import { expect, onTestFinished, test } from 'vitest';
import { setUp } from '../support/bus.js';
import { route } from './support.js';

test('links stay on this site when the path of the document starts with two slashes', async () => {
  history.replaceState(null, '', `${location.origin}//other.example/#/a`);
  const routes = { '/a': route(), '/b': route() };
  const router = createRouter({ routes, history: hashHistory(), bus: setUp().bus });
  onTestFinished(() => router.stop());
  expect(new URL(router.href('/b'), location.href).origin).toBe(location.origin);
  expect([await router.start(), router.current?.path]).toEqual([{ status: 'done' }, '/a']);
  expect([await router.go('/b'), location.hash]).toEqual([{ status: 'done' }, '#/b']);
});
