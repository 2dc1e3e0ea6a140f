import type { Apollo } from '../../core/index.js';
import { PORT } from '../../core/internal.js';
import { tagTestFor } from '../shared/tag-test.js';
import { element } from './element.js';
import type { History } from './history.js';
import { STYLE } from './style.js';
import { viewsOf } from './views.js';

const DRAW_EVERY_MS = 200;

/** Puts the panel in `container`, or afloat in the page. Returns the way to remove it. */
export function showPanel(bus: Apollo, history: History, container?: Element): () => void {
  const views = viewsOf(bus, history);
  const counts = views.map(() => element('span', { className: 'count' }));
  // Radio buttons bring the arrow keys with them.
  const choices = views.map((_view, at) =>
    element('input', { type: 'radio', name: 'view', checked: at === 0, onchange: draw }),
  );
  const filter = element('input', {
    type: 'search',
    placeholder: 'Filter by tag',
    ariaLabel: 'Filter by tag',
    oninput() {
      history.isWanted = filterFor(filter.value.trim());
      draw();
    },
  });
  const pause = element('button', { type: 'button', onclick: togglePause }, 'Pause');
  const clear = element('button', { type: 'button', onclick: clearAll }, 'Clear');
  // Focusable, so that the keyboard can scroll it.
  const list = element('ol', { className: 'list', tabIndex: 0 });
  const labels = views.map(({ title }, at) =>
    element('label', {}, choices[at]!, title, counts[at]!),
  );
  const body = element(
    'div',
    { className: 'body' },
    element('div', { className: 'tools' }, filter, pause, clear),
    element('div', { className: 'views', role: 'radiogroup', ariaLabel: 'List' }, ...labels),
    list,
  );
  const summary = element('summary', {}, 'Bus inspector');
  const panel = element('details', { open: !!container, ontoggle: draw }, summary, body);

  let timer: ReturnType<typeof setTimeout> | undefined;
  function draw(): void {
    clearTimeout(timer);
    timer = undefined;
    if (!panel.open) return;
    views.forEach((view, at) => (counts[at]!.textContent = String(view.count())));
    const view = views[choices.findIndex(({ checked }) => checked)]!;
    list.ariaLabel = view.title;
    list.dataset.empty = filter.value ? 'Nothing matches the filter.' : view.whenEmpty;
    list.replaceChildren(...view.rows());
  }
  function drawSoon(): void {
    if (panel.open && !history.isPaused) timer ??= setTimeout(draw, DRAW_EVERY_MS);
  }
  function togglePause(): void {
    history.isPaused = !history.isPaused;
    pause.textContent = history.isPaused ? 'Resume' : 'Pause';
    draw();
  }
  function clearAll(): void {
    history.clear();
    draw();
  }

  const host = element('div', { className: 'apollo-rxbus-inspector' });
  host.toggleAttribute('data-afloat', !container);
  const root = host.attachShadow({ mode: 'open' });
  // A constructed sheet passes a content security policy that refuses `<style>`.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLE);
  root.adoptedStyleSheets = [sheet];
  root.append(panel);
  // The page's own shortcuts must not fire for what is typed here.
  root.addEventListener('keydown', (event) => event.stopPropagation());
  (container ?? document.documentElement).append(host);

  history.onChange = drawSoon;
  const { receiverChanges, responderChanges } = bus[PORT];
  const watching = bus.stickyChanges.subscribe(drawSoon);
  watching.add(receiverChanges.subscribe(drawSoon));
  watching.add(responderChanges.subscribe(drawSoon));
  draw();
  return () => {
    history.onChange = () => {};
    watching.unsubscribe();
    clearTimeout(timer);
    host.remove();
  };
}

/** A part of a tag, or a pattern. */
function filterFor(text: string): (name: string) => boolean {
  const matches = text.includes('*') ? tagTestFor(text) : () => false;
  return (name) => name.toLowerCase().includes(text.toLowerCase()) || matches(name);
}
