/**
 * Tells `onRead` when one of these fields is read while it is still `undefined`. The reader sees
 * no difference. Gives the function that stops it.
 */
export function watchEarlyReads(
  page: object,
  fields: readonly string[],
  onRead: (field: string) => void,
): () => void {
  const stops = fields.map((field) => watchField(page, field, onRead));
  return () => stops.forEach((stop) => stop());
}

function watchField(page: object, field: string, onRead: (field: string) => void): () => void {
  const before = Object.getOwnPropertyDescriptor(page, field);
  // A getter of its own is there because the page has bound itself.
  if (before?.get || Reflect.get(page, field) !== undefined) return () => {};
  const get = (): void => onRead(field);
  const set = (value: unknown): void => {
    stop();
    Reflect.set(page, field, value);
  };
  Object.defineProperty(page, field, { get, set, configurable: true, enumerable: false });

  function stop(): void {
    const now: { get?: unknown } | undefined = Object.getOwnPropertyDescriptor(page, field);
    if (now?.get !== get) return;
    if (before) Object.defineProperty(page, field, before);
    else Reflect.deleteProperty(page, field);
  }
  return stop;
}
