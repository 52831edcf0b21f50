import { Service, Setting } from 'foyer-mvc';

@Service()
export class Notebook {
  #notes: readonly string[] = [];

  constructor(@Setting('maxNotes') private readonly maxNotes: number) {}

  /** Newest first. */
  all(): readonly string[] {
    return this.#notes;
  }

  add(note: string): void {
    this.#notes = [note, ...this.#notes].slice(0, this.maxNotes);
  }
}
