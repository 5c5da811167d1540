// Places the items in columns. Only the shortest way to each one shapes the picture: nearly everything refers to
// the Patient and the Encounter, and a layout that gave room to those lines would be too large to read.
import { Graph, layout } from "@dagrejs/dagre";
import type { Item, Link, Model } from "./model.ts";

export const box = { width: 156, height: 40 };
const gutter = 34;
const gap = 14;
const margin = 14;
const pitch = box.width + gutter;
const headingHeight = 38;
/** The most boxes for references that find no resource. The outline has them all. */
const maxEnds = 60;

export interface Spot {
  column: number;
  x: number;
  y: number;
}

export interface Layout {
  spots: Map<Item, Spot>;
  /** The link by which each item was first reached. */
  branches: Set<Link>;
  /** Where the items start that the first resource does not lead to, if there are any. */
  restAt: number | undefined;
  width: number;
  height: number;
}

interface Tree {
  spots: Map<Item, Spot>;
  columns: number;
  height: number;
}

/** Takes all that a root leads to from the waiting items, breadth first. */
function grow(root: Item, waiting: Set<Item>, branches: Set<Link>): Tree {
  const spots = new Map([[root, { column: 0, x: 0, y: 0 }]]);
  const ids = new Map([[root, "n0"]]);
  const graph = new Graph().setGraph({ rankdir: "LR", nodesep: gap, edgesep: 0 }).setNode("n0", { ...box });
  waiting.delete(root);
  let columns = 1;
  for (const [item, { column }] of spots) {
    for (const link of item.outgoing) {
      if (!link.to || !waiting.delete(link.to)) continue;
      const id = `n${ids.size}`;
      ids.set(link.to, id);
      spots.set(link.to, { column: column + 1, x: 0, y: 0 });
      columns = column + 2;
      branches.add(link);
      graph.setNode(id, { ...box }).setEdge(ids.get(item) as string, id, {});
    }
  }
  if (spots.size === 1) return { spots, columns, height: box.height };
  layout(graph);
  for (const [item, spot] of spots) spot.y = graph.node(ids.get(item) as string).y - box.height / 2;
  return { spots, columns, height: Math.max(...[...spots.values()].map(({ y }) => y)) + box.height };
}

export function layOut({ resources, links }: Model): Layout {
  const ends = (kind: Item["kind"]) => links.flatMap(({ to }) => (to?.kind === kind ? to : []));
  const waiting = new Set([...resources, ...[...new Set([...ends("nowhere"), ...ends("outside")])].slice(0, maxEnds)]);
  const branches = new Set<Link>();
  const roots = [
    ...resources.filter(({ title }) => title === "MessageHeader"),
    ...resources.filter(({ unreferenced }) => unreferenced),
    ...resources,
  ];
  const trees = roots.flatMap((root) => (waiting.has(root) ? grow(root, waiting, branches) : []));

  // The first tree has the top to itself. Each of the others goes where the columns are shortest.
  const columns = Math.max(Math.min(trees.length, 3), ...trees.map((tree) => tree.columns));
  const floors = new Array<number>(columns).fill(margin);
  const spots = new Map<Item, Spot>();
  let restAt: number | undefined;
  for (const [index, tree] of trees.entries()) {
    if (index === 1 && roots[0]?.title === "MessageHeader") {
      restAt = Math.max(...floors);
      floors.fill(restAt + headingHeight);
    }
    const tops = floors.slice(tree.columns - 1).map((_, at) => Math.max(...floors.slice(at, at + tree.columns)));
    const top = Math.min(...tops);
    const left = tops.indexOf(top);
    floors.fill(top + tree.height + gap, left, left + tree.columns);
    for (const [item, { column, y }] of tree.spots) {
      spots.set(item, { column: left + column, x: margin + (left + column) * pitch, y: top + y });
    }
  }
  return { spots, branches, restAt, width: 2 * margin + columns * pitch - gutter + 10, height: Math.max(...floors) };
}

type Point = [x: number, y: number];

/** Joins points that lie level with or straight above each other, and rounds the corners. */
function pathThrough(points: Point[]): string {
  const towards = ([x, y]: Point, [farX, farY]: Point) => {
    const limit = (distance: number) => Math.sign(distance) * Math.min(Math.abs(distance) / 2, 6);
    return `${x + limit(farX - x)} ${y + limit(farY - y)}`;
  };
  const steps = points.map((point, at) => {
    const [before, after] = [points[at - 1], points[at + 1]];
    if (!before || !after) return `${before ? "L" : "M"}${point.join(" ")}`;
    return `L${towards(point, before)}Q${point.join(" ")} ${towards(point, after)}`;
  });
  return steps.join("");
}

/** An SVG path from one box to another. It runs in the gutters, and crosses a column between two boxes. */
export function route({ spots }: Layout, from: Spot, to: Spot, isBranch: boolean): string {
  const middle = box.height / 2;
  // Other lines keep clear of the branches: they have their own lane, and meet a box above or below its middle.
  const lane = (column: number) => margin + column * pitch + box.width + (isBranch ? 11 : 20);
  const [startY, endY] = isBranch ? [from.y + middle, to.y + middle] : [from.y + middle + 11, to.y + middle - 9];
  const step = to.column < from.column ? -1 : 1;
  let x = lane(from.column + Math.min(step, 0));
  let y = startY;
  const points: Point[] = [
    [from.x + (step > 0 ? box.width : 0), y],
    [x, y],
  ];
  for (let column = from.column + step; (to.column - column) * step > 0; column += step) {
    const clearance = middle + gap / 2;
    const inWay = [...spots.values()].find(
      (spot) => spot.column === column && Math.abs(spot.y + middle - y) < clearance,
    );
    if (inWay) y = inWay.y + middle + (y < inWay.y + middle ? -clearance : clearance);
    points.push([x, y], [x + step * pitch, y]);
    x += step * pitch;
  }
  return pathThrough([...points, [x, endY], [to.column > from.column ? to.x - 1 : to.x + box.width + 1, endY]]);
}
