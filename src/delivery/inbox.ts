import { quoteTag } from '../event.js';
import type { Worker } from './activity.js';
import { currentContext } from './async-context.js';
import type { Envelope } from './envelope.js';
import type { Handler } from './handler.js';
import type { Thread } from './options.js';
import { Job, Queue } from './queue.js';
import type { Services } from './services.js';

const STALLED_AFTER_MS = 5000;

/** The receiver whose inbox it is. */
interface Owner extends Worker {
  readonly handler: Handler;
  readonly isClosed: boolean;
  callAfterWait(envelope: Envelope): void;
  fail(envelope: Envelope, error: unknown): void;
  warn(envelope: Envelope, code: string, advice: string): void;
}

class WaitingCall extends Job {
  constructor(readonly envelope: Envelope) {
    super(() => {});
  }
}

/**
 * The events that one receiver has accepted and cannot have yet. Each waits for up to three things,
 * in this order: the `subscribeOn` thread, the `observeOn` thread, and the end of the call before.
 */
export class Inbox {
  /** Until the `subscribeOn` thread comes round, the queue that events wait in. */
  held: Queue | undefined;
  readonly #owner: Owner;
  readonly #services: Services;
  /** The calls whose thread has come, behind the one that is running. */
  readonly #backlog = new Queue<WaitingCall>();
  #isPaused = false;
  #size = 0;
  /** The newest waiting call of a live event, which `'latest'` may replace. */
  #newest: WaitingCall | undefined;
  /** The waiting events that a sender awaits. */
  readonly #awaited = new Set<Envelope>();
  #stallTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(owner: Owner, services: Services) {
    this.#owner = owner;
    this.#services = services;
  }

  /** Whether a call made now would jump no queue. */
  get isClear(): boolean {
    return !this.held && !this.#isPaused && !this.#backlog.first;
  }

  add(envelope: Envelope): void {
    // Back pressure thins only live events, never a sticky replay.
    const policy = envelope.isReplay ? undefined : this.#owner.handler.options.backpressure;
    const callsAhead = this.#size + (this.#isPaused ? 1 : 0);
    if (policy === 'drop' && callsAhead > 0) return;
    const replaced = policy === 'latest' && callsAhead > 1 ? this.#newest : undefined;
    if (!this.#startWaiting(envelope)) return;

    const call = new WaitingCall(envelope);
    if (policy) this.#newest = call;
    if (replaced) this.#stopWaiting(replaced);
    if (!this.held) return this.#schedule(call);
    call.run = () => this.#schedule(call);
    this.held.push(call);
  }

  /** Makes calls wait: for a handler's promise, or for an iterator's next pull. */
  pause(): void {
    this.#isPaused = true;
    this.#watchForStall();
  }

  /** Lets calls go on, starting with the backlog. */
  resume(thread: Thread): void {
    this.#isPaused = false;
    this.#watchForStall();
    const { first } = this.#backlog;
    if (!first) return;
    const nextCall = (): Job | undefined => (this.#isPaused ? undefined : this.#backlog.shift());
    this.#runOn(thread, new Job(() => this.#services.turns.runEach(nextCall)), first.envelope);
  }

  /** Lets go of the backlog of a closed receiver. What waits for a thread goes when that comes. */
  clear(): void {
    for (let call = this.#backlog.shift(); call; call = this.#backlog.shift()) call.run();
  }

  #schedule(call: WaitingCall): void {
    call.run = () => this.#services.turns.runNow(() => this.#arrive(call));
    this.#runOn(this.#owner.handler.options.observeOn, call, call.envelope);
  }

  #runOn(thread: Thread, job: Job, envelope: Envelope): void {
    // A scheduler that throws must be able to reject the sender's promise.
    envelope.completion?.hold();
    try {
      this.#services.lanes.run(thread, job);
    } catch (error) {
      this.#owner.fail(envelope, error);
    }
    envelope.completion?.release();
  }

  #arrive(call: WaitingCall): void {
    if (this.isClear || this.#owner.isClosed) return this.#make(call);
    call.run = () => this.#make(call);
    this.#backlog.push(call);
  }

  #make(call: WaitingCall): void {
    const { envelope } = call;
    if (this.#newest === call) this.#newest = undefined;
    this.#awaited.delete(envelope);
    if (this.#owner.isClosed) envelope.isDropped = true;
    else envelope.context!.runInAsyncScope(() => this.#owner.callAfterWait(envelope));
    this.#stopWaiting(call);
  }

  /** An event counts once however many receivers it waits for, and is refused only on entry. */
  #startWaiting(envelope: Envelope): boolean {
    const services = this.#services;
    if (envelope.waiting === 0) {
      if (!services.pendingLimit.admits(envelope, services.pendingEvents)) return false;
      services.pendingEvents++;
    }
    envelope.waiting++;
    envelope.context ??= currentContext();
    this.#size++;
    services.activity.begin(this.#owner);
    if (envelope.completion) {
      envelope.completion.hold();
      this.#awaited.add(envelope);
      this.#watchForStall();
    }
    return true;
  }

  #stopWaiting(call: WaitingCall): void {
    const { envelope } = call;
    call.leaveQueue();
    if (--envelope.waiting === 0) this.#services.pendingEvents--;
    this.#size--;
    this.#services.activity.end(this.#owner);
    if (envelope.completion) {
      this.#awaited.delete(envelope);
      this.#watchForStall();
      envelope.completion.release();
    }
  }

  /** A handler that awaits an event in its own backlog never ends, and nothing else would tell. */
  #watchForStall(): void {
    if (!this.#isPaused || this.#awaited.size === 0) {
      clearTimeout(this.#stallTimer);
      this.#stallTimer = undefined;
    } else if (!this.#stallTimer) {
      this.#stallTimer = setTimeout(() => {
        const [envelope] = this.#awaited;
        const advice = `has kept an awaited ${quoteTag(envelope!.tag)} waiting for 5 s. If it awaits a tag that it receives, use send() there, or remove its backpressure.`;
        if (!this.#owner.isClosed) this.#owner.warn(envelope!, 'stalled', advice);
      }, STALLED_AFTER_MS);
      this.#stallTimer.unref?.();
    }
  }
}
