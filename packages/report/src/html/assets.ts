const DARK = `color-scheme:dark;--page:#12151a;--card:#1b2028;--ink:#e6e9ee;--soft:#9aa5b4;--rule:#333c49;--good:#56d38b;--bad:#ff8078;
--doubt:#f2bd4d;--one:#79b2ff;--zero:#46566d;--mark:#43252a`;

export const STYLE = `
:root{color-scheme:light;--page:#f4f5f7;--card:#fff;--ink:#1b2330;--soft:#566274;--rule:#d9dee6;--good:#13733b;--bad:#bd2b22;
--doubt:#8a5a00;--one:#1c5fc4;--zero:#bccbe0;--mark:#fde9e6}
:root[data-theme=dark]{${DARK}}
@media(prefers-color-scheme:dark){:root:not([data-theme=light]){${DARK}}}
*{box-sizing:border-box}
body{margin:0 auto;padding:20px 16px 48px;max-width:1120px;background:var(--page);color:var(--ink);font:15px/1.5 system-ui,sans-serif}
header{display:flex;gap:14px;align-items:flex-start;flex-wrap:wrap}
h1{font-size:20px;margin:2px 0;flex:1 1 260px;overflow-wrap:anywhere}
h2{font-size:13px;margin:0 0 10px;color:var(--soft);text-transform:uppercase;letter-spacing:.06em}
section{background:var(--card);border:1px solid var(--rule);border-radius:10px;padding:16px 18px;margin-top:16px}
.badge{padding:4px 14px;border-radius:8px;font-size:17px;font-weight:700;text-transform:uppercase;color:var(--card);background:var(--tone)}
.pass,.found{--tone:var(--good)}.fail,.none{--tone:var(--bad)}.unknown{--tone:var(--doubt)}.free{--tone:var(--soft)}
.status{color:var(--tone);font-weight:600}
button,input{font:inherit;color:inherit;background:var(--card);border:1px solid var(--rule);border-radius:7px;padding:4px 12px;max-width:100%}
:focus-visible{outline:2px solid var(--one);outline-offset:2px}
dl{display:grid;grid-template-columns:max-content minmax(0,1fr);gap:4px 18px;margin:0}dt,.note{color:var(--soft)}dd{margin:0;overflow-wrap:anywhere}
.note{font-size:13px;margin:8px 0}
code,svg,td:first-child{font-family:ui-monospace,Menlo,Consolas,"DejaVu Sans Mono",monospace;font-size:13px}
code{overflow-wrap:anywhere}.chips{display:flex;flex-wrap:wrap;gap:4px;max-height:90px;overflow:auto}
.chips code{background:var(--page);border-radius:5px;padding:0 6px}
.scroll{overflow:auto;max-height:560px;margin-top:8px}
table{border-collapse:collapse;width:100%}th{position:sticky;top:0;background:var(--card);color:var(--soft);font-size:13px;font-weight:500}
th,td{text-align:left;padding:4px 14px 4px 0;border-bottom:1px solid var(--rule);white-space:nowrap}
.map td{padding:0 14px 0 0;border:0;font-size:12px;line-height:15px}.map td:last-child{width:100%}.map svg{display:block;width:100%;min-width:220px;height:14px}
.map th svg{height:18px}
meter{width:140px}details+details{border-top:1px solid var(--rule);margin-top:12px;padding-top:12px}
summary{cursor:pointer;font-weight:600;overflow-wrap:anywhere}details[open] summary{margin-bottom:10px}
svg text{fill:var(--ink);font-size:12px}svg .small{fill:var(--soft);font-size:10.5px}
.node rect{fill:var(--page);stroke:var(--soft)}.node.block rect{fill:var(--mark)}.node.suspect rect{stroke:var(--bad);stroke-dasharray:4 2}
.node.rank1 rect{fill:var(--mark);stroke-width:1.6;stroke-dasharray:none}.node.rank0 rect{fill:var(--bad);stroke-width:3;stroke-dasharray:none}.node.rank0 text:not(.value){fill:var(--card)}
.rank{padding:0 7px;border-radius:5px;border:1px dashed var(--bad)}span.rank1{background:var(--mark);border-style:solid}span.rank0{background:var(--bad);color:var(--card)}
.from-right{direction:rtl;width:fit-content;max-width:100%}.from-right svg{direction:ltr}
.wire,.wave{fill:none;stroke:var(--soft);stroke-width:1.2}.wire.v1,.wave{stroke:var(--one);stroke-width:1.8}.wire.vx{stroke:var(--bad);stroke-dasharray:4 3}
svg .value{font-weight:700}.grid{stroke:var(--rule)}rect.v0{fill:var(--zero)}rect.v1{fill:var(--one)}rect.vx{fill:var(--bad)}
rect.unknown-span{fill:var(--mark);stroke:var(--bad)}rect.free-span{fill:none;stroke:var(--rule);stroke-dasharray:3 3}rect.bus{fill:none;stroke:var(--one)}
@media(max-width:560px){dl{grid-template-columns:minmax(0,1fr)}dd{margin-bottom:6px}section{padding:12px}}
`;

export const SCRIPT = `
const root = document.documentElement;
document.getElementById("theme").onclick = () => {
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = dark ? "light" : "dark";
};
for (const drawing of document.querySelectorAll(".from-right")) {
  const showOutput = () => {
    const { top } = drawing.querySelector(".node").getBoundingClientRect();
    drawing.scrollTop += top - drawing.getBoundingClientRect().top - drawing.clientHeight / 3;
  };
  drawing.closest("details").addEventListener("toggle", showOutput);
  showOutput();
}
for (const filter of document.querySelectorAll("input[type=search]")) {
  filter.oninput = () => {
    for (const row of filter.closest("section").querySelectorAll("tbody tr")) {
      row.hidden = !row.textContent.toLowerCase().includes(filter.value.toLowerCase());
    }
  };
}
`;
