// Under this name, Prettier formats the text.
const css = String.raw;

/** The look of tags, of the drawing and of the overview. */
export const DRAWING_STYLE = css`
  .event,
  .key {
    --ink: var(--event);
    --fill: var(--event-fill);
  }
  .class {
    --ink: var(--class);
    --fill: var(--class-fill);
  }
  .request {
    --ink: var(--request);
    --fill: var(--request-fill);
  }
  .orphan {
    --ink: var(--orphan);
    --fill: var(--orphan-fill);
  }
  .function {
    --ink: var(--wire);
    --fill: var(--panel);
  }
  .key {
    margin-right: 16px;
  }
  .key::before {
    content: '';
    display: inline-block;
    width: 20px;
    height: 12px;
    margin: 0 6px -1px 0;
    border: 1px solid var(--ink);
    border-radius: 6px;
    background: var(--fill);
    box-sizing: border-box;
  }
  .key.function::before {
    border-radius: 2px;
  }
  .key.orphan::before,
  .chip.orphan {
    border-style: dashed;
  }

  svg {
    flex: none;
    margin: auto;
    font-family: system-ui, sans-serif;
    cursor: grab;
    user-select: none;
  }
  svg text {
    text-anchor: middle;
    dominant-baseline: central;
    white-space: pre;
    fill: var(--soft);
    font-size: 11px;
  }
  svg .title {
    font-size: 13px;
    font-weight: 600;
    fill: var(--text);
  }
  .box rect {
    fill: var(--fill);
    stroke: var(--ink);
  }
  a.box {
    cursor: pointer;
    outline: none;
  }
  a.box text {
    fill: var(--ink);
  }
  .box.orphan rect {
    stroke-dasharray: 5 3;
  }
  a.box:hover rect,
  a.box:focus-visible rect,
  .box.chosen rect {
    stroke-width: 2.5;
  }
  .arrow path {
    fill: none;
    stroke: var(--wire);
    stroke-width: 1.3;
  }
  .arrow.durable path {
    stroke-width: 2.6;
  }
  .arrow.request path {
    stroke-dasharray: 4 3;
  }
  .arrow.call path {
    stroke-dasharray: 1.5 3;
  }
  .arrow text {
    stroke: var(--ground);
    stroke-width: 5;
    paint-order: stroke;
  }
  marker path {
    fill: var(--wire);
  }
  .tracing .box:not(.near),
  .tracing .arrow:not(.near) {
    opacity: 0.25;
  }
  .arrow.near path {
    stroke: var(--text);
  }

  .routes {
    flex: 1;
    align-self: start;
    margin: 16px;
    border: 1px solid var(--line);
    border-collapse: collapse;
    background: var(--panel);
  }
  .routes th {
    color: var(--soft);
    font-size: 12.5px;
    text-align: left;
  }
  .routes :is(th, td) {
    padding: 8px 12px;
    border-bottom: 1px solid var(--line);
  }
  .groups {
    display: grid;
    flex: 1;
    grid-template-columns: repeat(auto-fill, minmax(300px, 1fr));
    gap: 12px;
    align-self: start;
    padding: 16px;
  }
  .groups section {
    padding: 10px 12px 12px;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--panel);
  }
  .groups h3 {
    display: flex;
    justify-content: space-between;
    gap: 8px;
    align-items: baseline;
    font-weight: 400;
  }
  .groups h3 a {
    font-size: 14px;
    font-weight: 600;
    color: var(--text);
    text-decoration: none;
    overflow-wrap: anywhere;
  }
  .groups h3 a:hover {
    text-decoration: underline;
  }
  .chips {
    display: flex;
    flex-wrap: wrap;
    gap: 4px;
  }
  .chip {
    max-width: 100%;
    padding: 1px 8px;
    border: 1px solid transparent;
    border-radius: 10px;
    font-size: 12.5px;
    color: var(--ink);
    background: var(--fill);
    text-decoration: none;
    white-space: pre;
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .chip:hover,
  .chip.orphan {
    border-color: var(--ink);
  }
`;
