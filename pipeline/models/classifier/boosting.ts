import { bestSplit, L2, SLOT, type Split, type Totals } from "./splits";
import { BINS, type Forest, hasBin, type Matrix, MOST_LEAVES, sigmoid, type TreeNode } from "./trees";

export interface TrainingSet extends Matrix {
  /** 1 or 0 for each row. */
  labels: Uint8Array;
  isCategory: boolean[];
}

export const LEARNING_RATE = 0.1;

interface Leaf {
  node: TreeNode;
  /** Its rows are `order[start..start + totals.rows]`. */
  start: number;
  totals: Totals;
  histogram: Float64Array;
  split: Split | undefined;
}

/** Gradient boosting with logistic loss, on histograms, growing the best leaf first. It has no chance in it. */
export function train({ bins, features, labels, isCategory }: TrainingSet, treeCount: number): Forest {
  const rows = labels.length;
  const positives = labels.reduce((count, label) => count + label, 0);
  const bias = Math.log(positives / (rows - positives));
  const scores = new Float64Array(rows).fill(bias);
  const derivatives = new Float64Array(2 * rows);
  const [order, spare] = [new Int32Array(rows), new Int32Array(rows)];
  const histograms = Array.from({ length: MOST_LEAVES }, () => new Float64Array(features * BINS * SLOT));

  function fill(histogram: Float64Array, start: number, count: number): Float64Array {
    histogram.fill(0);
    for (let position = start; position < start + count; position++) {
      const row = order[position] as number;
      const gradient = derivatives[2 * row] as number;
      const hessian = derivatives[2 * row + 1] as number;
      for (let feature = 0; feature < features; feature++) {
        const at = (feature * BINS + (bins[row * features + feature] as number)) * SLOT;
        (histogram[at] as number) += gradient;
        (histogram[at + 1] as number) += hessian;
        (histogram[at + 2] as number) += 1;
      }
    }
    return histogram;
  }

  /** Keeps each side in row order, which keeps memory reads moving forward. */
  function partition({ start, totals }: Leaf, { feature, goesLeft }: Split): void {
    let left = start;
    let right = 0;
    for (let position = start; position < start + totals.rows; position++) {
      const row = order[position] as number;
      const isLeft = Number(hasBin(goesLeft, bins[row * features + feature] as number));
      order[left] = row;
      spare[right] = row;
      left += isLeft;
      right += 1 - isLeft;
    }
    order.set(spare.subarray(0, right), left);
  }

  function grow(whole: Totals): TreeNode[] {
    const nodes: TreeNode[] = [];
    const leafOf = (start: number, totals: Totals, histogram: Float64Array): Leaf => {
      const node = { value: (-LEARNING_RATE * totals.gradient) / (totals.hessian + L2) };
      nodes.push(node);
      return { node, start, totals, histogram, split: bestSplit(histogram, isCategory, totals) };
    };
    const leaves = [leafOf(0, whole, fill(histograms[0] as Float64Array, 0, rows))];
    while (leaves.length < MOST_LEAVES) {
      const leaf = leaves.reduce((best, next) => ((next.split?.gain ?? 0) > (best.split?.gain ?? 0) ? next : best));
      const { split, start, totals, histogram } = leaf;
      if (!split) break;
      partition(leaf, split);
      const { left } = split;
      const right = {
        gradient: totals.gradient - left.gradient,
        hessian: totals.hessian - left.hessian,
        rows: totals.rows - left.rows,
      };
      // Only the smaller side is counted; the larger is what remains of the parent.
      const isLeftSmaller = left.rows <= right.rows;
      const smaller = fill(
        histograms[leaves.length] as Float64Array,
        isLeftSmaller ? start : start + left.rows,
        Math.min(left.rows, right.rows),
      );
      for (let at = 0; at < histogram.length; at++) (histogram[at] as number) -= smaller[at] as number;
      leaf.node.split = {
        feature: split.feature,
        goesLeft: split.goesLeft,
        left: nodes.length,
        right: nodes.length + 1,
      };
      const children = [
        leafOf(start, left, isLeftSmaller ? smaller : histogram),
        leafOf(start + left.rows, right, isLeftSmaller ? histogram : smaller),
      ];
      leaves.splice(leaves.indexOf(leaf), 1, ...children);
    }
    for (const { node, start, totals } of leaves) {
      for (let position = start; position < start + totals.rows; position++)
        (scores[order[position] as number] as number) += node.value;
    }
    return nodes;
  }

  function nextTree(): TreeNode[] {
    let gradient = 0;
    let hessian = 0;
    for (let row = 0; row < rows; row++) {
      const probability = sigmoid(scores[row] as number);
      derivatives[2 * row] = probability - (labels[row] as number);
      derivatives[2 * row + 1] = probability * (1 - probability);
      gradient += derivatives[2 * row] as number;
      hessian += derivatives[2 * row + 1] as number;
      order[row] = row;
    }
    return grow({ gradient, hessian, rows });
  }

  return { bias, trees: Array.from({ length: treeCount }, nextTree) };
}
