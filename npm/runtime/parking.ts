// Bounds the memory of stopped renders. Nobody says when a stream is dropped unread or a promise
// will never settle, and finalizers may never run, so the longest stopped are given up instead.
import { TemplateError } from '../error.js';
import type { Engine } from './instance.js';
import { type Render, release } from './render.js';

/** A stopped render's fixed cost in the module. */
const OVERHEAD = 4096;

/** Holds no reference to the render, so that its data can be collected. */
interface Ticket {
  engine: Engine;
  id: number;
  weight: number;
}

class Lot {
  readonly #tickets = new Set<Ticket>();
  #weight = 0;

  constructor(readonly capacity: number) {}

  add(ticket: Ticket): void {
    this.#weight += ticket.weight;
    if (this.#weight > this.capacity) {
      for (const oldest of this.#tickets) {
        if (this.#weight <= this.capacity * 0.9) break;
        this.remove(oldest);
        release(oldest.engine, oldest.id);
      }
    }
    this.#tickets.add(ticket);
  }

  /** Whether the ticket was still there. */
  remove(ticket: Ticket): boolean {
    if (!this.#tickets.delete(ticket)) return false;
    this.#weight -= ticket.weight;
    return true;
  }
}

const unread = new Lot(32 << 20);
const waiting = new Lot(256 << 20);

/** Notes that a render has stopped. The result is called before it goes on, or is closed. */
export function park(render: Render, isUnread: boolean): () => void {
  const { engine, id } = render;
  const lot = isUnread ? unread : waiting;
  const ticket = { engine, id, weight: OVERHEAD + (engine.broken ? 0 : engine.exports.weight(id)) };
  lot.add(ticket);
  return () => {
    if (lot.remove(ticket)) return;
    render.id = -1;
    const what = isUnread ? 'streams were left unread' : 'renders were waiting';
    throw new TemplateError('LimitError', `too many ${what}, and this one was the oldest`);
  };
}
