import { afterEach } from 'vitest';
import { startEditor, type Editor, type EditorOptions } from './client.js';

export const NETWORK = `source sub base=10 kV
line L1 sub -> mill r=1 ohm x=0 ohm rating=200 A
ltc T1 mill -> farm taps=-16..16 step=0.625 %
load D1 at farm p=900 kW q=0 kvar
`;
export const LIMIT = 'limit voltage 0.5..1.5 pu\n';

const started: Editor[] = [];
afterEach(async () => {
  for (const editor of started.splice(0)) await editor.stop();
});

/** An editor that is stopped when the test ends. */
export async function editorWith(options?: EditorOptions) {
  const editor = await startEditor(options);
  started.push(editor);
  return editor;
}
