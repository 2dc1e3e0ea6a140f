import { GROUPS, HANDLER_SHAPES } from './shapes.js';
import { expectCalls, timePasses } from './timing.js';

/** Subscribes a group: as objects of its classes, or as a function for each tag. */
export function subscribeGroup(contestant, classes, group) {
  const mode = group === 'sticky' ? group : undefined;
  return GROUPS[group].map((tags, shape) => {
    const counter = contestant.bind ? new classes[group + shape]() : { total: 0 };
    if (contestant.bind) contestant.bind(counter);
    else for (const tag of tags) contestant.on(tag, HANDLER_SHAPES[shape](counter), mode);
    return counter;
  });
}

export async function timeSends({ send }, tags, sends, counters, callsEach) {
  const sequence = Array.from({ length: sends }, (_, at) => tags[at % tags.length]);
  const { nanoseconds, done } = await timePasses(sends, () => {
    for (let at = 0; at < sequence.length; at++) send(sequence[at], 1);
  });
  expectCalls(counters, done * callsEach);
  return nanoseconds;
}
