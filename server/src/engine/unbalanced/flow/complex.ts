// Complex numbers for setting a circuit up. The power flow itself works on typed arrays.
export interface Complex {
  re: number;
  im: number;
}

export function complex(re: number, im = 0): Complex {
  return { re, im };
}

export function plus(a: Complex, b: Complex): Complex {
  return complex(a.re + b.re, a.im + b.im);
}

export function minus(a: Complex, b: Complex): Complex {
  return complex(a.re - b.re, a.im - b.im);
}

export function times(a: Complex, b: Complex): Complex {
  return complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

export function scaled(a: Complex, factor: number): Complex {
  return complex(a.re * factor, a.im * factor);
}

export function over(a: Complex, b: Complex): Complex {
  return scaled(times(a, complex(b.re, -b.im)), 1 / (b.re * b.re + b.im * b.im));
}
