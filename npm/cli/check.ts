// `dtml check`: every syntax error of every template.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Environment } from 'dtml';
import { checkFile, formatProblem } from '../files/check.js';
import { isTemplate } from '../files/paths.js';
import { scanDirectory } from '../node/directory.js';
import { defineCommand, ENGINE_OPTIONS, engineOptions, SYNTAX_OPTION } from './command.js';
import { attempt, readBytes } from './io.js';

function templatesAt(path: string): string[] {
  if (!attempt('read', path, () => statSync(path)).isDirectory()) return [path];
  const files = scanDirectory(path).files.map((file) => join(path, file.path));
  const templates = files.filter((file) => isTemplate(file, () => readBytes(file)));
  // Passing with nothing checked would hide a mistyped folder.
  if (templates.length === 0) throw new Error(`there are no templates in ${path}`);
  return templates;
}

const count = (number: number, noun: string) => `${number} ${noun}${number === 1 ? '' : 's'}`;

export const check = defineCommand({
  operands: 'PATH...',
  summary: 'Report every syntax error in templates, or in folders of them',
  options: {
    json: { help: 'print the errors as a JSON array' },
    ...SYNTAX_OPTION,
    ...ENGINE_OPTIONS,
  },
  run(paths, values) {
    const environment = new Environment(engineOptions(values));
    const files = [...new Set(paths.flatMap(templatesAt))];
    const problems = files.flatMap((file) => checkFile(environment, file, readBytes(file), values));
    if (values.json) {
      console.log(JSON.stringify(problems, null, 2));
    } else {
      for (const problem of problems) console.log(`${formatProblem(problem)}\n`);
      console.log(`${count(problems.length, 'error')} in ${count(files.length, 'template')}`);
    }
    return problems.length > 0 ? 1 : 0;
  },
});
