"use strict";

const $ = (id) => document.getElementById(id);
const JOBS = ["solve", "practise", "exam"];
const FIELDS = ["text", "start", "detail", "count", "seed"];

// All that the visitor has done lives here and in the browser's storage, so a reload loses nothing.
const state = { job: "solve", method: "", solved: false, answers: [], attempt: [], draft: [], exam: null, ...stored() };
let methods = [];
let question = null;
let waiting = 0;

function stored() {
  try {
    return JSON.parse(localStorage.getItem("tracer"));
  } catch {
    return null;
  }
}

function save(changes = {}) {
  Object.assign(state, Object.fromEntries(FIELDS.map((id) => [id, $(id).value])), changes);
  try {
    localStorage.setItem("tracer", JSON.stringify(state));
  } catch {
    // With storage turned off, the page still works until it is closed.
  }
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The server

function request(more) {
  const start = $("start-field").hidden ? "" : $("start").value;
  return { text: $("text").value, method: state.method, start, detail: $("detail").value, language: document.documentElement.lang, ...more };
}

async function call(path, body, method = body ? "POST" : "GET") {
  document.body.ariaBusy = ++waiting > 0;
  try {
    const options = body ? { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } } : {};
    const response = await fetch(`api/${path}`, { method, ...options });
    if (!response.ok) return await response.json();
    return path === "download" ? { blob: await response.blob() } : await response.json();
  } catch {
    return { error: { message: document.body.dataset.offline } };
  } finally {
    document.body.ariaBusy = --waiting > 0;
  }
}

// Null if it failed, which is then shown, or if the problem has changed meanwhile.
async function ask(path, more) {
  const sent = JSON.stringify(request());
  const reply = await call(path, request(more));
  if (sent !== JSON.stringify(request())) return null;
  showError(reply.error);
  return reply.error ? null : reply;
}

function showError(error) {
  const line = Math.min(error?.line ?? 0, $("gutter").children.length);
  const words = error ? [error.message, error.mend].filter(Boolean).join(". ") : "";
  [...$("gutter").children].forEach((number, k) => number.classList.toggle("faulty", k + 1 === line));
  $("fault").hidden = !line;
  $("fault").textContent = line ? `${document.body.dataset.line} ${line}: ${words}` : "";
  $("fault").style.top = `${0.6 + 1.5 * line}rem`;
  $("trouble").hidden = !error || line > 0;
  $("trouble").textContent = words;
}

// The problem

function fitEditor() {
  const lines = $("text").value.split("\n").length;
  $("text").rows = Math.max(lines + 3, 7);
  $("gutter").replaceChildren(...Array.from({ length: lines }, (_, k) => element("div", {}, k + 1)));
}

function showNotices(notices) {
  $("notices").replaceChildren(...[...new Set(notices)].map((notice) => element("li", {}, notice)));
}

function showMethod() {
  $("method").value = state.method;
  $("method").disabled = !methods.length;
  $("start-field").hidden = !methods.some((each) => each.name === state.method && each.start);
}

async function read() {
  const reply = await ask("read");
  $("read").classList.toggle("stale", !reply);
  if (!reply) return;
  $("read").innerHTML = reply.html;
  showNotices(reply.notices);
  methods = reply.methods;
  $("method").replaceChildren(...methods.map((each) => element("option", {}, each.name)));
  const isKept = state.chosen && methods.some((each) => each.name === state.method);
  save({ method: isKept ? state.method : (reply.method ?? "") });
  showMethod();
  await refresh();
}

function forget() {
  save({ solved: false, answers: [], attempt: [], draft: [] });
  for (const id of ["correction", "statement", "record", "verdict", "summary"]) $(id).replaceChildren();
  $("question").hidden = true;
}

let reading = Promise.resolve();
let wake = () => {};

// After a pause in the typing, or at once if something needs the result.
function changed(pause = 500) {
  fitEditor();
  forget();
  showError();
  const before = wake;
  const paused = new Promise((resolve) => (wake = resolve));
  const own = wake;
  before();
  setTimeout(own, pause);
  reading = paused.then(() => own === wake && read());
}

async function settled() {
  wake();
  await reading;
}

function replaceText(text) {
  $("text").value = text;
  $("start").value = "";
  state.chosen = false;
  changed(0);
}

async function refresh() {
  if (state.job === "solve" && state.solved) await solve();
  if (state.job === "practise") await practise();
}

// Solve

async function solve() {
  const reply = await ask("solve");
  save({ solved: Boolean(reply) });
  if (!reply) return;
  $("correction").innerHTML = reply.html;
  showNotices(reply.notices);
}

async function download(format) {
  await settled();
  const reply = await ask("download", { format });
  if (!reply) return;
  const link = element("a", { href: URL.createObjectURL(reply.blob), download: `exercise.${format}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// Practise

const cells = () => [...$("cells").querySelectorAll("input")];

function showQuestion(next) {
  question = next;
  $("question").hidden = !next;
  if (!next) return;
  $("question-title").innerHTML = next.title;
  const input = (ariaLabel, placeholder = "") => element("input", { ariaLabel, placeholder, autocomplete: "off", autocapitalize: "off" });
  const heads = (names) => element("tr", {}, ...names.map((name) => element("th", {}, name)));
  if (next.grid) {
    const [height, width] = next.grid;
    const row = (_, i) => element("tr", {}, ...Array.from({ length: width }, (_, j) => element("td", {}, input(`${i + 1}, ${j + 1}`))));
    $("cells").replaceChildren(element("table", {}, heads(next.columns), ...Array.from({ length: height }, row)));
  } else {
    $("cells").replaceChildren(input(next.name, next.example));
  }
  cells().forEach((cell, k) => (cell.value = state.draft[k] ?? ""));
  $("pivots").hidden = !next.tableau;
  if (next.tableau) {
    const { columns, basis, rows } = next.tableau;
    const cell = (value, i, j) => {
      if (!basis[i] || !columns[j]) return value;
      const onclick = () => attempt({ entering: columns[j], leaving: basis[i], pivot: value });
      return element("button", { type: "button", ariaLabel: `${basis[i]}, ${columns[j]}: ${value}`, onclick }, value);
    };
    const line = (row, i) => element("tr", {}, element("th", {}, basis[i] ?? "f"), ...row.map((value, j) => element("td", {}, cell(value, i, j))));
    $("pivots").querySelector("table").replaceChildren(heads(["", ...columns, "b"]), ...rows.map(line));
  }
}

function showVerdict(verdict) {
  $("verdict").className = verdict?.verdict ?? "";
  $("verdict").replaceChildren(...(verdict ? [element("b", {}, verdict.word), ` ${verdict.hint}`] : []));
  $("keep").hidden = !(state.attempt.length && verdict?.verdict === "wrong");
}

function showProgress(reply) {
  $("statement").innerHTML = reply.statement;
  $("record").innerHTML = reply.record;
  $("summary").textContent = reply.summary;
  showQuestion(reply.question);
}

async function practise() {
  const reply = await ask("practise", { answers: state.answers });
  if (!reply) return;
  showProgress(reply);
  showVerdict(state.attempt.length ? state.verdict : null);
}

// A mistake leaves the question open, unless the student chooses to go on with it.
async function attempt(texts, isKept = false) {
  const fresh = Object.entries(texts).map(([name, text]) => ({ step: question.step, name, text }));
  const answers = [...state.answers.filter((old) => !(old.step === question.step && old.name in texts)), ...fresh];
  const reply = await ask("practise", { answers });
  if (!reply) return;
  const verdicts = reply.verdicts.slice(-fresh.length).filter(Boolean);
  const mistake = !isKept && verdicts.find((each) => ["wrong", "unreadable"].includes(each.verdict));
  save(mistake ? { attempt: fresh, verdict: mistake } : { answers, attempt: [], draft: [] });
  if (!mistake) showProgress(reply);
  showVerdict(mistake || verdicts[0]);
  (cells()[0]?.checkVisibility() ? cells()[0] : $("summary")).focus();
}

function typed() {
  if (!question.grid) return cells()[0].value;
  // With points for decimals, commas can part the entries.
  const rows = [...$("cells").querySelectorAll("tr")].slice(1).map((row) => [...row.querySelectorAll("input")].map((cell) => cell.value.replace(",", ".") || "?"));
  return `[${rows.map((row) => row.join(", ")).join("; ")}]`;
}

// Exam

async function watchExam() {
  const id = state.exam;
  const reply = id ? await call(`exams/${id}`) : {};
  if (id !== state.exam) return;
  const isRunning = Boolean(id) && !reply.ready && !reply.error;
  $("progress").hidden = $("cancel").hidden = !isRunning;
  $("make").disabled = isRunning;
  $("zip").hidden = !reply.ready;
  $("zip").href = `api/exams/${id}/exam.zip`;
  if (reply.error) {
    save({ exam: null });
    showError(reply.error);
  }
  if (!isRunning) return;
  const { stage = "Searching", done, total } = reply.progress;
  const bar = $("progress").querySelector("progress");
  $("progress").querySelector("span").textContent = $("progress").dataset[stage.toLowerCase()];
  if (total) Object.assign(bar, { max: total, value: done });
  else bar.removeAttribute("value");
  setTimeout(watchExam, 400);
}

// Wiring

function showJob(job) {
  save({ job });
  for (const each of JOBS) {
    $(each).hidden = each !== job;
    $(`${each}-tab`).ariaSelected = each === job;
  }
}

for (const [k, job] of JOBS.entries()) {
  $(`${job}-tab`).onclick = async () => {
    await settled();
    showJob(job);
    refresh();
  };
  $(`${job}-tab`).onkeydown = (event) => {
    const step = { ArrowRight: 1, ArrowLeft: JOBS.length - 1 }[event.key];
    if (step) $(`${JOBS[(k + step) % JOBS.length]}-tab`).focus();
  };
}
$("text").oninput = $("start").oninput = () => changed();
$("count").oninput = $("seed").oninput = () => save();
$("example").onchange = async () => {
  const reply = $("example").value && (await call(`examples/${$("example").value}`));
  if (reply.text) replaceText(reply.text);
};
$("method").onchange = () => {
  save({ method: $("method").value, chosen: true });
  showMethod();
  changed(0);
};
$("detail").onchange = refresh;
$("run").onclick = () => settled().then(solve);
for (const button of document.querySelectorAll("[data-format]")) button.onclick = () => download(button.dataset.format);
$("restart").onclick = () => changed(0);
$("another").onclick = async () => {
  await settled();
  const reply = await ask("another", { seed: Math.floor(Math.random() * 1e9) });
  if (reply) replaceText(reply.text);
};
$("cells").oninput = () => save({ draft: cells().map((cell) => cell.value) });
$("question").onsubmit = (event) => {
  event.preventDefault();
  attempt({ [question.name]: typed() });
};
$("keep").onclick = () => attempt(Object.fromEntries(state.attempt.map((each) => [each.name, each.text])), true);
$("skip").onclick = () => attempt({ [question.name]: null });
$("hint").onclick = () => $("verdict").replaceChildren(question.hint);
$("exam").onsubmit = async (event) => {
  event.preventDefault();
  await settled();
  const reply = await ask("exams", { count: $("count").valueAsNumber, seed: $("seed").valueAsNumber });
  save({ exam: reply?.id ?? null });
  watchExam();
};
$("cancel").onclick = () => {
  call(`exams/${state.exam}`, null, "DELETE");
  save({ exam: null });
  watchExam();
};
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((fold) => (fold.open = true)));

for (const id of FIELDS) if (id in state) $(id).value = state[id];
fitEditor();
showJob(state.job);
reading = read();
watchExam();
