// Moving the start point on the figure, whose window is kept meanwhile.

import {$} from "./form.js";

const side = $("#side"), handle = $("#handle"), readout = $("#pick output");
// `shown` is the reply whose figure is on show, and `kept` the window that further figures are to have.
let shown = {picks: 0}, kept = null;

export const keptWindow = () => kept;

function keep(window) {
  kept = window;
  $("#refit").hidden = !kept;
}

export const freeWindow = () => keep(null);

export function show(result) {
  shown = result;
  side.classList.toggle("picks", shown.picks > 0);
  handle.hidden = $("#pick").hidden = !shown.picks;
  placeHandle();
}

const range = axis => shown.window.slice(2 * axis, 2 * axis + 2);
const clamped = (value, low, high) => Math.min(Math.max(value, low), high);

// The plane on the screen, without the width of its outline.
function frame() {
  const plane = $(".plane", side), {x, y, width, height} = plane.getBBox(), {a, d, e, f} = plane.getScreenCTM();
  return new DOMRect(a * x + e, d * y + f, a * width, d * height);
}

function placeHandle() {
  if (!shown.picks) return;
  const box = frame(), outer = side.getBoundingClientRect();
  const [across, up] = shown.start.map((value, axis) => {
    const [low, high] = range(axis);
    return clamped((value - low) / (high - low), 0, 1);
  });
  handle.style.left = `${box.left + across * box.width - outer.left}px`;
  handle.style.top = `${box.bottom - up * box.height - outer.top}px`;
}

function sharesAt({clientX, clientY}) {
  const box = frame();
  return [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
}

const isOnPlane = event => shown.picks > 0 && sharesAt(event).every(share => share >= 0 && share <= 1);

// The point of the window that is nearest the pointer, as text. It is rounded to a value that one might set in an exercise.
function pointAt(event) {
  return sharesAt(event).slice(0, shown.picks).map((share, axis) => {
    const [low, high] = range(axis), finest = (high - low) / 16;
    const power = 10 ** Math.floor(Math.log10(finest)), grid = finest >= 5 * power ? 5 * power : power;
    const lines = clamped(Math.round((low + share * (high - low)) / grid), Math.ceil(low / grid), Math.floor(high / grid));
    return Number((lines * grid).toPrecision(12));
  }).join(", ");
}

// `preview` solves from a point, `draw` shows the figure of its reply, and `settle` makes a point the problem's own.
// The text waits for the release, since a change in its length could move the figure from under the pointer.
export function watch({preview, draw, settle}) {
  let drag = null;

  // One request at a time, and then the newest point. Dropping each for the next would show no path until the pointer rests.
  async function follow(own) {
    own.isWaiting = true;
    while (drag === own && own.asked !== own.point) {
      const result = await preview(own.asked = own.point);
      if (drag === own && !result.fault) draw(result);
    }
    own.isWaiting = false;
  }

  side.onpointerdown = event => {
    if (event.button || !event.isPrimary || !(event.target === handle || isOnPlane(event))) return;
    // No text is to be selected, and the arrow keys are to step again, as after any click.
    event.preventDefault();
    document.activeElement.blur();
    side.setPointerCapture(event.pointerId);
    drag = {follows: event.pointerType === "mouse" || event.target === handle};
  };
  side.onpointermove = event => {
    if (!event.isPrimary) return;
    const point = (drag && shown.picks) || isOnPlane(event) ? pointAt(event) : "";
    readout.textContent = point && `(${point.replaceAll("-", "−")})`;
    if (!drag?.follows || !point) return;
    keep(shown.window);
    drag.point = point;
    if (!drag.isWaiting) follow(drag);
  };
  side.onpointerup = event => {
    if (!drag || !event.isPrimary) return;
    drag = null;
    if (!shown.picks) return;
    keep(shown.window);
    settle(pointAt(event));
  };
  // The browser has taken the touch for scrolling.
  side.onpointercancel = () => {
    const point = drag?.point;
    drag = null;
    if (point) settle(point);
  };
  side.onpointerleave = () => readout.textContent = "";
  $("#refit").onclick = () => {
    freeWindow();
    settle();
  };
}

new ResizeObserver(placeHandle).observe(side);
