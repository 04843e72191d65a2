import type * as Plot from '@observablehq/plot';
import { extentOf } from '../model/extent.js';

/** The axis of a chart that runs along the feeder, from its source. */
export function distanceAxis(label: string, distances: Float64Array, width: number): Plot.ScaleOptions {
  const domain = [0, extentOf(distances)[1] || 1];
  return { label, labelArrow: 'none', labelAnchor: 'center', domain, inset: 8, ticks: width / 70 };
}
