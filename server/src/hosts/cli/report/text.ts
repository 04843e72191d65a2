// Control characters, line separators and the marks that reorder text.
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const ASCII = /^[ -~]*$/;
const NO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
const DOUBLE_WIDTH = /[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/u;

/** A smaller figure is shown as 0. */
const NOISE = 1e-6;

const STYLES = { bold: 1, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Style = keyof typeof STYLES;

/** Users' text with whatever a terminal would act on spelled out. The spelling is also valid inside a JSON string. */
export function harmless(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The columns that text takes on a terminal. */
export function widthOf(text: string): number {
  if (ASCII.test(text)) return text.length;
  let width = 0;
  for (const character of text) width += NO_WIDTH.test(character) ? 0 : DOUBLE_WIDTH.test(character) ? 2 : 1;
  return width;
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

export function styled(stream: NodeJS.WriteStream, style: Style, text: string): string {
  return stream.isTTY && stream.hasColors() ? `\u001b[${STYLES[style]}m${text}\u001b[0m` : text;
}

/** With commas between the thousands, and never "-0.00". Intl would add to the start-up time. */
export function decimal(value: number, digits = 0): string {
  const [whole, fraction] = value
    .toFixed(digits)
    .replace(/^-(?=[0.]*$)/, '')
    .split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

/** Two decimals, or as many more as a small figure needs to show three digits. */
export function amount(value: number): string {
  return decimal(value, decimalsFor(value));
}

function decimalsFor(value: number): number {
  const size = Math.abs(value);
  return size >= 1 || size < NOISE ? 2 : 2 - Math.floor(Math.log10(size));
}

/** Rounded up, a lower bound would claim more than was proven. */
export function boundText(bound: number): string {
  if (Math.abs(bound) < NOISE) return amount(0);
  const digits = decimalsFor(bound);
  return decimal(Math.floor(scaled(bound, digits)) / 10 ** digits, digits);
}

/** Rounded up to three digits, for the same reason. */
export function gapText(gap: number): string {
  if (gap < 1e-8) return percent(0);
  const digits = 2 - Math.floor(Math.log10(gap));
  return percent(Math.ceil(scaled(gap, digits)) / 10 ** digits);
}

/** Without the error of the product, by which 1.15 would become 114.999…. */
function scaled(value: number, digits: number): number {
  return Number((value * 10 ** digits).toPrecision(15));
}

export function percent(fraction: number): string {
  return `${Number((100 * fraction).toPrecision(3))} %`;
}

export function counted(count: number, noun: string): string {
  return `${decimal(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function someOf(names: readonly string[], most = 10): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${decimal(names.length - most)} more` : '');
}

/** The blocks that have any lines, with an empty line between them. */
export function paragraphs(blocks: readonly string[][]): string[] {
  return blocks.filter((block) => block.length > 0).flatMap((block, index) => (index ? ['', ...block] : block));
}
