// What the report and the playground share. Text from programs and rules reaches the page only as text nodes.
"use strict";

const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Scrolls `container`, and nothing around it, until the start of `target` can be seen. */
function reveal(container, target) {
  const [outer, inner] = [container.getBoundingClientRect(), target.getBoundingClientRect()];
  if (inner.top < outer.top || Math.min(inner.bottom, inner.top + outer.height / 2) > outer.bottom) {
    container.scrollTop += inner.top - outer.top - Math.max(8, (outer.height - inner.height) / 2);
  }
}

const RULE_TOKENS = /(?<comment>\/\/.*|\/\*[^]*?\*\/)|(?<string>"(?:\\.|[^"\\\n])*")|(?<term>\$\w+)|(?<keyword>^\.\w+|:-|\b(?:forall|in)\b)/gm;
const PROGRAM_TOKENS = /(?<comment>\/\/(?!@).*|\/\*[^]*?\*\/|^[ \t]*;.*)|(?<string>"(?:\\.|[^"\\\n])*")|(?<term>\b\d\w*)/gm;

/** Source text in layers: marks behind, coloured text, and for an editor a transparent text area in front. */
class SourceView {
  constructor(container, tokens, label) {
    Object.assign(this, { container, tokens, text: "" });
    [this.gutter, this.diagnosticLayer, this.markLayer, this.ink] = ["gutter", "marks", "marks", "ink"].map((name) => element("pre", name));
    const layers = element("div", "layers", this.diagnosticLayer, this.markLayer, this.ink);
    if (label) {
      this.input = element("textarea", "");
      Object.assign(this.input, { spellcheck: false, wrap: "off", ariaLabel: label, autocapitalize: "off" });
      this.input.addEventListener("input", () => this.show(this.input.value));
      this.ink.ariaHidden = true;
      layers.append(this.input);
    }
    [this.gutter, this.diagnosticLayer, this.markLayer].forEach((layer) => (layer.ariaHidden = true));
    container.classList.add("source", "scrolls");
    container.append(this.gutter, layers);
  }

  show(text) {
    const LONGEST_COLOURED = 200000;
    [this.text, this.bytes] = [text, new TextEncoder().encode(text)];
    if (this.input && this.input.value !== text) this.input.value = text;
    this.gutter.textContent = text.split("\n").map((_, line) => line + 1).join("\n");
    const kind = (match) => Object.keys(match.groups).find((name) => match.groups[name]);
    const matches = text.length > LONGEST_COLOURED ? [] : [...text.matchAll(this.tokens)];
    this.paint(this.ink, matches.map((it) => ({ from: it.index, to: it.index + it[0].length, kind: kind(it) })), "span");
    this.diagnosticLayer.replaceChildren();
    this.markLayer.replaceChildren();
  }

  /** Where a stretch overlaps an earlier one, the earlier one wins. */
  paint(layer, stretches, tag) {
    const painted = document.createDocumentFragment();
    let done = 0;
    for (const { from, to, kind } of stretches.sort((a, b) => a.from - b.from)) {
      if (to <= done && from < to) continue;
      painted.append(this.text.slice(done, from), element(tag, kind, this.text.slice(Math.max(from, done), to)));
      done = Math.max(done, to);
    }
    painted.append(this.text.slice(done) + "\n");
    layer.replaceChildren(painted);
  }

  /** Spans count bytes of UTF-8, and strings do not. */
  stretch({ start, end }, kind) {
    const units = (offset) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(this.bytes.subarray(0, offset)).length;
    return { from: units(start), to: units(end), kind };
  }

  underline(diagnostics) {
    const MOST = 200;
    this.paint(this.diagnosticLayer, diagnostics.slice(0, MOST).map(({ span, severity }) => this.stretch(span, severity)), "mark");
  }

  highlight(span) {
    if (!span) return this.markLayer.replaceChildren();
    this.paint(this.markLayer, [this.stretch(span, "pointed")], "mark");
    reveal(this.container, this.markLayer.querySelector("mark"));
  }
}

function formula(parts) {
  return element("span", "formula", ...parts.map(([role, text]) => (role === "notation" ? text : element("span", role, text))));
}

/** One derivation, drawn with bars. A step's premises are made when it is opened, so size and depth cost nothing. */
class TreeView {
  constructor(derivation, onPoint) {
    Object.assign(this, { derivation, onPoint, steps: derivation.steps });
    this.contexts = new Map(derivation.contexts.map(({ name, value }) => [name, value]));
    this.open = this.openAtFirst();
    const define = ({ name, parts }) => element("div", "", formula([["context", name], ["notation", " = "], ...parts]));
    this.element = element("div", "forest", ...derivation.roots.map((root) => this.draw(root, 0)));
    if (derivation.contexts.length) this.element.append(element("div", "legend", ...derivation.contexts.map(define)));
  }

  /** The way to each failure, and then as many levels as make a small tree. */
  openAtFirst() {
    const open = new Set();
    const failing = this.derivation.roots.filter((root) => this.steps[root].status === "fails");
    const [queue, isWanted] = failing.length ? [failing, (step) => step.status === "fails"] : [[...this.derivation.roots], () => true];
    let room = failing.length ? 300 : 40;
    for (const index of queue) {
      const premises = this.steps[index].premises;
      if (!premises.length || (premises.length > room && open.size > 0)) continue;
      room -= premises.length;
      open.add(index);
      queue.push(...premises.filter((premise) => isWanted(this.steps[premise])));
    }
    return open;
  }

  draw(index, depth) {
    const DEEPEST_AT_ONCE = 60;
    const step = this.steps[index];
    const shown = this.steps[step.same_as ?? index];
    const conclusion = element("button", "conclusion", formula(step.parts));
    const box = element("div", `step ${step.status}`, conclusion);
    conclusion.querySelectorAll(".context").forEach((name) => (name.title = this.contexts.get(name.textContent)));
    for (const event of ["pointerenter", "focus"]) conclusion.addEventListener(event, () => this.onPoint(step, box));
    if (step.remark) box.append(element("div", "remark", step.remark));
    if (!step.rule_source && !shown.premises.length && !shown.cut) {
      box.classList.add("leaf");
      return box;
    }
    const above = element("div", "premises");
    box.prepend(above, element("div", "line", element("div", "bar"), element("span", "label", step.rule ?? "")));
    const setOpen = (isOpen, depth) => {
      conclusion.ariaExpanded = isOpen;
      const more = element("button", "more", "⋯");
      more.ariaLabel = "Show the premises";
      more.addEventListener("click", () => conclusion.click());
      above.replaceChildren(...(isOpen ? shown.premises.map((premise) => this.draw(premise, depth + 1)) : [more]));
    };
    if (shown.cut) above.append(element("span", "remark", "cut short"));
    if (!shown.premises.length) return box;
    setOpen(this.open.has(index) && depth < DEEPEST_AT_ONCE, depth);
    conclusion.addEventListener("click", () => {
      const [pane, before] = [box.closest(".scrolls"), conclusion.getBoundingClientRect().top];
      setOpen(conclusion.ariaExpanded !== "true", 0);
      pane.scrollTop += conclusion.getBoundingClientRect().top - before;
      this.onPoint(step, box);
    });
    return box;
  }
}

/** Fills #verdict, #diagnostics and #tree. `onPoint` gets the step or diagnostic that the reader points at. */
function showExplanation({ verdict, diagnostics, derivations = [], notes = [] }, onPoint) {
  const WORDS = { ok: "✓ accepted", "type-error": "✗ type error", "syntax-error": "✗ syntax error", unchecked: "not checked" };
  Object.assign(byId("verdict"), { textContent: WORDS[verdict], className: `verdict ${verdict}` });

  const item = (diagnostic) => {
    const { severity, rule, message, span, notes = [] } = diagnostic;
    const place = span?.line ? `${span.file ? span.file + ":" : ""}${span.line}:${span.column}` : span?.method ?? "";
    const words = message.split("`").map((text, at) => (at % 2 ? element("code", "", text) : text));
    const made = element("li", severity, element("span", "label", rule ?? severity), " ", ...words, " ", element("span", "faint", place));
    made.append(...notes.map((note) => element("div", "faint", note.message)));
    made.addEventListener("pointerenter", () => onPoint(diagnostic));
    return made;
  };
  byId("diagnostics").replaceChildren(...diagnostics.slice(0, 200).map(item), ...notes.map((note) => element("li", "faint", note)));

  const tree = byId("tree");
  const point = (step, box) => {
    tree.querySelector(".step.pointed")?.classList.remove("pointed");
    box.classList.add("pointed");
    onPoint(step);
  };
  tree.replaceChildren(...derivations.map((derivation) => new TreeView(derivation, point).element));
  const first = tree.querySelector(".leaf.fails") ?? tree.querySelector(".forest > .step > .conclusion");
  if (first) reveal(tree, first);
}

/** Highlights in #typeset the alternatives of the rule at this place in a rule file. */
function highlightRule(source) {
  const rules = [...byId("typeset").querySelectorAll("[data-start]")];
  const isIt = ({ dataset }) => source !== undefined && dataset.file === source.file && Number(dataset.start) === source.start;
  const [first] = rules.filter((rule) => rule.classList.toggle("pointed", isIt(rule)));
  if (first) reveal(byId("typeset"), first);
}

/** Gives each step without a rule of its own the rule that it is a premise of. */
function inheritRules(derivations) {
  for (const { steps } of derivations ?? []) {
    for (const step of steps) step.premises.forEach((premise) => (steps[premise].rule_below = step.rule_source ?? step.rule_below));
  }
}
