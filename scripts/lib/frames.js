// Gives every function's frame pointer the same local, so that gzip finds its uses repeated from one
// function to the next. Only numbers of locals change, so the code does just what it did.
import { CODE, FUNCTIONS, leb, Reader, section, sectionsOf, sized, TYPES } from './binary.js';

/** Few functions have more parameters than this. */
const FRAME = 5;
const I32 = 0x7f;
const [LOCAL_GET, LOCAL_TEE, GLOBAL_GET, I32_CONST, I32_SUB] = [0x20, 0x22, 0x23, 0x41, 0x6b];

/** Reads past an instruction's immediates. False for an instruction that this does not know. */
function skipImmediates(reader, opcode) {
  const skip = (count) => Array.from({ length: count }, () => reader.number());
  const within = (first, last) => opcode >= first && opcode <= last;
  if (within(0x02, 0x04) || within(0x0c, 0x0d) || opcode === 0x10) skip(1);
  else if (within(0x20, 0x24) || within(0x3f, 0x42)) skip(1);
  else if (opcode === 0x11 || within(0x28, 0x3e)) skip(2);
  else if (opcode === 0x0e) skip(reader.number() + 1);
  else if (within(0x43, 0x44)) reader.at += opcode === 0x43 ? 4 : 8;
  else if (opcode === 0xfc) {
    // Saturating conversions, then `memory.copy` and `memory.fill`.
    const kind = reader.number();
    if (kind === 10 || kind === 11) skip(12 - kind);
    else return kind < 8;
  } else return [0x00, 0x01, 0x05, 0x0b, 0x0f, 0x1a, 0x1b].includes(opcode) || within(0x45, 0xc4);
  return true;
}

/** Each instruction's bytes, unless one is not known. */
function instructionsOf(reader) {
  const instructions = [];
  while (!reader.isDone) {
    const start = reader.at;
    if (!skipImmediates(reader, reader.byte())) return undefined;
    instructions.push(reader.bytes.subarray(start, reader.at));
  }
  return instructions;
}

const localOf = (bytes) =>
  bytes[0] >= LOCAL_GET && bytes[0] <= LOCAL_TEE ? new Reader(bytes.subarray(1)).number() : -1;

function declare(types) {
  const groups = [];
  for (const type of types) {
    if (groups.at(-1)?.[1] === type) groups.at(-1)[0]++;
    else groups.push([1, type]);
  }
  return [...leb(groups.length), ...groups.flatMap(([count, type]) => [...leb(count), type])];
}

/** The body with the frame pointer in `FRAME`, and the other locals after it in their order. */
function renumber(body, parameters) {
  const reader = new Reader(body);
  const types = reader.list(() => Array(reader.number()).fill(reader.byte())).flat();
  const code = instructionsOf(reader);
  const prologue = [GLOBAL_GET, I32_CONST, I32_SUB, LOCAL_TEE];
  const start =
    code?.findIndex((_, at) => prologue.every((op, n) => code[at + n]?.[0] === op)) ?? -1;
  const frame = start < 0 ? -1 : localOf(code[start + 3]);
  if (frame < parameters || parameters > FRAME) return body;

  const place = (local) => {
    if (local < parameters) return local;
    return local === frame ? FRAME : FRAME + local - parameters + Number(local < frame);
  };
  const others = types.filter((_, index) => parameters + index !== frame);
  const declared = declare([...Array(FRAME + 1 - parameters).fill(I32), ...others]);
  const moved = code.map((bytes) =>
    localOf(bytes) < 0 ? bytes : Buffer.from([bytes[0], ...leb(place(localOf(bytes)))]),
  );
  return Buffer.concat([Buffer.from(declared), ...moved]);
}

export function alignFrames(module) {
  const sections = sectionsOf(module);
  const read = (wanted, item) => new Reader(sections.find(([id]) => id === wanted)[1]).list(item);
  const signatures = read(TYPES, (reader) => [reader.byte(), reader.sized(), reader.sized()]);
  const parameters = read(FUNCTIONS, (reader) => signatures[reader.number()][1].length);
  const bodies = read(CODE, (reader) => reader.sized());
  const code = Buffer.concat([
    Buffer.from(leb(bodies.length)),
    ...bodies.map((body, index) => sized(renumber(body, parameters[index]))),
  ]);
  const rewritten = sections.map(([id, content]) => section(id, id === CODE ? code : content));
  return Buffer.concat([module.subarray(0, 8), ...rewritten]);
}
