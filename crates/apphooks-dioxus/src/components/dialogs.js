// @ts-check
// Keeps the keyboard's focus inside the top modal or the alert, and restores it when that closes.
{
  const CONTROLS = "a[href], button, input, select, textarea, summary, [contenteditable], [tabindex]";

  /**
   * The element that last had the focus in each dialog. The body stands for the content below.
   * @type {WeakMap<Element, HTMLElement>}
   */
  const lastFocused = new WeakMap();
  /** @type {HTMLElement} */
  let current = document.body;

  /** @returns {HTMLElement} */
  const topLayer = () => {
    /** @type {NodeListOf<HTMLElement>} */
    const dialogs = document.querySelectorAll(".apphooks-modal > [role=dialog], .apphooks-alert");
    return dialogs[dialogs.length - 1] ?? document.body;
  };

  /** @type {(element: HTMLElement) => boolean} */
  const canFocus = (element) =>
    element.tabIndex >= 0 &&
    !element.matches(":disabled") &&
    element.getClientRects().length > 0 &&
    getComputedStyle(element).visibility === "visible";

  /** @type {(dialog: HTMLElement) => HTMLElement[]} */
  const controlsOf = (dialog) =>
    Array.from(/** @type {NodeListOf<HTMLElement>} */ (dialog.querySelectorAll(CONTROLS))).filter(canFocus);

  /** @type {(dialog: HTMLElement) => HTMLElement} */
  const firstToFocus = (dialog) => {
    const controls = controlsOf(dialog).filter((control) => !control.matches("[data-destructive]"));
    return controls.find((control) => control.matches("[autofocus]")) ?? controls[0] ?? dialog;
  };

  /** @returns {void} */
  const followTopLayer = () => {
    const [before, top] = [current, topLayer()];
    current = top;
    const isDialog = top !== document.body;
    if (isDialog ? top.contains(document.activeElement) : top === before) return;
    const last = lastFocused.get(top);
    if (last !== undefined && canFocus(last)) last.focus({ preventScroll: true });
    else if (isDialog) firstToFocus(top).focus({ preventScroll: true });
  };

  document.addEventListener("focusin", (/** @type {FocusEvent} */ event) => {
    const top = topLayer();
    if (event.target instanceof HTMLElement && top.contains(event.target)) lastFocused.set(top, event.target);
  });

  // Tab cycles through the controls of the dialog, and never leaves it.
  document.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
    if (event.key !== "Tab" && event.code !== "Tab") return;
    if (current === document.body || event.defaultPrevented) return;
    const controls = controlsOf(current);
    if (event.shiftKey) controls.reverse();
    const place = controls.findIndex((control) => control === document.activeElement);
    if (place === -1 || place === controls.length - 1) {
      event.preventDefault();
      (controls[0] ?? current).focus();
    }
  });

  new MutationObserver(followTopLayer).observe(document.body, { childList: true, subtree: true });
  if (document.activeElement instanceof HTMLElement) lastFocused.set(topLayer(), document.activeElement);
  followTopLayer();
}
