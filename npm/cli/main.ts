#!/usr/bin/env node
// The `dtml` command: picks a subcommand, and turns its failure into a message and a status.
import { readFileSync } from 'node:fs';
import { check } from './check.js';
import { columns, helpFor, parseCommandLine, UsageError } from './command.js';
import { PlacedError } from './data.js';
import { pack } from './pack.js';
import { render } from './render.js';
import { serve } from './serve.js';

const COMMANDS = new Map(Object.entries({ render, check, serve, pack }));

function overview(): string {
  const commands = columns(
    [...COMMANDS].map(([name, { operands, summary }]) => [`${name} ${operands}`, summary]),
  );
  const options = columns([
    ['-h, --help', "Show this, or after a command that command's options"],
    ['-v, --version', 'Show the version'],
  ]);
  return `Usage: dtml COMMAND [options]\n\nCommands:\n${commands}\nOptions:\n${options}`;
}

function print(text: string): number {
  process.stdout.write(text);
  return 0;
}

async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined) throw new UsageError(`a command is missing\n\n${overview()}`);
  if (['-v', '--version'].includes(name)) {
    const { version } = JSON.parse(
      readFileSync(new URL('../package.json', import.meta.url), 'utf8'),
    );
    return print(`${version}\n`);
  }
  if (['-h', '--help', 'help'].includes(name)) {
    return args.length > 0 ? main([args[0], '--help']) : print(overview());
  }
  const command = COMMANDS.get(name);
  if (!command) throw new UsageError(`unknown command '${name}'`);
  const line = parseCommandLine(command, args);
  return line ? command.run(line.operands, line.values) : print(helpFor(name, command));
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit();
  console.error(`dtml: cannot write the output: ${error.message}`);
  process.exit(1);
});

const args = process.argv.slice(2);
try {
  process.exitCode = await main(args);
} catch (error) {
  const { message } = error as Error;
  console.error(error instanceof PlacedError ? message : `dtml: ${message}`);
  if (error instanceof UsageError && args.length > 0) {
    console.error(`See 'dtml ${COMMANDS.has(args[0]) ? `${args[0]} ` : ''}--help'.`);
  }
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
