// The page of a single calculation.

const holder = find("#calculation");

if (page.verdict) add(holder, "p", page.verdict, page.passed ? "" : "bad");
page.notes.forEach((text) => add(holder, "p", text, "note"));
showCautions(holder, page.warnings, "Warnings");
const plotted = showFigures(holder, page.figures);
showNumbers(holder, "Results", page.values);
if (page.criteria.length) {
  add(holder, "h3", "Criteria");
  const rows = page.criteria.map((check) => [
    check.meaning,
    inWords(check.rule),
    check.limit === null ? "" : `${check.sense === "min" ? "≥" : "≤"}\u00a0${number(check.limit)}`,
    number(check.value),
    inWords(check.unit),
    { text: check.verdict, className: check.passed ? "" : "bad" },
  ]);
  fillTable(add(add(holder, "div", "", "scroll"), "table"), ["Criterion", inWords("Rule"), "Required", "Actual", "", ""], rows);
}
for (const table of page.tables) {
  add(holder, "h3", table.title);
  const grid = add(add(holder, "div", "", "scroll"), "table");
  fillTable(grid, table.headers.map(([name, unitText]) => words(name) + (unitText ? ` [${unitText}]` : "")), table.rows);
  grid.querySelectorAll("th").forEach((cell, index) => (cell.title = table.headers[index][2]));
}
plotted.then(() => (document.body.dataset.ready = "true"));
