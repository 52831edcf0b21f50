import { BoundedMap } from './bounded-map.js';
import { HeadScanner } from './head-scanner.js';

const longestRememberedHead = 8192;
const headEnd = '</head>';

/** Puts tags into pages that are strings. Most pages repeat a head, which is tokenized once. */
export class TextSplicer {
  readonly #offsets = new BoundedMap<string, number>(512);

  splice(page: string, tags: string): string {
    const offset = this.#offsetIn(page);
    return page.slice(0, offset) + tags + page.slice(offset);
  }

  #offsetIn(page: string): number {
    // Only a guess at how much the tokenizer needs: this `</head>` may be in a comment.
    const guess = page.indexOf(headEnd) + headEnd.length;
    const start = page.slice(0, Math.min(guess, longestRememberedHead));
    const known = this.#offsets.get(start);
    if (known !== undefined) return known;

    const markLength = page.startsWith('\uFEFF') ? 1 : 0;
    const scanner = new HeadScanner();
    scanner.write(start.slice(markLength));
    // A slice would keep the whole page alive, so the key is a copy.
    if (scanner.isDone) this.#offsets.set(structuredClone(start), markLength + scanner.offset);
    else scanner.write(page.slice(start.length));
    return markLength + scanner.offset;
  }
}
