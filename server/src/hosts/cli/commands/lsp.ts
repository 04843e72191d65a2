import { createRequire } from 'node:module';
import { Option, type Command } from 'commander';

export function addLsp(program: Command): void {
  program
    .command('lsp')
    .summary('run the language server, for other editors')
    .description('Speaks the Language Server Protocol. An editor starts it; see docs/guides/editor.md.')
    .option('--stdio', 'use standard input and output, which is also the default')
    // Some editors add it, and the server's library reads it.
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .action(() => {
      // The server has a bundle of its own, which the other commands need not load. It looks in argv for its channel.
      process.argv.push('--stdio');
      createRequire(__filename)('./server.cjs');
    });
}
