// The three models of the earth's return path that OpenDSS offers. Lengths are in meters, and impedances in ohms a meter.
import { complex, over, plus, scaled, times, type Complex } from '../../engine/unbalanced/flow/complex.js';

export const MU_0 = 4e-7 * Math.PI;

export interface Earth {
  model: 'carson' | 'fullcarson' | 'deri';
  resistivity: number;
  frequency: number;
}

/** What the earth adds between two conductors, from the sum of their heights and their distance across. */
export function earthImpedance({ model, resistivity, frequency }: Earth, heights: number, across: number): Complex {
  const scale = 2 * frequency * MU_0;
  if (model === 'carson') {
    return scaled(complex(Math.PI / 8, Math.log(658.5 * Math.sqrt(resistivity / frequency)) / 2), scale);
  }
  if (model === 'deri') {
    // The earth is a mirror at a complex depth.
    const depth = Math.sqrt(resistivity / (4 * Math.PI * frequency * MU_0));
    const down = complex(heights + 2 * depth, -2 * depth);
    const { re, im } = plus(times(down, down), complex(across * across));
    return scaled(complex(-Math.atan2(im, re), Math.log(Math.hypot(re, im))), scale / 4);
  }
  const distance = Math.hypot(heights, across);
  const { re, im } = carsonSeries(
    2.8099e-3 * distance * Math.sqrt(frequency / resistivity),
    Math.acos(heights / distance),
  );
  return scaled(complex(re, im + Math.log(distance) / 2), scale);
}

/** Carson's P + jQ, to the fourth power of k. */
function carsonSeries(k: number, angle: number): Complex {
  const harmonic = (n: number): number => k ** n * Math.cos(n * angle);
  const logarithmic = (n: number, constant: number): number =>
    (constant - Math.log(k)) * harmonic(n) + k ** n * angle * Math.sin(n * angle);
  const [first, third] = [harmonic(1) / (3 * Math.SQRT2), harmonic(3) / (45 * Math.SQRT2)];
  return complex(
    Math.PI / 8 - first + logarithmic(2, 1.3659315) / 16 + third - (Math.PI * harmonic(4)) / 1536,
    Math.log(1.85138 / k) / 2 + first - (Math.PI * harmonic(2)) / 64 + third - logarithmic(4, 1.7825982) / 384,
  );
}

/** The resistance of a solid round wire with the skin effect, which goes with Deri's model. */
export function skinResistance(dcResistance: number, frequency: number): number {
  const size = Math.sqrt((frequency * MU_0) / dcResistance);
  if (size * Math.SQRT2 > 35) return (size * dcResistance) / 2;
  // The Bessel functions I0(z) and 2 I1(z) / z as power series, at z = (1 + j) × size.
  let [term, zeroth, first] = [complex(1), complex(1), complex(1)];
  for (let k = 1; k < 80; k++) {
    term = times(term, complex(0, (size * size) / (2 * k * k)));
    zeroth = plus(zeroth, term);
    first = plus(first, scaled(term, 1 / (k + 1)));
  }
  return dcResistance * over(zeroth, first).re;
}
