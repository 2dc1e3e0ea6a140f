// Under this name, Prettier formats the text.
const html = String.raw;

/** The fixed part of the page. The script adds all that comes from the project, as text. */
export const MARKUP = html`
  <aside>
    <header>
      <h1>Event flow</h1>
      <p id="summary"></p>
      <div class="search">
        <input
          id="search"
          type="search"
          role="combobox"
          aria-label="Search tags, functions and files"
          aria-controls="tags"
          aria-expanded="true"
          placeholder="Tag, function or file"
          autocomplete="off"
          spellcheck="false"
        />
        <kbd aria-hidden="true">/</kbd>
      </div>
      <div class="filters">
        <label><input id="orphans" type="checkbox" /> Orphans only</label>
        <span id="matches" role="status"></span>
      </div>
    </header>
    <ul id="tags" role="listbox" aria-label="Tags" tabindex="-1"></ul>
    <footer><kbd>↑</kbd> <kbd>↓</kbd> choose a tag · <kbd>Esc</kbd> back</footer>
  </aside>
  <main>
    <header>
      <button id="back" type="button" hidden>← All tags</button>
      <h2 id="title"></h2>
      <span id="traits"></span>
      <button id="routes" type="button" hidden></button>
      <div id="zoom" role="group" aria-label="Zoom">
        <button id="zoom-out" type="button" aria-label="Zoom out">−</button>
        <button id="zoom-fit" type="button">Fit</button>
        <button id="zoom-in" type="button" aria-label="Zoom in">+</button>
      </div>
    </header>
    <div id="stage" tabindex="0" role="region" aria-labelledby="title"></div>
    <div id="details"></div>
    <footer>
      <span class="key function">function</span>
      <span class="key">event</span>
      <span class="key class">class event</span>
      <span class="key request">request</span>
      <span class="key orphan">orphan</span>
    </footer>
    <noscript>This page needs JavaScript to draw the graph.</noscript>
  </main>
`;
