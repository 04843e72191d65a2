import { shortened, signed } from '../ui/format.js';

/** The ways to label branches that stand side by side, from the fullest to the shortest. */
export function bankTexts(names: string[], taps: Record<string, number>): string[] {
  const positions = names.map((name) => (Object.hasOwn(taps, name) ? signed(taps[name]) : ''));
  const each = names.map((name, at) => [shortened(name, 14), positions[at]].filter(Boolean).join(': '));
  const bare = positions.filter(Boolean).join(' ');
  return [...new Set([each.join('\n'), bare, bare.replaceAll(' ', '\n')])].filter(Boolean);
}
