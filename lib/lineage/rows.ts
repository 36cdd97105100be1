import { sum } from "../collections";
import type { LineageNode } from "../model/lineage";
import type { Lane } from "./lanes";
import { depthsOf } from "./links";

export const NODE_HEIGHT = 26;
const [NODE_ROOM, PASSAGE_ROOM] = [NODE_HEIGHT + 6, 7];
const SWEEPS = 4;

/**
 * A place in a lane: for a node, or for the passage of all the edges that leave an earlier node and
 * go further.
 */
export interface Slot {
  id: string;
  node?: LineageNode;
  /** Its middle. */
  y: number;
  /** What it is linked to, in the lane before and in the lane after. */
  left: Slot[];
  right: Slot[];
}

function roomOf({ node }: Slot): number {
  return node ? NODE_ROOM : PASSAGE_ROOM;
}

function slotsOf(lanes: Lane[]): Slot[][] {
  const all: Slot[][] = [];
  for (const [index, { nodes }] of lanes.entries()) {
    const before = all.at(-1) ?? [];
    const readLater = new Set(
      lanes.slice(index + 1).flatMap((lane) => lane.nodes.flatMap(({ from }) => from)),
    );
    const slot = (id: string, from: string[], node?: LineageNode): Slot => {
      const made: Slot = {
        id,
        node,
        y: 0,
        left: before.filter((one) => from.includes(one.id)),
        right: [],
      };
      for (const one of made.left) one.right.push(made);
      return made;
    };
    const passages = before.filter(({ id }) => readLater.has(id)).map(({ id }) => slot(id, [id]));
    all.push([...nodes.map((node) => slot(node.id, node.from, node)), ...passages]);
  }
  return all;
}

/**
 * Puts slots, in their order, as near to the `y` that they have as they can be without touching,
 * within `height`.
 */
function spread(slots: Slot[], height: number): void {
  const runs: { slots: Slot[]; top: number; room: number }[] = [];
  for (const slot of slots) {
    let run = { slots: [slot], top: slot.y - roomOf(slot) / 2, room: roomOf(slot) };
    for (;;) {
      run.top = Math.min(Math.max(run.top, 0), height - run.room);
      const above = runs.at(-1);
      if (!above || above.top + above.room <= run.top) break;
      runs.pop();
      const joined = [...above.slots, ...run.slots];
      const top =
        (above.top * above.slots.length + (run.top - above.room) * run.slots.length) /
        joined.length;
      run = { slots: joined, top, room: above.room + run.room };
    }
    runs.push(run);
  }
  for (let { slots: members, top } of runs) {
    for (const slot of members) {
      slot.y = top + roomOf(slot) / 2;
      top += roomOf(slot);
    }
  }
}

/**
 * Moves each slot towards its neighbours on one side. What reads a node of its own lane stays below
 * that node.
 */
function align(
  slots: Slot[],
  side: "left" | "right",
  depths: Map<string, number>,
  height: number,
): void {
  for (const slot of slots.toSorted((a, b) => (depths.get(a.id) ?? 0) - (depths.get(b.id) ?? 0))) {
    const inputs = slots.filter(({ id, node }) => node && slot.node?.from.includes(id));
    const neighbours = slot[side].length > 0 ? slot[side] : inputs;
    if (neighbours.length > 0) slot.y = sum(neighbours.map(({ y }) => y)) / neighbours.length;
    slot.y = Math.max(slot.y, ...inputs.map(({ y }) => y + 0.01));
  }
  slots.sort((a, b) => a.y - b.y);
  spread(slots, height);
}

/** Each lane's slots from the top, ordered by the barycentre method so that few edges cross. */
export function rowsOf(lanes: Lane[]): { slots: Slot[][]; height: number } {
  const slots = slotsOf(lanes);
  const height = Math.max(0, ...slots.map((lane) => sum(lane.map(roomOf))));
  for (const lane of slots)
    for (const [index, slot] of lane.entries()) slot.y = ((index + 0.5) * height) / lane.length;
  const ranked = lanes.map(({ nodes }, index) => ({
    lane: slots[index] as Slot[],
    depths: depthsOf(nodes),
  }));
  const sweep = (side: "left" | "right"): void => {
    for (const { lane, depths } of side === "left" ? ranked : ranked.toReversed())
      align(lane, side, depths, height);
  };
  for (let round = 0; round < SWEEPS; round++) {
    sweep("left");
    sweep("right");
  }
  sweep("left");
  return { slots, height };
}
