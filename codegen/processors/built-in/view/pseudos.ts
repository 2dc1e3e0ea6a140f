// The names that some browser knows. One with a vendor's prefix is not listed, and always passes.

function words(text: string): readonly string[] {
  return text.trim().split(/\s+/);
}

/** Those that take an argument end in `()`. */
export const PSEUDO_CLASSES = words(`
  active active-view-transition active-view-transition-type() any-link autofill buffering checked
  corner-present current decrement default defined dir() disabled double-button empty enabled end
  first-child first-of-type focus focus-visible focus-within fullscreen future has() has-slotted
  heading heading() horizontal host host() host-context() hover in-range increment indeterminate
  interest-source interest-target invalid is() lang() last-child last-of-type link modal muted
  navigation-source no-button not() nth-child() nth-last-child() nth-last-of-type() nth-of-type()
  only-child only-of-type open optional out-of-range past paused picture-in-picture
  placeholder-shown playing popover-open read-only read-write required root scope seeking
  single-button stalled start state() target target-after target-before target-current unbounded
  user-invalid user-valid valid vertical visited volume-locked where() window-inactive xr-overlay
`);

/** These may also be written with one colon. */
export const OLD_PSEUDO_ELEMENTS = words('after before first-letter first-line');

export const PSEUDO_ELEMENTS = words(`
  after backdrop before checkmark column cue cue() details-content file-selector-button
  first-letter first-line grammar-error highlight() interest-button marker part() permission-icon
  picker() picker-icon placeholder scroll-button() scroll-marker scroll-marker-group search-text
  select-listbox selection slotted() spelling-error target-text view-transition
  view-transition-group() view-transition-group-children() view-transition-image-pair()
  view-transition-new() view-transition-old()
`);

export const VENDOR_PREFIX = /^-(?:webkit|moz|internal)-/;
