// One design in full: the figures that its model supplied, its criteria and its numbers.

function escapedThrough(item) {
  if (typeof item === "string") return escaped(item);
  if (Array.isArray(item)) return item.map(escapedThrough);
  return item && typeof item === "object" ? Object.fromEntries(Object.entries(item).map(([key, value]) => [key, escapedThrough(value)])) : item;
}

const figureTitle = (figure) => String(figure.layout.title?.text ?? figure.layout.title ?? "");

// Makes the place now, so that the grid has settled before any plot takes its size. Gives the function that draws.
function placeFigure(parent, figure, caption = figureTitle(figure), options = {}) {
  const holder = add(parent, "figure", "", figure.wide ? "wide" : "");
  add(holder, "figcaption", caption);
  const element = add(holder, "div");
  const { title, ...layout } = escapedThrough(figure.layout);
  for (const name of ["xaxis", "yaxis"]) layout[name] = { automargin: true, ...layout[name] };
  const legend = { orientation: "h", y: 1.01, yanchor: "bottom", font: { size: 10.5 }, itemwidth: 30 };
  return () => draw(element, escapedThrough(figure.data), { legend, ...layout }, { displayModeBar: false, ...options });
}

async function showFigures(parent, figures, options = {}) {
  const grid = add(parent, "div", "", "figures");
  for (const drawIt of figures.map((figure) => placeFigure(grid, figure, undefined, options))) {
    if (grid.isConnected) await drawIt();
    await new Promise((resume) => setTimeout(resume));
  }
}

function verdict(margin) {
  if (margin === null) return { text: "not checked", className: "bad" };
  const share = `${Math.abs(margin) < 0.1 ? (100 * margin).toFixed(1) : number(Math.round(100 * margin))} %`;
  return margin < 0 ? { text: `FAILS ${share}`, className: "bad" } : share;
}

// A row for each rule, with a column for each of its loading conditions.
function showCriteria(parent, checks) {
  const byRule = new Map();
  for (const [name, rule, unitText, value, limit, sense, margin] of checks) {
    if (!byRule.has(rule)) byRule.set(rule, []);
    byRule.get(rule).push({ condition: words(name.slice(rule.length + 1)), unitText, value, limit, sense, margin });
  }
  const conditions = [...new Set([...byRule.values()].flat().map((check) => check.condition))].filter(Boolean);
  const rows = [...byRule].map(([rule, cases]) => {
    const worst = cases.reduce((one, other) => ((other.margin ?? -Infinity) < (one.margin ?? -Infinity) ? other : one));
    const others = conditions.map((condition) => cases.find((check) => check.condition === condition));
    const cells = [
      ruleWords(rule),
      `${worst.sense === "min" ? "≥" : "≤"}\u00a0${number(worst.limit)}`,
      number(worst.value),
      inWords(worst.unitText.replace(/ /g, "\u00a0")),
      verdict(worst.margin),
      ...others.map((check) => (check ? verdict(check.margin) : "")),
    ];
    return { cells, margin: worst.margin ?? -Infinity };
  });
  if (!rows.length) return;
  add(parent, "h3", conditions.length ? "Criteria, tightest first: each in its worst condition, then its margin in every one" : "Criteria, tightest first");
  const table = add(add(parent, "div", "", "scroll"), "table", "", "criteria");
  rows.sort((one, other) => one.margin - other.margin);
  fillTable(table, ["Criterion", "Required", "Actual", "", "Margin", ...conditions], rows.map((row) => row.cells));
  add(parent, "p", "A margin is the room to the limit as a share of it, or of a fixed scale where the limit can be near zero.", "note");
}

function showCautions(parent, warnings, title = "Methods used outside their range, and other cautions") {
  if (!warnings.length) return;
  add(parent, "h3", title);
  const list = add(parent, "ul", "", "cautions");
  warnings.forEach((text) => add(list, "li", text));
}

function showNumbers(parent, title, values) {
  if (!values.length) return;
  add(parent, "h3", title);
  addValues(add(parent, "div", "", "columns"), values);
}
