import { Receive, Respond } from 'apollo-rxbus';
import { Logged } from './logged.js';

export class Listed {
  toString() {
    return 'listed';
  }
}

export abstract class Catalogue<T> extends Logged {
  @Receive(['listed', Listed], 'sticky')
  @Respond('list')
  protected add(item: T): unknown {
    this.note('add', item);
    return item;
  }

  @Receive('listed')
  count() {
    this.note('count');
  }
}
