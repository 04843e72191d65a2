import * as vscode from 'vscode';
import { LANGUAGE } from '../documents.js';

/** A whole study, so that Optimize works at once. */
const TEMPLATE = `feeder "New feeder"

// A bus exists once a source or a branch names it.
source sub base=12.47 kV voltage=1.0 pu

line L1 sub -> 1 r=1.2 ohm x=2.4 ohm
ltc  T1 1   -> 2 taps=-16..16 step=0.625 %
line L2 2   -> 3 r=1.5 ohm x=2.0 ohm

load      D2 at 2 p=900 kW  q=300 kvar
load      D3 at 3 p=1200 kW q=500 kvar
capacitor C3 at 3 q=600 kvar steps=2

limit voltage 0.95..1.05 pu
minimize losses
`;

export function registerNewFeeder(): vscode.Disposable {
  return vscode.commands.registerCommand('feeder.newFeeder', async () => {
    const document = await vscode.workspace.openTextDocument({ language: LANGUAGE, content: TEMPLATE });
    await vscode.window.showTextDocument(document);
  });
}
