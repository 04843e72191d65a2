// How messages name words, lists and numbers.

/** Users' text in a message: short, and without control characters. */
export function quote(text: string): string {
  const short = text.length > 80 ? `${text.slice(0, 79)}…` : text;
  return `'${short.replace(/\p{Cc}/gu, '\ufffd')}'`;
}

export function listOf(items: readonly string[], conjunction = 'and', most = 20): string {
  if (items.length > most) return `${items.slice(0, most).join(', ')} ${conjunction} ${items.length - most} more`;
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

export function figure(value: number): string {
  return String(Number(value.toPrecision(6)));
}
