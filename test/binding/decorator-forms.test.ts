import { Receive, Respond } from 'apollo-rxbus';
import { expect, test } from 'vitest';

test.each([Receive('a'), Respond('a')])(
  'the 2018 form is named, with its mend',
  (decorator: any) => {
    const member = { kind: 'method', key: 'add', placement: 'prototype', descriptor: {} };
    expect(() => decorator(member)).toThrow(/2018 form.*"experimentalDecorators": true/);
  },
);

test('a legacy decorator on a class is not taken for that form', () => {
  expect(() => (Receive('a') as any)(class {})).toThrow('must be an instance method');
});
