import * as vscode from 'vscode';

/** A notification turns [text](target) into a link, and a message may hold a user's names. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', '] (');
}

/** For a command that needs a feeder while none is open. `purpose` ends the sentence. */
export async function offerFeeder(purpose: string): Promise<void> {
  const commands = new Map([
    ['Open Example', 'feeder.openExample'],
    ['New Feeder', 'feeder.newFeeder'],
  ]);
  const picked = await vscode.window.showInformationMessage(
    `Open a .feeder file, or another tool's model, to ${purpose}.`,
    ...commands.keys(),
  );
  const command = picked && commands.get(picked);
  if (command) await vscode.commands.executeCommand(command);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
