// JetStream's error codes. Importing them would make its package a required one.
export const CONSUMER_NOT_FOUND = 10014;
export const STREAM_NOT_FOUND = 10059;
export const MAX_BYTES_REQUIRED = 10113;
export const ACK_PENDING_OVER_LIMIT = 10121;
export const CONSUMER_EXISTS = 10148;
export const DUPLICATE_IN_PROCESS = 10158;
const NOT_ENABLED = [10039, 10076];
const WRONG_LAST_SEQUENCE = [10071, 10164];
const TEMPORARY = [
  10004, // incomplete results
  10008, // temporarily unavailable
  10009, // not the leader
  10118, // stream offline
  10119, // consumer offline
  DUPLICATE_IN_PROCESS,
  10167, // too many requests
];

export function codeOf(error: unknown): number | undefined {
  const { code } = Object(error) as { code?: unknown };
  return typeof code === 'number' ? code : undefined;
}

/** For `catch`: gives `undefined` for the error with this code, and throws any other. */
export function allow(code: number): (error: unknown) => undefined {
  return (error) => {
    if (codeOf(error) !== code) throw error;
  };
}

export function isConflict(error: unknown): boolean {
  return WRONG_LAST_SEQUENCE.includes(codeOf(error)!);
}

/** Before 2.10 the server takes a second creation for an update, which it may refuse. */
export function isConsumerTaken(error: unknown): boolean {
  return codeOf(error) === CONSUMER_EXISTS || /can not be updated/.test((error as Error).message);
}

/** The client also says this of a publish that no stream takes. */
export function isNotEnabled(error: unknown): boolean {
  return (error as Error).name === 'JetStreamNotEnabled' || NOT_ENABLED.includes(codeOf(error)!);
}

/** Whether the server has said no, so that trying again is useless. Silence is not a refusal. */
export function isRefusal(error: unknown): boolean {
  const code = codeOf(error);
  if (code !== undefined) return !TEMPORARY.includes(code);
  const { name, cause } = Object(error) as Error;
  if (name === 'PermissionViolationError' || name === 'InvalidArgumentError') return true;
  return !!cause && isRefusal(cause);
}
