// Two values in one cell, as papers, MATLAB and Python write them: 2+j4, 2 + 4i, (2+4j), 2+1i*4 or complex(2,4).

const DIGITS = String.raw`[\d.,]+(?:e[-+]?\d+)?`;
const IMAGINARY = String.raw`(?:(?:1?[ij]\*|[ij])(${DIGITS})|(${DIGITS})\*?[ij]|(${DIGITS})\*1[ij])`;
const SUM = new RegExp(String.raw`^(?:([-+]?${DIGITS})(?=[-+]))?(\+-|[-+]?)${IMAGINARY}$`, 'i');
const CALL = /^complex\(([^,]+),([^,]+)\)$/i;
const LONGEST = 100;

/** The real and the imaginary part, as text. Undefined unless the cell has an imaginary part. */
export function partsOf(cell: string): [real: string, imaginary: string] | undefined {
  if (cell.length > LONGEST) return undefined;
  const text = cell.replace(/\s/g, '').replace(/[−–]/g, '-');
  const call = CALL.exec(text);
  if (call) return [call[1], call[2]];
  const sum = SUM.exec(text.replace(/^[([](.*)[)\]]$/, '$1'));
  if (!sum) return undefined;
  const [, real = '0', sign, ...forms] = sum;
  return [real, (sign.endsWith('-') ? '-' : '') + forms.find(Boolean)];
}
