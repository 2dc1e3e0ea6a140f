export const STYLE = `
:host {
  all: initial;
  --paper: light-dark(#fff, #171c24);
  --raised: light-dark(#f1f3f6, #222a36);
  --ink: light-dark(#1c232d, #e4e9f0);
  --muted: light-dark(#566173, #9ba6b5);
  --line: light-dark(#d9dee6, #333d4c);
  --accent: light-dark(#0b5cad, #86c5ff);
  display: block;
  height: 100%;
  color-scheme: light dark;
  color: var(--ink);
  font: 13px/1.45 system-ui, sans-serif;
}
:host([data-afloat]) {
  position: fixed;
  z-index: 2147483647;
  right: 8px;
  bottom: 8px;
  height: auto;

  details { border: 1px solid var(--line); border-radius: 8px; box-shadow: 0 4px 20px #0004; }
  details[open] { width: min(420px, 100vw - 16px); height: min(560px, 70dvh); }
}
* { box-sizing: border-box; margin: 0; }
:focus-visible, label:has(:focus-visible) { outline: 2px solid var(--accent); outline-offset: -2px; }
details { position: relative; height: 100%; overflow: hidden; background: var(--paper); }
summary { height: 40px; padding: 0 12px; font-weight: 600; line-height: 40px; cursor: pointer; }
.body { position: absolute; inset: 40px 0 0; display: flex; flex-direction: column; }
.tools { display: flex; gap: 6px; padding: 0 12px 8px; }
button, [type=search] {
  padding: 5px 10px;
  border: 1px solid var(--line);
  border-radius: 6px;
  background: var(--raised);
  color: inherit;
  font: inherit;
}
[type=search] { flex: 1; min-width: 0; }
.views { display: flex; padding: 0 6px; border-bottom: 1px solid var(--line); }
label {
  position: relative;
  display: grid;
  flex: auto;
  justify-items: center;
  padding: 2px 4px 6px;
  color: var(--muted);
  cursor: pointer;
}
label:has(:checked) { color: var(--ink); box-shadow: inset 0 -2px var(--accent); }
[type=radio] { position: absolute; inset: 0; width: 100%; height: 100%; opacity: 0; cursor: inherit; }
.count, small { padding: 0 5px; border-radius: 8px; background: var(--raised); font-size: 11px; }
ol { padding: 0; list-style: none; overflow-wrap: anywhere; }
.list { flex: 1; overflow: auto; overscroll-behavior: contain; }
.list:empty::before { content: attr(data-empty); display: block; padding: 12px; color: var(--muted); }
.list > li { padding: 8px 12px; border-bottom: 1px solid var(--line); }
li ol { margin: 4px 0 0 4px; padding-left: 10px; border-left: 2px solid var(--line); }
li li { padding-top: 4px; }
.head { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 6px; }
b { color: var(--accent); }
time, i { margin-left: auto; color: var(--muted); font-size: 11px; font-style: normal; }
code { display: block; color: var(--muted); font: 12px/1.45 ui-monospace, monospace; }
p { padding-left: 16px; }
p::before { display: inline-block; width: 16px; margin-left: -16px; }
strong { color: var(--ink); font-weight: 500; }
.took { color: light-dark(#17703c, #8fdcae); &::before { content: '✓' / ''; } }
.waits { color: var(--muted); &::before { content: '…' / ''; } }
.refused { color: light-dark(#875200, #f2c777); &::before { content: '–' / ''; } }
.failed { color: light-dark(#b3261e, #ff9b93); &::before { content: '✗' / ''; } }
`;
