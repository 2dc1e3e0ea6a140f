import { DRAWING_STYLE } from './drawing-style.js';
import { THEME_STYLE } from './theme-style.js';

// Under this name, Prettier formats the text.
const css = String.raw;

const FRAME_STYLE = css`
  * {
    box-sizing: border-box;
    margin: 0;
    min-width: 0;
  }
  [hidden] {
    display: none !important;
  }
  :focus-visible {
    outline: 2px solid var(--event);
    outline-offset: -2px;
  }
  body {
    display: grid;
    grid-template: 100dvh / 300px 1fr;
    font:
      14px/1.4 system-ui,
      sans-serif;
    color: var(--text);
    background: var(--ground);
  }
  aside,
  main {
    display: flex;
    flex-direction: column;
    min-height: 0;
  }
  aside {
    background: var(--panel);
    border-right: 1px solid var(--line);
  }
  aside header {
    display: grid;
    gap: 8px;
    padding: 14px 16px 10px;
    border-bottom: 1px solid var(--line);
  }
  h1 {
    font-size: 17px;
  }
  #summary {
    margin-top: -6px;
  }
  #summary,
  .filters,
  footer {
    color: var(--soft);
    font-size: 12.5px;
  }
  .filters {
    display: flex;
    justify-content: space-between;
  }
  .filters label {
    display: flex;
    gap: 6px;
    align-items: center;
  }
  input,
  button {
    font: inherit;
    color: inherit;
    accent-color: var(--event);
  }
  button,
  #search {
    padding: 5px 10px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--panel);
  }
  button {
    cursor: pointer;
    white-space: nowrap;
    flex: none;
  }
  button:hover {
    border-color: var(--wire);
  }
  .search {
    position: relative;
  }
  #search {
    width: 100%;
    padding: 7px 10px;
    background: var(--ground);
  }
  .search kbd {
    position: absolute;
    top: 8px;
    right: 8px;
  }
  #search:not(:placeholder-shown) + kbd {
    display: none;
  }
  kbd {
    padding: 0 5px;
    border: 1px solid var(--line);
    border-radius: 4px;
    font: 12px/1.5 var(--mono);
    color: var(--soft);
  }
  #tags {
    flex: 1;
    padding: 6px;
    overflow: auto;
  }
  #tags li {
    display: flex;
    gap: 8px;
    align-items: center;
    height: 28px;
    padding: 0 10px;
    border-radius: 6px;
    cursor: pointer;
    content-visibility: auto;
  }
  #tags li::before {
    content: '';
    flex: none;
    width: 8px;
    height: 8px;
    border-radius: 50%;
    background: var(--ink);
  }
  #tags li:hover {
    background: var(--ground);
  }
  #tags li[aria-selected='true'] {
    background: var(--fill);
    font-weight: 600;
  }
  #tags code {
    flex: 1;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: pre;
  }
  #tags small {
    color: var(--soft);
    white-space: nowrap;
  }
  #tags .orphan small {
    color: var(--ink);
  }
  code {
    font: 12.5px var(--mono);
  }
  footer {
    padding: 9px 16px;
    border-top: 1px solid var(--line);
    background: var(--panel);
    line-height: 20px;
  }
  main header {
    display: flex;
    gap: 12px;
    align-items: center;
    min-height: 54px;
    padding: 8px 16px;
    background: var(--panel);
    border-bottom: 1px solid var(--line);
  }
  h2 {
    font-size: 16px;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: pre;
  }
  #traits {
    flex: 1 0 auto;
    color: var(--soft);
  }
  #traits.orphan {
    color: var(--ink);
  }
  #zoom {
    margin-left: auto;
    display: flex;
    flex: none;
    gap: 4px;
  }
  #stage {
    display: flex;
    flex: 1;
    min-height: 0;
    overflow: auto;
  }
  .empty {
    margin: auto;
    padding: 16px;
    color: var(--soft);
  }
  #details {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 12px 32px;
    max-height: 32%;
    padding: 12px 16px;
    overflow: auto;
    background: var(--panel);
    border-top: 1px solid var(--line);
  }
  h3 {
    margin-bottom: 6px;
    font-size: 12.5px;
    color: var(--soft);
  }
  #details ul {
    padding: 0;
  }
  #details li {
    display: flex;
    flex-wrap: wrap;
    gap: 0 10px;
    align-items: baseline;
    padding: 2px 0;
    overflow-wrap: anywhere;
  }
  #details span {
    color: var(--soft);
    font-size: 12.5px;
  }
  #details code {
    margin-left: auto;
    user-select: all;
  }
  @media (max-width: 760px) {
    body {
      grid-template: 36dvh 64dvh / 100%;
    }
    aside {
      border-bottom: 1px solid var(--line);
    }
    footer,
    #traits {
      display: none;
    }
    #details {
      grid-template-columns: 1fr;
    }
  }
`;

export const STYLE = THEME_STYLE + FRAME_STYLE + DRAWING_STYLE;
