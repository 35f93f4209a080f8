// A template's own text, which a play joins ahead of time where one piece follows another.

const LONGEST_JOINED = 128;

export class Literal {
  // The first two literals that have come just before this one, and each joined with it.
  #first: Literal | undefined = undefined;
  #afterFirst: Literal = this;
  #second: Literal | undefined = undefined;
  #afterSecond: Literal = this;

  constructor(readonly text: string) {}

  /** This text after another. A page of fewer pieces is quicker to put together. */
  after(before: Literal): Literal {
    if (before === NO_TEXT) return this;
    if (this === NO_TEXT) return before;
    if (before === this.#first) return this.#afterFirst;
    return before === this.#second ? this.#afterSecond : this.#join(before);
  }

  #join(before: Literal): Literal {
    if (this.#second || before.text.length + this.text.length > LONGEST_JOINED) {
      return new Literal(before.text + this.text);
    }
    const both = new Literal([before.text, this.text].join(''));
    if (this.#first) [this.#second, this.#afterSecond] = [before, both];
    else [this.#first, this.#afterFirst] = [before, both];
    return both;
  }
}

export const NO_TEXT = new Literal('');
