import { ignore } from '../bridge/waiting.js';
import { tagIn } from '../bridge/wire/message.js';
import type { NatsContext } from './context.js';
import type { Verdict } from './held-messages.js';
import { linesOf } from './packed-messages.js';
import type { ParkedEntry, Parking } from './parking.js';
import type { Delivery } from './puller.js';

/** A handler that hangs keeps the next suspect waiting for no longer than this. */
const TURN = 30_000;

const PARK_AGAIN_AFTER = 5000;

/**
 * Gives a last try to events that may be killing their process. Each is parked first and then
 * replayed, one at a time, so the guilty one stays parked and those that were beside it do not.
 */
export class CrashSuspects {
  #turns: Promise<void> = Promise.resolve();

  constructor(
    private readonly context: NatsContext,
    private readonly parking: Parking,
  ) {}

  add(delivery: Delivery, settle: (verdict: Verdict) => void): void {
    const takeTurn = (): Promise<void> => {
      const trying = this.#try(delivery, settle).catch((error) => this.context.host.report(error));
      return this.context.period.within(trying, TURN).catch(ignore);
    };
    this.#turns = this.#turns.then(takeTurn);
  }

  async #try(delivery: Delivery, settle: (verdict: Verdict) => void): Promise<void> {
    const { context, parking } = this;
    if (!context.online || context.host.durable.isClosing()) return settle('return');
    const texts = linesOf(delivery.message);
    const tag = tagIn(texts[0]);
    const what = `message ${delivery.streamSequence} of the stream`;
    const reason = `it was delivered ${delivery.count - 1} times with no result, as after crashes`;
    const park = async (text: string): Promise<ParkedEntry> => ({
      text,
      sequence: await parking.park(text, new Error(reason)),
    });
    let entries: ParkedEntry[];
    try {
      entries = await Promise.all(texts.map(park));
    } catch (error) {
      context.reportTrouble(`park ${what}`, error, tag);
      return settle(PARK_AGAIN_AFTER);
    }
    settle('acknowledge');
    const message = `"${tag}", ${what}, stays parked unless one last try succeeds: ${reason}`;
    context.warn('crash-suspected', message, tag);
    // The acknowledgement must be out before the handler can end the process.
    await context.period.during(context.connection.flush());
    for (const entry of entries) await parking.replayOne(entry);
  }
}
