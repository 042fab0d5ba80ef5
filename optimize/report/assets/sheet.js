// The printable data sheet.

const { design } = page;
const sheet = find("#sheet");
const everything = new Map([...design.inputs, ...design.outputs]);

if (design.feasible) add(sheet, "p", "This design meets every constraint of its study.");
else add(sheet, "p", `This design is NOT feasible${design.failure ? `: ${design.failure}` : ": see the criteria"}.`, "bad");
showNumbers(sheet, "Main particulars", page.main.filter((name) => everything.has(name)).map((name) => [name, everything.get(name)]));
showCautions(sheet, design.warnings);
const drawn = showFigures(sheet, design.figures.filter((figure) => !figure.layout.scene), { staticPlot: true });
showCriteria(sheet, design.constraints);
showNumbers(sheet, "Outputs", design.outputs);
showNumbers(sheet, "Inputs", design.inputs);
drawn.then(() => (document.body.dataset.ready = "true"));
