// Keeps the form, the address and the solution in step.

import {$, $$, clearFault, element, field, fill, fit, form, partsOf, query, showFault, task, worded} from "./form.js";
import * as start from "./start.js";
import * as steps from "./steps.js";
import * as tabs from "./tabs.js";
import * as view from "./view.js";

// In milliseconds: the wait for another key, for a half-typed formula to be mended, and for a new entry in the history.
const KEY_PAUSE = 30, FAULT_PAUSE = 450, HISTORY_PAUSE = 2000;
const LONGEST_ADDRESS = 60000;
const GONE = "The server does not answer. Start it again with stepsolve serve.";
const root = document.documentElement, main = $("main");
// `problem` is the last one asked for, and `command` its command line once it is solved.
let problem, command, request, setFor, timer, statusTimer, lastEdit = {};
// Whether the form holds only the example that its tab opened with, which the user has neither chosen nor changed.
let isBrowsing = true;

function post(job, signal) {
  return fetch("/work", {method: "POST", headers: {"Content-Type": "application/json"}, body: JSON.stringify(job), signal});
}

function abandon() {
  clearTimeout(timer);
  // The server ends the work of a request that is dropped.
  request?.abort();
  main.ariaBusy = "true";
}

function ask(text, signal) {
  const job = {query: text, window: start.keptWindow(), ...(setFor = view.rooms())};
  return post(job, signal).then(reply => reply.json()).catch(() => ({fault: {message: GONE}}));
}

async function solve(text, patience = 0) {
  abandon();
  const {signal} = request = new AbortController();
  const result = await ask(problem = text, signal);
  if (signal.aborted) return;
  if (result.fault) timer = setTimeout(settle, patience, result);
  else settle(result);
}

const plain = parts => parts.map(part => part.text).join("");

function settle(result) {
  const notice = parts => element("p", {className: "notice"}, ...worded(parts));
  command = result.command;
  main.ariaBusy = null;
  main.classList.toggle("stale", Boolean(result.fault));
  // Faded text is not for reading. The figure stays in use, so that a bad start point can be moved.
  $("#answer").inert = $("#solution").inert = Boolean(result.fault);
  $("#reading").innerHTML = result.reading ?? "";
  for (const button of $$("#exports button")) button.disabled = Boolean(result.fault);
  if (result.fault) {
    showFault(result.fault);
    const old = $("#solution").childElementCount ? "Below is the last problem that could be solved." : "";
    const shown = root.matches(".presenting") ? partsOf(result.fault) : [{text: "Not solved: see the note in the form."}];
    $("#notices").replaceChildren(notice([{text: `${plain(shown)} ${old}`}]));
    return;
  }
  clearFault();
  $("#notices").replaceChildren(...result.notices.map(notice));
  document.title = `${result.title} · stepsolver`;
  view.show(result);
  refit();
}

// Long formulas are broken on the server, so a line of another width needs them afresh.
function refit() {
  const changed = ([name, ems]) => Math.abs(ems - setFor[name]) > 1;
  if (command && !main.ariaBusy && Object.entries(view.rooms()).some(changed)) solve(problem);
}

function record(text, replace) {
  const address = text.length < LONGEST_ADDRESS ? `/?${text}` : `/?task=${task}`;
  if (address === location.pathname + location.search) return;
  try {
    history[replace ? "replaceState" : "pushState"](null, "", address);
  } catch {
    // Safari limits how often the address may change. The next edit brings it up to date.
  }
}

function edited(control, typing) {
  const text = query(), now = Date.now();
  record(text, typing && lastEdit.control === control && now - lastEdit.at < HISTORY_PAUSE);
  isBrowsing = false;
  lastEdit = typing ? {control, at: now} : {};
  abandon();
  fit();
  problem = text;
  timer = setTimeout(solve, typing ? KEY_PAUSE : 0, text, typing ? FAULT_PAUSE : 0);
}

const example = name => $(`[data-example="${name}"]`)?.search.slice(1) ?? `task=${name}`;

function load(text) {
  const before = task;
  lastEdit = {};
  start.freeWindow();
  fill(text);
  if (task !== before) view.clear();
  if (steps.isStepwise()) steps.reveal(0);
  // As it stands in the address, so that an option which the form lacks is refused and not passed over.
  solve(text);
}

function go(text, address = text) {
  load(text);
  record(address, false);
  scrollTo({top: 0});
}

function choose(text) {
  isBrowsing = false;
  tabs.forget();
  go(text);
}

function switchTo(name) {
  const isEmpty = !field("f").value.trim() && !field("matrix")?.value.trim();
  if (isBrowsing ||= isEmpty) {
    tabs.forget();
    return go(example(name), `task=${name}`);
  }
  const {text, unused} = tabs.carry(name);
  go(text);
  if (unused.length) say(`Not used on this tab, but kept for the others: ${unused.join(", ")}.`);
}

function say(message, lasting) {
  clearTimeout(statusTimer);
  $("#status").textContent = message;
  if (!lasting) statusTimer = setTimeout(say, 2000 + 40 * message.length, "", true);
}

async function exported(format) {
  const reply = await post({query: problem, format}).catch(() => Promise.reject(new Error(GONE)));
  if (!reply.ok) throw new Error(plain(partsOf((await reply.json()).fault)));
  return reply.blob();
}

async function copy(format, label) {
  if (format === "command") {
    while (main.ariaBusy) await new Promise(resolve => setTimeout(resolve, KEY_PAUSE));
    if (!command) return;
    await navigator.clipboard.writeText(command);
    return say(`Copied: ${command.slice(0, 200)}${task === "check" ? " (save the hand work as work.txt)" : ""}`);
  }
  // Safari lets a page write to the clipboard only during the click, so it is handed a promise.
  const text = exported(format).then(blob => new Blob([blob], {type: "text/plain"}));
  await navigator.clipboard.write([new ClipboardItem({"text/plain": text})]).finally(() => text);
  say(`Copied as ${label}.`);
}

async function download(format, label) {
  say(`Making the ${label} file…`, true);
  const href = URL.createObjectURL(await exported(format)), name = `${task === "check" ? "marked" : "solution"}.${format}`;
  element("a", {href, download: name}).click();
  setTimeout(URL.revokeObjectURL, 60000, href);
  say(`Downloaded ${name}.`);
}

function present(on) {
  $("#present").ariaPressed = String(root.classList.toggle("presenting", on));
  refit();
}

form.oninput = ({target}) => {
  start.freeWindow();
  edited(target, target.matches("textarea, input:not([type=checkbox])"));
};
form.onsubmit = event => event.preventDefault();
form.onkeydown = event => {
  if (event.key !== "Enter" || event.isComposing || !event.target.matches("input, [name=f]")) return;
  event.preventDefault();
  edited(event.target, false);
};
for (const link of $$("[data-task], [data-example]")) link.onclick = event => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.dataset.example) choose(link.search.slice(1));
  else if (link.dataset.task !== task) switchTo(link.dataset.task);
};
for (const link of $$(".skip, #to-working")) link.onclick = event => {
  event.preventDefault();
  $("#solution").focus({preventScroll: true});
  $("#solution").scrollIntoView();
};
for (const button of $$("#exports button")) button.onclick = () => {
  const {copy: text, download: file} = button.dataset;
  (text ? copy : download)(text ?? file, button.textContent).catch(error => say(error.message));
};
start.watch({
  preview(point) {
    field("x0").value = point;
    return ask(query());
  },
  settle(point) {
    if (point) field("x0").value = point;
    edited(field("x0"), false);
  },
  draw: view.draw,
});
$("#stepwise").onclick = steps.toggle;
$("#back").onclick = () => steps.move(-1);
$("#next").onclick = () => steps.move(1);
$("#present").onclick = () => present();
$("#theme").onclick = () => {
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  sessionStorage.theme = root.dataset.theme = dark ? "light" : "dark";
};
addEventListener("keydown", event => {
  if (event.key === "Escape") present(false);
  // A presenter's remote sends Page Up and Page Down.
  const by = {ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1}[event.key];
  if (!by || !steps.isStepwise() || event.altKey || event.metaKey || event.target.matches("input, textarea, select")) return;
  event.preventDefault();
  steps.move(by);
});

function loadAddress() {
  const text = location.search.slice(1), bare = /^task=(\w+)$/.exec(text);
  isBrowsing = !text || Boolean(bare);
  tabs.forget();
  load(isBrowsing ? example(bare?.[1] ?? "solve") : text);
}

addEventListener("popstate", loadAddress);
addEventListener("resize", refit);
if (sessionStorage.theme) root.dataset.theme = sessionStorage.theme;
loadAddress();
