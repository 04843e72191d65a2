// Tells a file's format from its content. Each sign is one that the other formats do not have.
import { decodeText, isWorkbook } from '../decode.js';
import type { FormatId } from './importer.js';

const SAMPLE_BYTES = 1 << 20;
const PANDAPOWER = /^\s*\{[^]*?(pandapowerNet|"bus\\?"\s{0,9}:)/;
const FEEDER =
  /^[ \t]*(source .{1,200}\bbase ?=|include +"|profile +\S{1,200} +(=|from\b)|(line|ltc|transformer) .{1,200}->)/m;
const OPENDSS = /^[ \t]*((new|edit)[ \t]+(object ?= ?)?["']?[a-z]\w{1,30}\.\S|(redirect|compile)[ \t]+\S)/im;
/** Where a matrix is given to a variable. */
export const MATRIX_START = /(?:^|[;,])[ \t]*([A-Za-z][\w.]{0,80})[ \t]*=[ \t]*(?:\.\.\.\s{1,99})?\[/m;
const BUS_MATRIX = /\bbus ?= ?\[(?:\s|%.{0,300}$){0,99}([^;\r\n\]%]{0,999})/m;
const CASE_COLUMNS = 13;

function sampleOf(bytes: Uint8Array): string {
  return decodeText(bytes.subarray(0, SAMPLE_BYTES));
}

function cellsOf(line: string): string[] {
  return line.split(/[\s,;|]+/).filter(Boolean);
}

function hasRowOfNumbers(text: string): boolean {
  return text
    .split(/[\r\n]+/)
    .some((line) => !line.includes('=') && cellsOf(line).filter((cell) => /^["(]?-?\.?\d/.test(cell)).length >= 2);
}

function hasCaseFields(text: string): boolean {
  if (/\bmpc ?(\.(bus|branch|baseMVA)\b|=)|^[ \t]*function ?\[ ?baseMVA/m.test(text)) return true;
  if (/\.baseMVA ?=/.test(text) && /\.gen ?=/.test(text)) return true;
  return /\bbaseMVA ?=/.test(text) && cellsOf(BUS_MATRIX.exec(text)?.[1] ?? '').length >= CASE_COLUMNS;
}

/** False for a MATLAB file that holds plain matrices, or only rows of numbers. */
export function isMatpowerCase(bytes: Uint8Array): boolean {
  const text = sampleOf(bytes);
  return hasCaseFields(text) || !(MATRIX_START.test(text) || hasRowOfNumbers(text));
}

export function kindOfContent(bytes: Uint8Array): FormatId | 'feeder' | undefined {
  if (isWorkbook(bytes)) return 'tables';
  const text = sampleOf(bytes);
  if (PANDAPOWER.test(text)) return 'pandapower';
  if (FEEDER.test(text)) return 'feeder';
  if (OPENDSS.test(text)) return 'opendss';
  if (hasCaseFields(text)) return 'matpower';
  return MATRIX_START.test(text) || hasRowOfNumbers(text) ? 'tables' : undefined;
}
