const MEMORY = 6;
/** A past step is dropped if less than this share of its square is new beside the later ones. */
const INDEPENDENCE = 1e-10;

/** Anderson acceleration of x ← g(x): the next x mixes the latest images so that their residuals cancel. */
export class Anderson {
  /** The changes of the residual and of the image from one step to the next, in a ring. */
  private readonly residualSteps: Float64Array[];
  private readonly imageSteps: Float64Array[];
  private readonly residual: Float64Array;
  private readonly lastImage: Float64Array;
  private readonly products = new Float64Array(MEMORY * MEMORY);
  private readonly system = new Float64Array(MEMORY * (MEMORY + 1));
  private steps = -1;

  constructor(size: number) {
    const ring = (): Float64Array[] => Array.from({ length: MEMORY }, () => new Float64Array(size));
    this.residualSteps = ring();
    this.imageSteps = ring();
    this.residual = new Float64Array(size);
    this.lastImage = new Float64Array(size);
  }

  restart(): void {
    this.steps = -1;
  }

  /** Replaces x, whose image is given, with the next to try. */
  advance(x: Float64Array, image: Float64Array): void {
    const { residual, lastImage, system } = this;
    const newest = Math.max(0, this.steps++) % MEMORY;
    const residualStep = this.residualSteps[newest];
    const imageStep = this.imageSteps[newest];
    for (let i = 0; i < x.length; i++) {
      const next = image[i] - x[i];
      residualStep[i] = next - residual[i];
      residual[i] = next;
      imageStep[i] = image[i] - lastImage[i];
    }
    lastImage.set(image);
    x.set(image);
    const count = this.fit(newest, Math.min(this.steps, MEMORY));
    for (let k = 0; k < count; k++) {
      const weight = system[k * (MEMORY + 1) + MEMORY];
      const step = this.imageSteps[slot(newest, k)];
      for (let i = 0; i < x.length; i++) x[i] -= weight * step[i];
    }
  }

  /** Least squares by the normal equations, newest step first. Returns how many steps it used. */
  private fit(newest: number, count: number): number {
    const { products, system, residual } = this;
    const width = MEMORY + 1;
    const latest = this.residualSteps[newest];
    for (let k = 0; k < count; k++) {
      const s = slot(newest, k);
      const step = this.residualSteps[s];
      let withLatest = 0;
      let withResidual = 0;
      for (let i = 0; i < step.length; i++) {
        withLatest += step[i] * latest[i];
        withResidual += step[i] * residual[i];
      }
      products[s * MEMORY + newest] = products[newest * MEMORY + s] = withLatest;
      system[k * width + MEMORY] = withResidual;
    }
    for (let k = 0; k < count; k++) {
      for (let j = 0; j < count; j++) system[k * width + j] = products[slot(newest, k) * MEMORY + slot(newest, j)];
    }
    for (let k = 0; k < count; k++) {
      const pivot = system[k * width + k];
      if (!(pivot > INDEPENDENCE * products[slot(newest, k) * (MEMORY + 1)])) return k;
      for (let j = k; j < width; j++) system[k * width + j] /= pivot;
      for (let i = 0; i < count; i++) {
        const factor = system[i * width + k];
        if (i !== k) for (let j = k; j < width; j++) system[i * width + j] -= factor * system[k * width + j];
      }
    }
    return count;
  }
}

function slot(newest: number, age: number): number {
  return (newest - age + MEMORY) % MEMORY;
}
