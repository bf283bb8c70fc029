// The rows of boxes, their entries in the browser's storage, and the text that is handed in.

const main = document.querySelector("main");
const byId = id => document.getElementById(id);
const all = (root, selector) => [...root.querySelectorAll(selector)];
const isPractice = "hints" in main.dataset;
const papers = all(main, "article");
const MOST_ROWS = 200;
let paper = null;

// A mail program or a course page may forbid storage.
function stored(key, value) {
  const name = JSON.stringify(["stepsolver", isPractice, main.dataset.title, ...key]);
  try {
    if (value === undefined) return JSON.parse(localStorage.getItem(name));
    if (value === null) localStorage.removeItem(name);
    else localStorage.setItem(name, JSON.stringify(value));
  } catch {
    byId("no-storage").hidden = false;
  }
  return null;
}

const keyOf = part => [part.closest("article").dataset.student, part.dataset.label, part.dataset.fingerprint];
const fieldsOf = root => all(root, ".box input, .box select");

// Its name in the saved text.
function nameOf(line) {
  return {step: `t${line.dataset.k}`, point: `X${line.dataset.k}`}[line.dataset.kind] ?? line.dataset.kind;
}

function addRow(part) {
  const rows = part.querySelector(".rows");
  const k = rows.children.length;
  rows.insertAdjacentHTML("beforeend", part.querySelector("template.row").innerHTML.replace(/9001/g, k).replace(/9002/g, k + 1));
  for (const line of all(rows.lastElementChild, ".line")) {
    line.dataset.k = {step: k, point: k + 1, candidate: k + 1}[line.dataset.kind] ?? 0;
    const name = line.dataset.kind === "candidate" ? `point ${k + 1}` : nameOf(line);
    const inputs = all(line, "input");
    for (const field of fieldsOf(line)) {
      const which = field.tagName === "SELECT" ? ", choice" : inputs.length > 1 ? `, entry ${inputs.indexOf(field) + 1}` : "";
      field.setAttribute("aria-label", `Problem ${part.dataset.label}: ${name}${which}`);
    }
  }
  if (k + 1 >= MOST_ROWS) part.querySelector(".add").disabled = true;
  return rows.lastElementChild;
}

function restore(part) {
  const {rows = [], none = false, prose = ""} = stored(keyOf(part)) ?? {};
  if (part.querySelector(".rows")) {
    part.querySelector(".rows").replaceChildren();
    for (let k = 0; k < Math.max(rows.length, Number(part.dataset.count)); k++) {
      fieldsOf(addRow(part)).forEach((field, place) => (field.value = rows[k]?.[place] ?? ""));
    }
  }
  all(part, ".none").forEach(tick => (tick.checked = none));
  all(part, ".prose").forEach(area => (area.value = prose));
  show(part);
}

function remember(part) {
  const rows = all(part, "fieldset").map(row => fieldsOf(row).map(field => field.value));
  stored(keyOf(part), {rows, none: part.querySelector(".none")?.checked, prose: part.querySelector(".prose")?.value});
}

// How each box was read. The box that is being typed in is not yet called wrong.
function show(part, typing = null) {
  const hasNone = Boolean(part.querySelector(".none")?.checked);
  all(part, ".rows, .add").forEach(element => (element.hidden = hasNone));
  for (const input of all(part, ".box input")) {
    const read = input.value.trim() ? readNumber(input.value) : null;
    const isFault = Boolean(read?.fault) && input !== typing;
    input.parentElement.className = isFault ? "box unread" : "box";
    input.setAttribute("aria-invalid", isFault);
    input.nextElementSibling.value = isFault ? `Not read: ${read.fault}` : read && !read.fault ? inWords(read, input.value) : "";
  }
  if (isPractice) check(part, typing);
}

// A box that is empty or was not read goes in as "?", so that a person is asked to look.
function entryOf(input) {
  const typed = input.value.replace(/[^\p{L}\p{N} .+*/^-]/gu, " ").trim();
  return readNumber(input.value).text ?? (typed ? `?${typed}?` : "?");
}

function answersOf(part) {
  if (part.querySelector(".none")?.checked) return ["candidate = none"];
  const prose = (part.querySelector(".prose")?.value ?? "").split("\n").filter(line => line.trim());
  const lines = all(part, ".line").filter(line => fieldsOf(line).some(field => field.value.trim()));
  return prose.map(line => `| ${line}`).concat(lines.map(line => {
    const entries = all(line, "input").map(entryOf);
    const numbers = entries.length > 1 ? `(${entries.join(", ")})` : entries[0];
    return `${nameOf(line)} = ${[numbers, line.querySelector("select")?.value].filter(Boolean).join(" ")}`;
  }));
}

const student = () => paper.dataset.student || byId("student").value.trim();

function savedText() {
  const blocks = all(paper, ".part").flatMap(part => {
    const {label, fingerprint, description} = part.dataset;
    return [`Problem ${label} [${fingerprint}]: ${description}`, ...answersOf(part)];
  });
  const time = `${new Date().toISOString().slice(0, 19).replace("T", " ")} UTC`;
  return ["stepsolver answers 1", `Set: ${main.dataset.title}`, `Student: ${student()}`, `Saved: ${time}`, ...blocks, "End", ""].join("\n");
}

function refreshText() {
  if (!isPractice) byId("text").value = savedText();
}

function say(message, isFault = false) {
  Object.assign(byId("status"), {textContent: message, className: isFault ? "fault" : ""});
}

// What the student should know of the text that they now have.
function report(done) {
  const labels = test => all(paper, ".part").filter(test).map(part => part.dataset.label).join(", ");
  const unread = labels(part => answersOf(part).some(line => !line.startsWith("|") && line.includes("?")));
  const blank = labels(part => !answersOf(part).length);
  const notes = [unread && `A box is empty or was not read in problem ${unread}.`, blank && `There is no answer to problem ${blank}.`];
  say([done, ...notes].filter(Boolean).join(" "), Boolean(unread || blank));
}

function isSigned() {
  if (student()) return true;
  say("Give your student id first.", true);
  byId("student").focus();
  return false;
}

function save() {
  if (!isSigned()) return;
  refreshText();
  const words = `${main.dataset.title || "answers"} ${student()}`.replace(/[^\p{L}\p{N}@.]+/gu, "-").replace(/^[-.]+/, "");
  const file = new Blob([byId("text").value], {type: "text/plain;charset=utf-8"});
  const link = Object.assign(document.createElement("a"), {href: URL.createObjectURL(file), download: `${words}.txt`});
  link.click();
  report(`Look for ${link.download} among your downloads. If it is not there, use Copy.`);
}

async function copy() {
  if (!isSigned()) return;
  refreshText();
  byId("text").select();
  try {
    await navigator.clipboard.writeText(byId("text").value);
  } catch {
    if (!document.execCommand("copy")) return report("The text is selected below. Copy it from there.");
  }
  report("The text is copied.");
}

function open(chosen) {
  paper = chosen ?? null;
  papers.forEach(other => (other.hidden = other !== paper));
  byId("end").hidden = !paper;
  if (!paper) return;
  all(paper, ".part").forEach(restore);
  refreshText();
}

function edited(event) {
  const part = event.target.closest(".part");
  if (part) {
    remember(part);
    show(part, event.type === "input" ? event.target : null);
  }
  if (event.target.id === "student") stored(["id"], student());
  if (event.target.id === "who") {
    open(papers[event.target.value]);
    stored(["who"], paper && paper.dataset.student);
  } else if (!isPractice) {
    refreshText();
    say("");
  }
}

function clear() {
  if (!confirm("Clear all your entries on this page?")) return;
  all(paper, ".part").forEach(part => stored(keyOf(part), null));
  stored(["id"], null);
  if (byId("student")) byId("student").value = "";
  open(paper);
}

function pressed(event) {
  const button = event.target.closest("button");
  if (button?.matches(".add")) {
    fieldsOf(addRow(button.closest(".part")))[0].focus();
    remember(button.closest(".part"));
  }
  if (button?.matches(".help")) help(button);
  ({save, copy, clear})[button?.id]?.();
}

main.addEventListener("input", edited);
main.addEventListener("change", edited);
main.addEventListener("click", pressed);
byId("no-script").hidden = true;
if (byId("student")) byId("student").value = stored(["id"]) ?? "";
if (byId("who")) {
  const last = papers.findIndex(other => other.dataset.student === stored(["who"]));
  byId("who").value = last < 0 ? "" : last;
  open(papers[last]);
} else {
  open(papers[0]);
}
