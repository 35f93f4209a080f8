// CodeMirror languages for templates: tags, with Python inside them and HTML around them.
import { htmlLanguage } from '@codemirror/lang-html';
import { pythonLanguage } from '@codemirror/lang-python';
import {
  defineLanguageFacet,
  indentService,
  Language,
  languageDataProp,
  syntaxTree,
} from '@codemirror/language';
import type { Extension, Range } from '@codemirror/state';
import { Decoration, EditorView } from '@codemirror/view';
import {
  type Input,
  NodeSet,
  NodeType,
  Parser,
  type PartialParse,
  parseMixed,
  Tree,
  type TreeFragment,
} from '@lezer/common';
import { styleTags, tags } from '@lezer/highlight';
import type { Syntax } from 'dtml';
import { scan, type TagSyntax } from './scan.js';

const NODES = 'None Template Text TemplateTag Mark Keyword Key Name Value Expression Comment';
const nodeNames = NODES.split(' ');
const languageData = defineLanguageFacet();

const nodeSet = new NodeSet(
  nodeNames.map((name, id) => NodeType.define({ id, name, top: name === 'Template' })),
).extend(
  languageDataProp.add({ Template: languageData }),
  styleTags({
    Mark: tags.processingInstruction,
    Keyword: tags.controlKeyword,
    Key: tags.modifier,
    Name: tags.variableName,
    Value: tags.string,
    Comment: tags.comment,
  }),
);

function buildTree(source: string, syntax: TagSyntax): Tree {
  // Four numbers a node, children before their parent; the last counts the numbers of them all.
  const buffer: number[] = [];
  const add = (name: string, from: number, to: number, children = 0) =>
    buffer.push(nodeNames.indexOf(name), from, to, 4 + children * 4);
  let at = 0;
  for (const tag of scan(source, syntax)) {
    if (tag.from > at) add('Text', at, tag.from);
    const parts = tag.parts.filter(({ from, to }) => to > from);
    for (const { kind, from, to } of parts) add(kind, from, to);
    add('TemplateTag', tag.from, tag.to, parts.length);
    at = tag.to;
  }
  if (source.length > at) add('Text', at, source.length);
  const topID = nodeNames.indexOf('Template');
  return Tree.build({ buffer, nodeSet, topID, length: source.length });
}

const nest = parseMixed(({ name, type }) => {
  if (name === 'Expression') return { parser: pythonLanguage.parser };
  if (!type.isTop) return null;
  return { parser: htmlLanguage.parser, overlay: (node) => node.name === 'Text' };
});

class TemplateParser extends Parser {
  constructor(readonly syntax: TagSyntax) {
    super();
  }

  createParse(
    input: Input,
    fragments: readonly TreeFragment[],
    ranges: readonly { from: number; to: number }[],
  ): PartialParse {
    const whole: PartialParse = {
      advance: () => buildTree(input.read(0, input.length), this.syntax),
      parsedPos: input.length,
      stopAt() {},
      stoppedAt: null,
    };
    return nest(whole, input, fragments, ranges);
  }
}

const tagMark = Decoration.mark({ class: 'cm-templateTag' });

/** Tints each tag, so that it stands out from the HTML. */
const tint = EditorView.outerDecorations.of(({ state, viewport }) => {
  const marks: Range<Decoration>[] = [];
  for (let node = syntaxTree(state).topNode.firstChild; node; node = node.nextSibling) {
    if (node.from > viewport.to) break;
    if (node.name === 'TemplateTag') marks.push(tagMark.range(node.from, node.to));
  }
  return Decoration.set(marks);
});

/** HTML's own rules would ignore the template's blocks, so a line starts under the one before. */
const keepIndent = indentService.of(() => null);

export function languageFor(syntax: Syntax): Extension {
  if (syntax === 'script') return pythonLanguage;
  return [new Language(languageData, new TemplateParser(syntax), [], syntax), tint, keepIndent];
}
