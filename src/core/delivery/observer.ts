import type { CarriedEvent } from './carried-event.js';
import type { Middleware } from './hooks.js';
import type { Receiver } from './receiver.js';
import type { ReportObserver } from './report.js';
import type { Verdict } from './screen.js';

/** The middleware of our own tools, which also hears of what leads to no call. */
export interface Observer extends Middleware, ReportObserver {
  readonly screened: (event: CarriedEvent, receiver: Receiver, verdict: Verdict) => void;
}
