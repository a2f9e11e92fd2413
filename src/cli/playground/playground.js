// The playground: each edit is sent to the server, and its answer shown.

const PAUSE_MS = 250;
const rules = new SourceView(byId("rules"), RULE_TOKENS, "Rules");
const program = new SourceView(byId("program"), PROGRAM_TOKENS, "Program");
/** The example in hand, as edited. It is what the server is sent. */
let work;
let diagnostics = [];
/** The number of edits so far, and whether a check is under way. */
let [edits, isChecking, timer] = [0, false, undefined];

function choose(example) {
  work = example;
  work.off ??= [];
  byId("files").replaceChildren(...Object.keys(work.rules).map((name) => new Option(name)));
  byId("file").textContent = work.file;
  byId("typeset").replaceChildren();
  diagnostics = [];
  program.show(work.program);
  showRuleFile(work.entry);
  [program, rules].forEach(({ container }) => container.scrollTo(0, 0));
  edited(0);
}

function showRuleFile(name) {
  byId("files").value = name;
  if (rules.text !== work.rules[name]) rules.show(work.rules[name]);
  rules.underline(diagnostics.filter(({ span }) => span?.file === name));
}

function edited(pause) {
  edits += 1;
  document.body.ariaBusy = true;
  clearTimeout(timer);
  timer = setTimeout(check, pause);
}

async function check() {
  if (isChecking) return;
  const sent = edits;
  isChecking = true;
  const answer = await ask().catch(({ message }) => ({ verdict: "unchecked", diagnostics: [{ severity: "error", message }] }));
  isChecking = false;
  if (sent !== edits) return check();
  show(answer);
  document.body.ariaBusy = false;
}

async function ask() {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(work) };
  const response = await fetch("/check", request).catch(() => Promise.reject(new Error("`rulecheck serve` is not running")));
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

const isInProgram = (span) => span?.start !== undefined && span.file === undefined;

function show(answer) {
  diagnostics = answer.diagnostics;
  program.underline(diagnostics.filter(({ span }) => isInProgram(span)));
  showRuleFile(byId("files").value);
  // Rules with an error have no typeset form, so the last one stays, with its switches.
  if (answer.typeset !== undefined) showTypeset(answer.typeset);
  inheritRules(answer.derivations);
  showExplanation(answer, ({ span, rule_source, rule_below, premise_source }) => {
    program.highlight(isInProgram(span) ? span : undefined);
    highlightRule(rule_source ?? rule_below);
    highlightInRules(rule_source ?? premise_source ?? span);
  });
}

function highlightInRules(span) {
  const isInRules = Object.hasOwn(work.rules, span?.file);
  if (isInRules && byId("files").value !== span.file) showRuleFile(span.file);
  rules.highlight(isInRules ? span : undefined);
}

function showTypeset(html) {
  const pane = byId("typeset");
  if (pane.dataset.html === html && pane.hasChildNodes()) return;
  pane.dataset.html = html;
  // rulecheck has escaped the text in this markup.
  pane.innerHTML = html;
  for (const label of pane.querySelectorAll(".label")) {
    const name = label.textContent;
    const toggle = Object.assign(element("input", ""), { type: "checkbox", role: "switch", name, ariaLabel: name });
    toggle.addEventListener("change", () => turn(name, toggle.checked));
    label.replaceWith(element("label", "label", name, toggle));
  }
  showSwitches();
}

function turn(name, isOn) {
  work.off = work.off.filter((other) => other !== name).concat(isOn ? [] : [name]);
  showSwitches();
  edited(0);
}

function showSwitches() {
  for (const toggle of byId("typeset").querySelectorAll("input")) {
    toggle.checked = !work.off.includes(toggle.name);
    toggle.closest("[data-start]").classList.toggle("off", !toggle.checked);
  }
  const chip = (name) => Object.assign(element("button", "chip", name), { title: "Switch on", onclick: () => turn(name, true) });
  byId("off").replaceChildren(...work.off.map(chip));
}

rules.input.addEventListener("input", () => {
  work.rules[byId("files").value] = rules.text;
  edited(PAUSE_MS);
});
program.input.addEventListener("input", () => {
  work.program = program.text;
  edited(PAUSE_MS);
});
byId("files").addEventListener("change", ({ target }) => showRuleFile(target.value));

fetch("/examples").then(async (response) => {
  const examples = await response.json();
  byId("examples").replaceChildren(...examples.map(({ title }) => new Option(title)));
  byId("examples").addEventListener("change", ({ target }) => choose(examples[target.selectedIndex]));
  choose(examples[0]);
});
