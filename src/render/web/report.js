// The report: one explanation, which the page carries as JSON.

const data = JSON.parse(byId("data").textContent);
const program = new SourceView(byId("program"), PROGRAM_TOKENS);
const isHere = (span) => span?.start !== undefined && (span.file ?? data.file) === byId("file").textContent;

/** Compiled code has no text, so its source is a listing of the instructions that the derivation mentions. */
function listCode() {
  const spans = [...data.derivations.flatMap(({ steps }) => steps), ...data.diagnostics].map(({ span }) => span);
  const line = ({ class: owner, method = "", offset, instruction }) =>
    instruction ? `${String(offset).padStart(6)}: ${instruction}` : `${owner}.${method}`;
  const methods = new Map();
  for (const span of spans.filter((span) => span?.class !== undefined && span.start === undefined)) {
    const title = line({ ...span, instruction: undefined });
    if (!methods.has(title)) methods.set(title, new Map([[title, []]]));
    const lines = methods.get(title);
    if (!lines.has(line(span))) lines.set(line(span), []);
    lines.get(line(span)).push(span);
  }
  let [listing, length] = ["", 0];
  for (const [[title, ofTitle], ...instructions] of methods.values()) {
    for (const [text, spans] of [[title, ofTitle], ...instructions.sort(([a], [b]) => (a < b ? -1 : 1))]) {
      const end = length + new TextEncoder().encode(text).length;
      spans.forEach((span) => Object.assign(span, { start: length, end }));
      [listing, length] = [`${listing}${text}\n`, end + 1];
    }
  }
  return listing;
}

function showFile(name) {
  if (byId("file").textContent === name) return;
  byId("file").textContent = name;
  program.show(data.sources[name] ?? "");
  program.underline(data.diagnostics.filter(({ span }) => isHere(span)));
}

if (!Object.hasOwn(data.sources, data.file)) data.sources[data.file] = listCode();
byId("title").textContent = data.file;
byId("subtitle").textContent = `checked by ${data.rules}`;
// This is the only markup in the data, and rulecheck has escaped the text in it.
byId("typeset").innerHTML = data.typeset;
showFile(data.file);
inheritRules(data.derivations);
showExplanation(data, ({ span, rule_source, rule_below }) => {
  if (span?.start !== undefined) showFile(span.file ?? data.file);
  program.highlight(isHere(span) ? span : undefined);
  highlightRule(rule_source ?? rule_below);
});
