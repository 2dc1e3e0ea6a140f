import { Activity } from './activity.js';
import { Lanes } from './lanes.js';
import { Limit } from './limit.js';
import { Reporter } from './reporter.js';
import { defaultSettings } from './settings.js';
import { Turns } from './turns.js';

/** What all the receivers of one bus share. */
export class Services {
  readonly settings = defaultSettings();
  readonly turns = new Turns();
  readonly reporter = new Reporter(this.settings, this.turns);
  readonly lanes = new Lanes(this.settings);
  readonly activity = new Activity();
  readonly nestedLimit = new Limit('maxNestedSends', this.settings, this.reporter);
  readonly pendingLimit = new Limit('maxPending', this.settings, this.reporter);
  /** How many events wait for a scheduled or busy receiver. */
  pendingEvents = 0;
}
