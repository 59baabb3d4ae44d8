import { graphlib, layout } from "@dagrejs/dagre";
import { type Markup, markup } from "../markup.ts";
import { printable, shortened } from "../text/style.ts";
import { scrolling } from "./parts.ts";

export interface Box {
  readonly title: string;
  readonly caption: string;
  readonly tooltip?: string;
  readonly kind?: string;
  /** The value on its output, shown on the wire. */
  readonly value?: string;
  /** The boxes that feed it. */
  readonly from: readonly number[];
}

const [CHARACTER_WIDTH, BOX_HEIGHT, STUB] = [7.3, 38, 22];

/** Boxes and wires from left to right, as inline SVG. A wide one opens at its left end, or with `opensAt` at its right. */
export function drawGraph(label: string, boxes: readonly Box[], opensAt: "left" | "right" = "left"): Markup {
  const graph = new graphlib.Graph();
  graph.setGraph({ rankdir: "LR", nodesep: 10, ranksep: 56, marginx: STUB + 4, marginy: 6 });
  const texts = boxes.map(({ title, caption }) => [title, caption].map((text) => shortened(printable(text), 30)));
  for (const [index, [title, caption]] of texts.entries()) {
    graph.setNode(String(index), {
      width: Math.max(title.length, 0.88 * caption.length) * CHARACTER_WIDTH + 18,
      height: BOX_HEIGHT,
    });
    for (const from of boxes[index].from) graph.setEdge(String(from), String(index), {});
  }
  layout(graph);
  const placeOf = (index: number) => graph.node(String(index)) as { x: number; y: number; width: number };
  const at = (x: number, y: number): string => `${x.toFixed(1)},${y.toFixed(1)}`;
  const wires = boxes.flatMap(({ from }, index) =>
    from.map((source) => {
      const [start, end] = [placeOf(source), placeOf(index)];
      const bends = (graph.edge(String(source), String(index)).points as { x: number; y: number }[]).slice(2, -2);
      const points = [
        { x: start.x + start.width / 2 + STUB / 2, y: start.y },
        ...bends,
        { x: end.x - end.width / 2, y: end.y },
      ];
      const curves = points
        .slice(1)
        .map(
          ({ x, y }, step) =>
            `C${at((points[step].x + x) / 2, points[step].y)} ${at((points[step].x + x) / 2, y)} ${at(x, y)}`,
        );
      return markup`<path class="wire v${boxes[source].value}" d="M${at(start.x, start.y)}L${at(points[0].x, points[0].y)}${curves.join("")}"/>`;
    }),
  );
  const nodes = boxes.map(({ kind, tooltip, value }, index) => {
    const { x, y, width } = placeOf(index);
    const output =
      value !== undefined &&
      markup`<path class="wire v${value}" d="M${width / 2},0h${STUB / 2}"/><text class="value" x="${width / 2 + 4}" y="-5">${value}</text>`;
    return markup`<g class="node ${kind}" transform="translate(${at(x, y)})"><title>${tooltip ?? boxes[index].title}</title><rect x="${-width / 2}" y="${-BOX_HEIGHT / 2}" width="${width}" height="${BOX_HEIGHT}" rx="6"/><text text-anchor="middle" y="-3">${texts[index][0]}</text><text class="small" text-anchor="middle" y="12">${texts[index][1]}</text>${output}</g>`;
  });
  const { width = 0, height = 0 } = graph.graph();
  return scrolling(
    label,
    markup`<svg role="img" aria-label="${label}" width="${Math.ceil(width)}" height="${Math.ceil(height)}">${wires}${nodes}</svg>`,
    opensAt === "right" ? "from-right" : "",
  );
}
