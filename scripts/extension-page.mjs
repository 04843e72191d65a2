// Writes the README as the extension's page in VS Code, where no relative path leads anywhere and nothing is left to install.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';

const RELATIVE_LINK = /(!?)\[([^\]]*)\]\((?!\w+:)([^)]+)\)/g;
const SET_UP = /^You need Node.*?```sh.*?```\n\n.*?(?=\n\n)/ms;
const FIRST_STEPS = `To begin, press F1 and run **Feeder: Open Example**, **Feeder: New Feeder** or **Feeder: Import**. For a tour, run
**Welcome: Open Walkthrough** and choose **Get Started with Feeder**.`;

function standalone(_link, isImage, text, path) {
  if (isImage) return `![${text}](data:image/png;base64,${readFileSync(path, 'base64')})`;
  return path.startsWith('docs/') ? `${text} (\`${path.split('#')[0]}\`)` : text;
}

const readme = readFileSync('README.md', 'utf8');
mkdirSync('out', { recursive: true });
writeFileSync('out/README.md', readme.replace(SET_UP, FIRST_STEPS).replace(RELATIVE_LINK, standalone));
