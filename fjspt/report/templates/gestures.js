// Turns mouse, touch and wheel events on an element into point, leave, tap, pan and zoom.

const DRAG = 5; // pixels; a pointer that moves less has tapped

function listenTo(element, on) {
  const down = new Map(); // the x of each pointer that is pressed
  let travelled = 0;

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    travelled = down.size ? Infinity : 0;
    down.set(event.pointerId, event.clientX);
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    if (!down.has(event.pointerId)) return on.point(event);
    const before = down.get(event.pointerId);
    const other = [...down].find(([id]) => id !== event.pointerId)?.[1];
    down.set(event.pointerId, event.clientX);
    travelled += Math.abs(event.clientX - before);
    if (other !== undefined) {
      on.zoom(Math.max(Math.abs(event.clientX - other), 20) / Math.max(Math.abs(before - other), 20), other);
    } else if (travelled > DRAG) {
      on.pan(before - event.clientX);
    }
  });
  element.addEventListener("pointerup", (event) => down.delete(event.pointerId) && travelled <= DRAG && on.tap(event));
  element.addEventListener("pointercancel", (event) => down.delete(event.pointerId));
  element.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && on.leave());

  // The wheel stays with the page while that is scrolling, and when the chart has no use for it.
  let scrolled = -Infinity;
  addEventListener("wheel", (event) => event.defaultPrevented || (scrolled = event.timeStamp), { passive: true });
  element.addEventListener("wheel", (event) => {
    const unit = event.deltaMode ? 30 : 1;
    const pinched = event.ctrlKey || event.metaKey;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      on.pan((event.deltaX || event.deltaY) * unit);
    } else if (pinched || (event.timeStamp - scrolled > 300 && on.wantsWheel(event.deltaY < 0))) {
      on.zoom(Math.exp(clamp(-event.deltaY * unit * (pinched ? 0.01 : 0.003), -0.5, 0.5)), event.clientX);
    } else {
      return;
    }
    event.preventDefault();
  }, { passive: false });
}
