// The loops that training spends its time in. They take all that they use as arguments and spell out their
// constants, because V8 then keeps everything in registers, which closures would prevent.

/** Adds the rows `order[start..end]` to a histogram of 256 bins of 3 slots for each feature. */
export function addRows(
  histogram: Float64Array,
  bins: Uint8Array,
  features: number,
  derivatives: Float64Array,
  order: Int32Array,
  start: number,
  end: number,
): void {
  for (let position = start; position < end; position++) {
    const row = order[position] as number;
    const gradient = derivatives[row << 1] as number;
    const hessian = derivatives[(row << 1) | 1] as number;
    let cell = Math.imul(row, features);
    for (let base = 0, last = features * 768; base < last; base = (base + 768) | 0) {
      const at = (base + Math.imul(bins[cell] as number, 3)) | 0;
      cell = (cell + 1) | 0;
      (histogram[at] as number) += gradient;
      (histogram[(at + 1) | 0] as number) += hessian;
      (histogram[(at + 2) | 0] as number) += 1;
    }
  }
}

export function subtract(whole: Float64Array, part: Float64Array, start: number, end: number): void {
  for (let at = start; at < end; at++) (whole[at] as number) -= part[at] as number;
}

/** Moves the rows that go left to the front of `order[start..end]`, keeping each side in row order. */
export function partition(
  order: Int32Array,
  spare: Int32Array,
  column: Uint8Array,
  goesLeft: Int32Array,
  start: number,
  end: number,
): void {
  let left = start;
  let right = 0;
  for (let position = start; position < end; position++) {
    const row = order[position] as number;
    const bin = column[row] as number;
    // No branch: which way a row goes cannot be predicted.
    const isLeft = ((goesLeft[bin >>> 5] as number) >>> bin) & 1;
    order[left] = row;
    spare[right] = row;
    left = (left + isLeft) | 0;
    right = (right + 1 - isLeft) | 0;
  }
  order.set(spare.subarray(0, right), left);
}

/** Multiplying odds by a leaf's factor is adding its value to the log-odds, without an exponential for each row. */
export function scaleOdds(odds: Float64Array, order: Int32Array, start: number, end: number, factor: number): void {
  for (let position = start; position < end; position++) (odds[order[position] as number] as number) *= factor;
}

/** Fills in the logistic loss's first and second derivative for each row, and puts the rows back in order. */
export function differentiate(
  derivatives: Float64Array,
  odds: Float64Array,
  labels: Uint8Array,
  order: Int32Array,
): void {
  for (let row = 0; row < labels.length; row++) {
    const probability = 1 - 1 / (1 + (odds[row] as number));
    derivatives[row << 1] = probability - (labels[row] as number);
    derivatives[(row << 1) | 1] = probability * (1 - probability);
    order[row] = row;
  }
}
