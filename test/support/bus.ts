import { Apollo, type ApolloOptions, type BusWarning } from 'apollo-rxbus';

/** A bus that records its errors and warnings, and a log for handlers to write to. */
export function setUp(options: ApolloOptions = {}) {
  const errors: { error: any; tag: unknown; receiver: string }[] = [];
  const warnings: BusWarning[] = [];
  const log: unknown[] = [];
  const bus = new Apollo({
    onError: (error, { event, receiver }) => errors.push({ error, tag: event.tag, receiver }),
    onWarning: (warning) => warnings.push(warning),
    ...options,
  });
  const record = (label?: string) => (data: any) =>
    void log.push(label ? `${label}:${data}` : data);
  return { bus, errors, warnings, log, record };
}

/** A promise with its controls, for a handler that is to stay busy. */
export function gate() {
  let open!: (value?: unknown) => void;
  let fail!: (error: unknown) => void;
  const promise = new Promise((resolve, reject) => ([open, fail] = [resolve, reject]));
  return { promise, open, fail };
}

/** Lets every microtask run, also under fake timers. */
export async function microtasks() {
  for (let turn = 0; turn < 50; turn++) await Promise.resolve();
}

export function thrower(message: string) {
  return function failing(_data: unknown) {
    throw new Error(message);
  };
}
