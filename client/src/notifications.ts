/** A notification turns [text](target) into a link, and a message may hold a user's names. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', '] (');
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
