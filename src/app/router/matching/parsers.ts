/** Each gives `undefined` for text that is not of its type. */
export const PARSERS = {
  string: (text: string): string => text,
  number: parseNumber,
  boolean: parseBoolean,
  date: parseDate,
};

const DECIMAL = /^-?\d+(\.\d+)?$/;
const ISO_DATE = /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/;

/** `Number` alone would take '', '0x10' and '662E41', and round a long id to its neighbour. */
function parseNumber(text: string): number | undefined {
  const value = Number(text);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER && DECIMAL.test(text)) return value;
  return Number.isFinite(value) && String(value) === text ? value : undefined;
}

/** A bare `?flag` is true. */
function parseBoolean(text: string): boolean | undefined {
  if (text === 'true' || text === '') return true;
  return text === 'false' ? false : undefined;
}

/** A time needs its zone, or one URL would mean different moments to different readers. */
function parseDate(text: string): Date | undefined {
  const [, date, day] = ISO_DATE.exec(text) ?? [];
  // `Date` would turn 30 February into a day of March.
  if (!date || new Date(date).getUTCDate() !== Number(day)) return undefined;
  const value = new Date(text);
  return Number.isNaN(value.getTime()) ? undefined : value;
}
