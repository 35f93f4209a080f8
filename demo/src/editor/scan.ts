// Finds the tags in a template and the parts of each, for highlighting and completion. Unlike the
// engine's parser it accepts anything, because most of what it sees is half typed.
import type { Syntax } from 'dtml';
import { DTML_TAGS } from './vocabulary.js';

export type TagSyntax = Exclude<Syntax, 'script'>;
export type Kind = 'Mark' | 'Keyword' | 'Key' | 'Name' | 'Value' | 'Expression' | 'Comment';

export interface Range {
  from: number;
  to: number;
}

export interface Part extends Range {
  kind: Kind;
  /** For a value, the attribute that it belongs to. */
  key?: string;
}

export interface Tag extends Range {
  /** Empty for an entity or a comment. */
  name: string;
  isEnd: boolean;
  /** Whether its closing `>`, or the like, is there. */
  isComplete: boolean;
  parts: Part[];
}

const OPENERS: Record<TagSyntax, RegExp> = {
  html: /<\/?dtml-|<!--#\s*(?:\/|end)?|&dtml(?:\.[\w.]*)?-/g,
  epfs: /%\((?=[\w/.-]|$)/g,
  stml: /<:(?:\*|\s*\/?)/g,
};

const CLOSERS = {
  element: />/y,
  comment: /-->/y,
  epfs: /\)(?:[[\]!]|\d*\.?\d*[a-zA-Z])?/y,
  stml: /:>/y,
};

const WORDS = {
  element: /[^\s="<>]+/y,
  comment: /(?:(?!-->)[^\s="<])+/y,
  epfs: /[^\s="<)]+/y,
  stml: /(?:(?!:>)[^\s="'`<])+/y,
};

/** In these tags every attribute is given a name, or in quotes an expression. */
const BINDING_TAGS = ['let', 'component', 'datacomp'];
const NAME_KEYS = ['name', 'start', 'end', 'date', 'branches', 'sort', 'mailhost'];

class Scanner {
  at = 0;
  parts: Part[] = [];

  constructor(
    readonly source: string,
    readonly syntax: TagSyntax,
  ) {}

  /** Moves past `pattern` if it is next, and notes it as a part if it has a `kind`. */
  take(pattern: RegExp, kind?: Kind, key?: string): string {
    pattern.lastIndex = this.at;
    const text = pattern.exec(this.source)?.[0] ?? '';
    if (text && kind) this.parts.push({ kind, key, from: this.at, to: this.at + text.length });
    this.at += text.length;
    return text;
  }

  tag(opener: string, from: number): Tag {
    this.at = from + opener.length;
    this.parts = [{ kind: opener === '<:*' ? 'Comment' : 'Mark', from, to: this.at }];
    let [name, end] = ['', ''];
    if (opener === '<:*') {
      this.take(/[\s\S]*?(?=\*:>|$)/y, 'Comment');
      end = this.take(/\*:>/y, 'Comment');
    } else if (opener[0] === '&') {
      this.take(/[\w.-]+/y, 'Name');
      end = this.take(/;/y, 'Mark');
    } else {
      const html = opener[1] === '!' ? 'comment' : 'element';
      const form = this.syntax === 'html' ? html : this.syntax;
      name = this.keyword();
      end = this.attributes(name, WORDS[form], CLOSERS[form]);
    }
    const isEnd = /\/|end/.test(opener) || end === ')]';
    return { from, to: this.at, name, isEnd, isComplete: end !== '', parts: this.parts };
  }

  keyword(): string {
    if (this.syntax !== 'epfs') return this.take(/[a-zA-Z#]+/y, 'Keyword');
    // `%(title)s` is a `var` without its keyword.
    const [, word = ''] =
      /^(\w+)(?:\s|\)[[\]!])/.exec(this.source.slice(this.at, this.at + 16)) ?? [];
    return DTML_TAGS.has(word) ? this.take(/\w+/y, 'Keyword') : 'var';
  }

  /** Reads up to the tag's end and gives that, or nothing if the tag is not closed. */
  attributes(tag: string, word: RegExp, closer: RegExp): string {
    const isStml = this.syntax === 'stml';
    for (let isFirst = true; ; isFirst = false) {
      this.take(/\s+/y);
      const end = this.take(closer, 'Mark');
      if (end) return end;
      const start = this.at;
      const key = this.take(/[\w-]+(?==)/y, 'Key');
      this.take(/=/y, 'Mark', key);
      const binds = BINDING_TAGS.includes(tag) && key !== 'cache';
      const isSubject = isFirst && !key;
      const isExpression = isSubject || binds || key.endsWith('expr') || key === 'date';
      if (this.quoted(isExpression && !isStml, key)) continue;
      const isName = !isStml && (isSubject || binds || NAME_KEYS.includes(key));
      this.take(word, isName ? 'Name' : key || isStml ? 'Value' : 'Key', key);
      if (this.at === start) return '';
    }
  }

  quoted(isExpression: boolean, key: string): boolean {
    const quote = this.take(this.syntax === 'stml' ? /["'`]/y : /"/y, 'Mark');
    if (!quote) return false;
    const close = this.source.indexOf(quote, this.at);
    const to = close < 0 ? this.source.length : close;
    const kind = isExpression || quote === '`' ? 'Expression' : 'Value';
    this.parts.push({ kind, key, from: this.at, to });
    this.at = to;
    this.take(/["'`]/y, 'Mark');
    return true;
  }
}

export function scan(source: string, syntax: TagSyntax): Tag[] {
  const scanner = new Scanner(source, syntax);
  const opener = OPENERS[syntax];
  const tags: Tag[] = [];
  for (;;) {
    opener.lastIndex = scanner.at;
    const found = opener.exec(source);
    if (!found) return tags;
    tags.push(scanner.tag(found[0], found.index));
  }
}
