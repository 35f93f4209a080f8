// Reads and writes as much of WebAssembly's binary format as the build's own passes need.

export const [TYPES, IMPORTS, FUNCTIONS, CODE] = [1, 2, 3, 10];

export function leb(number) {
  return number < 128 ? [number] : [(number & 127) | 128, ...leb(number >> 7)];
}

export const sized = (bytes) => Buffer.concat([Buffer.from(leb(bytes.length)), Buffer.from(bytes)]);

export class Reader {
  at = 0;

  constructor(bytes) {
    this.bytes = bytes;
  }

  get isDone() {
    return this.at >= this.bytes.length;
  }

  byte() {
    return this.bytes[this.at++];
  }

  number() {
    const byte = this.byte();
    return byte < 128 ? byte : (byte & 127) + this.number() * 128;
  }

  /** Bytes that follow their count. */
  sized() {
    const length = this.number();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  /** Items that follow their count. */
  list(item) {
    return Array.from({ length: this.number() }, () => item(this));
  }
}

/** The id and the content of each section. */
export function sectionsOf(module) {
  const reader = new Reader(module.subarray(8));
  const sections = [];
  while (!reader.isDone) sections.push([reader.byte(), reader.sized()]);
  return sections;
}

export const section = (id, content) => Buffer.concat([Buffer.from([id]), sized(content)]);
