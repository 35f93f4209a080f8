// Chooses the completions for a place in a template.
import type { Completion, CompletionResult } from '@codemirror/autocomplete';
import type { Syntax } from 'dtml';
import type { DataKey } from '../render/data.js';
import { scan, type Tag, type TagSyntax } from './scan.js';
import * as vocabulary from './vocabulary.js';

/** What the project offers to its templates. */
export interface Known {
  keys: DataKey[];
  /** The files' names without their extensions. */
  templates: string[];
}

const plain = (labels: string[], type: string, boost = 0): Completion[] =>
  labels.map((label) => ({ label, type, boost }));

const tagsOf = (syntax: TagSyntax) =>
  syntax === 'stml' ? vocabulary.STML_TAGS : vocabulary.DTML_TAGS;

/** Replaces the text that `word` matches at the end of `before`. Of equal labels the first wins. */
function offer(before: string, word: RegExp, options: Completion[]): CompletionResult {
  const typed = word.exec(before.slice(-100))?.[0] ?? '';
  const unique = new Map(options.toReversed().map((option) => [option.label, option]));
  return { from: before.length - typed.length, options: [...unique.values()].reverse() };
}

function keyOptions(keys: DataKey[]): Completion[] {
  return keys.map(({ name, parent, type }) => ({
    label: name,
    type: parent ? 'property' : 'variable',
    detail: parent ? `${type} in ${parent}` : type,
    boost: parent ? 1 : 2,
  }));
}

const projectNames = ({ keys, templates }: Known): Completion[] => [
  ...keyOptions(keys),
  ...templates.map((label) => ({ label, type: 'function', detail: 'template' })),
];

function loopNames({ keys }: Known): Completion[] {
  const inner = keys.filter((key) => key.parent).slice(0, 100);
  const derived = vocabulary.KEY_PREFIXES.flatMap((p) => inner.map(({ name }) => `${p}-${name}`));
  return [
    ...vocabulary.LOOP_NAMES.map(([label, detail], rank) => ({ label, detail, boost: -rank })),
    ...plain(derived, 'constant', -50),
  ];
}

/** The names of the blocks that are open after `tags`, outermost first. */
function openBlocks(tags: Tag[], syntax: TagSyntax): string[] {
  const open: string[] = [];
  for (const { name, isEnd } of tags) {
    if (isEnd && open.includes(name)) open.length = open.lastIndexOf(name);
    else if (!isEnd && tagsOf(syntax).get(name)?.isBlock) open.push(name);
  }
  return open;
}

function inExpression(before: string, known: Known, loop: Completion[]): CompletionResult | null {
  const builtins = plain(vocabulary.BUILTINS, 'function', -1);
  const tail = before.slice(-100);
  if (/\b_\['[\w-]*$/.test(tail))
    return offer(before, /[\w-]*$/, [...projectNames(known), ...loop]);
  if (/\b\d\w*$|['"]\w*$/.test(tail.replace(/(=|\s)"(?=\w*$)/, ' '))) return null;
  const owner = /(\w*)\.\w*$/.exec(tail)?.[1];
  if (owner === undefined) return offer(before, /\w*$/, [...projectNames(known), ...builtins]);
  // A script finds the data and the other files in these.
  if (owner === 'context' || owner === 'container') {
    return offer(before, /\w*$/, projectNames(known));
  }
  const members =
    owner === '_'
      ? [...plain(vocabulary.NAMESPACE_FUNCTIONS, 'function'), ...builtins]
      : keyOptions(known.keys.filter(({ parent }) => parent === owner));
  return offer(before, /\w*$/, members);
}

function tagNames(tag: Tag, syntax: TagSyntax, open: string[]): Completion[] {
  return [...tagsOf(syntax)]
    .filter(([, { isBlock }]) => isBlock || !tag.isEnd)
    .map(([label, { about }]) => {
      const isLikely = tag.isEnd ? label === open.at(-1) : /^(va[rl]|if|in|for)$/.test(label);
      return { label, detail: about, type: 'keyword', boost: isLikely ? 5 : 0 };
    });
}

function attributeNames(tag: Tag, syntax: TagSyntax, before: string): Completion[] {
  const written = tag.parts
    .filter(({ kind, to }) => kind === 'Key' && to < before.length)
    .map(({ from, to }) => before.slice(from, to));
  return (tagsOf(syntax).get(tag.name)?.attributes ?? [])
    .map((apply) => ({ label: apply.replace('=', ''), apply, type: 'type' }))
    .filter(({ label }) => !written.includes(label));
}

/** The completions at the end of `before`; `undefined` if that is outside every tag. */
export function complete(
  before: string,
  syntax: Syntax,
  known: Known,
): CompletionResult | null | undefined {
  if (syntax === 'script') return inExpression(before, known, []);
  // With one more letter the scanner says what kind of part is about to be typed.
  const tags = scan(`${before}x`, syntax);
  const tag = tags.pop();
  const part = tag?.parts.at(-1);
  if (!tag || !part || tag.isComplete || part.to <= before.length) return undefined;

  const open = openBlocks(tags, syntax);
  const loop = open.includes('in') ? loopNames(known) : [];
  const word = (options: Completion[]) => offer(before, /[\w-]*$/, options);
  const attributes = () => attributeNames(tag, syntax, before);
  switch (part.kind) {
    case 'Keyword':
      return offer(before, /[a-z]*$/, tagNames(tag, syntax, open));
    case 'Expression':
      return inExpression(before, known, loop);
    case 'Key':
      return word(attributes());
    case 'Name': {
      const options = [...projectNames(known), ...loop];
      // What follows `%(` may also be a tag, and nothing but a name fits in an entity.
      if (syntax === 'epfs' && tag.parts.length === 2) options.push(...tagNames(tag, syntax, open));
      else if (tag.name && !part.key) options.push(...attributes().filter(isExpr));
      return { ...word(options), from: part.from };
    }
    case 'Value':
      if (part.key === 'fmt' && tag.name !== 'date') {
        const formats = syntax === 'stml' ? vocabulary.STML_FORMATS : vocabulary.DTML_FORMATS;
        return word(plain(formats, 'enum'));
      }
      return syntax === 'stml' && !part.key ? word(attributes()) : null;
    default:
      return null;
  }
}

const isExpr = ({ label }: Completion) => label === 'expr';
