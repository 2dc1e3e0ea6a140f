import type { Apollo, SubscriptionBinder } from '../../core/index.js';
import type { CallSite } from './call-site.js';
import { isElement } from './elements.js';
import { classesOf, type Class } from './versions.js';

export type Bind = Apollo['bind'];
export type BindOptions = Parameters<Bind>[1];

/** An object's binding to a bus, whose subscriptions can be renewed under the user's binder. */
export class HotBinding {
  /** A real binder, of a stand-in, so that it keeps the user's teardowns and signals. */
  readonly binder: SubscriptionBinder;
  /** The object's classes when it last subscribed. */
  classes: readonly Class[] = [];
  readonly #bind: Bind;
  readonly #root: object | undefined;
  readonly #standIn = {};
  /** Names the current subscriptions. */
  #turn: object | undefined;

  constructor(
    bind: Bind,
    readonly bus: Apollo,
    readonly target: object,
    public site: CallSite,
    /** The number of hot updates before it. */
    public epoch: number,
    options: BindOptions,
  ) {
    this.#bind = bind;
    this.#root = options?.root;
    this.binder = this.bindAgain(options);
    this.binder.add(() => this.unsubscribe());
  }

  /** A view, a page or an element. New methods would leave what the old code drew. */
  get hasDrawn(): boolean {
    return !!this.#root || isElement(this.target);
  }

  get isOutdated(): boolean {
    const now = classesOf(this.target);
    return now.length !== this.classes.length || now.some((type, at) => type !== this.classes[at]);
  }

  bindAgain(options: BindOptions): SubscriptionBinder {
    return this.#bind.call(this.bus, this.#standIn, options);
  }

  subscribe(): void {
    if (this.binder.closed) return;
    const turn = (this.#turn = {});
    this.classes = classesOf(this.target);
    const end = (): void => {
      if (this.#turn !== turn) return;
      this.#turn = undefined;
      this.binder.unbind();
    };
    try {
      this.#bind.call(this.bus, this.target, { root: this.#root }).add(end);
    } catch (error) {
      end();
      throw error;
    }
  }

  /** Ends the subscriptions, and leaves the user's binder open. */
  unsubscribe(): void {
    if (!this.#turn) return;
    this.#turn = undefined;
    this.bus.unbind(this.target);
  }

  /** For subscriptions that have ended already, while the object may have newer ones. */
  abandon(): void {
    this.#turn = undefined;
    this.binder.unbind();
  }
}
