// @ts-check
// While nothing has the focus, keys go to the body, which is outside every component.
// Forward those keys to the scene, so that its commands still work.
document.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
  /** @type {Element | null} */
  const scene = document.querySelector(".apphooks-scene");
  if (event.target === document.body && scene !== null) {
    if (!scene.dispatchEvent(new KeyboardEvent(event.type, event))) event.preventDefault();
  }
});
