// Revealing a solution step by step.

import {$, $$, task} from "./form.js";

const solution = $("#solution"), figure = $("#figure");
// The share of the screen by which one press scrolls, so that the last lines stay in sight.
const STRIDE = 0.8;
// In pixels: the gap that is left under the last line, and an overhang that is too small to hide anything.
const GAP = 24, SLACK = 4;
// Each step is a list of elements, and the first is the problem. `revealed` is the last on show, or null for all at once.
let steps = [], revealed = null;

export const isStepwise = () => revealed !== null;

// A table that is too wide is cut in two, and each row is to come whole.
const isRestOfTable = (block, rows) =>
  block.matches(".wide + .wide") && rows.length > 0 && rows.length === $$("tbody tr", block.previousElementSibling).length;

// A paragraph goes with its displays, a heading with what follows, and each item or row stands alone.
function stepsOf(section) {
  const found = [];
  for (const block of section.children) {
    const isTableau = block.querySelector(".ruled"), parts = isTableau ? [] : $$("li, tbody tr", block);
    const [first, ...rest] = parts, opening = first ? [block, first] : [block];
    const carriesOn = block.matches(".display, .continues") || block.previousElementSibling?.matches("h2, h3, h4");
    const own = [opening, ...rest.map(part => [part])];
    if (isRestOfTable(block, parts)) own.forEach((step, index) => found.at(index - own.length).push(...step));
    else if (carriesOn && found.length) found.push([...found.pop(), ...opening], ...own.slice(1));
    else found.push(...own);
  }
  found[0]?.unshift(section);
  return found;
}

// Where there are iterations or pivots, each is a step, and so is each section round them. So is the answer.
export function divide() {
  const [opening, ...sections] = $$("section", solution), bySection = Boolean($(".iteration", solution));
  const [problem = [], ...setup] = opening ? stepsOf(opening) : [];
  const isWhole = section => bySection || $("h3", section)?.textContent === "Answer";
  const wasAtTheEnd = revealed > 0 && revealed === steps.length - 1;
  steps = [
    problem,
    ...(bySection && setup.length ? [setup.flat()] : setup),
    ...sections.flatMap(section => isWhole(section) ? [[section]] : stepsOf(section)),
  ];
  // An edit keeps the place, but must not bring the answer out by making the working shorter.
  if (isStepwise()) revealed = Math.max(0, Math.min(revealed, steps.length - (wasAtTheEnd ? 1 : 2)));
}

export function reveal(count) {
  revealed = count;
  refresh();
}

export function refresh() {
  const last = steps.length - 1, all = !isStepwise() || revealed >= last;
  steps.forEach((step, index) => step.forEach(part => part.hidden = !all && index > revealed));
  $("#answer").hidden = isStepwise() || !$("#answer-text").hasChildNodes();
  const reached = stagesShown();
  for (const part of $$(".found, figcaption", figure)) part.classList.toggle("veiled", !all && !(part.dataset.iteration <= reached));
  if (task === "simplex") veilNextPivot(all);
  $("#stepwise").ariaPressed = String(isStepwise());
  $("#stepper").hidden = !isStepwise();
  $("#count").textContent = `${revealed} of ${Math.max(last, 0)}`;
  // Unlike `disabled`, this leaves the keyboard's focus where it is.
  $("#back").ariaDisabled = String(revealed === 0);
  $("#next").ariaDisabled = String(all && overhang() <= SLACK);
}

// How many iterations, pivots or rounds are on show. Rounds are the rows of the last table.
function stagesShown() {
  const iterations = $$(".iteration", solution), shown = parts => parts.filter(part => !part.hidden).length;
  if (!iterations.length) return shown($$("tbody tr", $$("table", solution).at(-1) ?? figure));
  // The section after them sums up those that were not worked in full.
  return iterations.at(-1).nextElementSibling?.hidden === false ? Infinity : shown(iterations);
}

// A tableau has the pivot of the next step in brackets.
function veilNextPivot(all) {
  const newest = steps[revealed]?.[0];
  for (const sign of $$("td mo", solution)) {
    if ("[]".includes(sign.textContent)) sign.classList.toggle("veiled", !all && Boolean(newest?.contains(sign)));
  }
}

// The part of the window that no toolbar covers.
const topEdge = () => parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop);
const stride = () => STRIDE * (innerHeight - topEdge());
// How far what is revealed runs below the screen, and how far the newest step starts above it.
const overhang = () => solution.getBoundingClientRect().bottom - innerHeight;
const passed = () => topEdge() - (steps[revealed]?.[0]?.getBoundingClientRect().top ?? Infinity);

// Neither way leaves a step before all of it has been on the screen.
export function move(by) {
  if (by > 0 && overhang() > SLACK) return scrollBy(0, Math.min(overhang() + GAP, stride()));
  if (by < 0 && passed() > SLACK) return scrollBy(0, -Math.min(passed(), stride()));
  if (!steps[revealed + by]) return;
  reveal(revealed + by);
  const toItsEnd = overhang() + GAP;
  scrollBy(0, by > 0 ? Math.max(0, Math.min(toItsEnd, -passed())) : Math.min(0, toItsEnd));
}

export function toggle() {
  reveal(isStepwise() ? null : 0);
  if (isStepwise()) scrollBy(0, Math.min(0, -passed()));
}

addEventListener("scroll", () => {
  if (isStepwise()) $("#next").ariaDisabled = String(revealed >= steps.length - 1 && overhang() <= SLACK);
});
