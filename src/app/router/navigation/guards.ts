import { check } from '../../../core/internal.js';
import type { Page } from '../page/visit.js';
import type { Navigation } from './navigation.js';
import { isRedirect, rethrowUnlessRedirect, type Redirect } from './redirect.js';
import type { Interceptor } from './types.js';
import { unlessAborted } from './unless-aborted.js';

export type Interceptors = Set<{ readonly intercept: Interceptor }>;

/** Whether the page may be left, or where to go instead. A navigation asks only once. */
export async function askPage(
  page: Page | undefined,
  navigation: Navigation,
): Promise<boolean | Redirect> {
  if (navigation.mayLeave !== undefined) return navigation.mayLeave;
  // If it throws, the page stays, with what the user has entered.
  navigation.mayLeave = false;
  const ask = async (): Promise<unknown> => page?.canLeave?.();
  const answer = await unlessAborted(ask().catch(rethrowUnlessRedirect), navigation.signal);
  navigation.mayLeave = answer !== false;
  return isRedirect(answer) ? answer : navigation.mayLeave;
}

/** Whether to go on, or where to go instead. */
export async function askInterceptors(
  interceptors: Interceptors,
  question: Parameters<Interceptor>[0],
): Promise<boolean | Redirect> {
  const { signal } = question;
  for (const { intercept } of [...interceptors]) {
    signal.throwIfAborted();
    const verdict = await unlessAborted(intercept({ ...question }), signal);
    if (verdict === undefined || verdict === true) continue;
    // A guard that returns '/login' or null must not let the navigation through.
    const isValid = verdict === false || typeof verdict?.redirectTo === 'string';
    check(isValid, "an interceptor's result", 'redirect(url), a boolean or undefined');
    return verdict;
  }
  return true;
}
