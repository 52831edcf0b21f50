const dot = 0x2e;
const opening = 0x5b;
const closing = 0x5d;

/** Where the step that begins at `start` ends. In brackets, a dot is part of it. */
function endOfStep(name: string, start: number, isInBrackets: boolean): number {
  let end = start;
  for (; end < name.length; end++) {
    const code = name.charCodeAt(end);
    if (code === opening || code === closing || (code === dot && !isInBrackets)) break;
  }
  return end;
}

export function isFlatName(name: string): boolean {
  return endOfStep(name, 0, false) === name.length;
}

/** `a.b[0][]` has four steps, the last of them empty. A name of any other shape is one step. */
export function countSteps(name: string): number {
  let position = endOfStep(name, 0, false);
  if (position === 0) return 1;
  let count = 1;
  for (; position < name.length; count++) {
    const mark = name.charCodeAt(position++);
    const end = endOfStep(name, position, mark === opening);
    const isWhole = mark === opening ? name[end] === ']' : mark === dot && end > position;
    if (!isWhole) return 1;
    position = mark === opening ? end + 1 : end;
  }
  return count;
}

/** Reads the steps of a name one by one, so that those which nobody asks for cost nothing. */
export class Steps {
  #position = 0;

  constructor(
    protected readonly name: string,
    /** How many are still to be read. */
    public left = countSteps(name),
  ) {}

  next(): string {
    const { name } = this;
    const isFirst = this.#position === 0;
    if (--this.left === 0 && isFirst) return name;
    const isInBrackets = name.charCodeAt(this.#position) === opening;
    const start = isFirst ? 0 : this.#position + 1;
    const end = endOfStep(name, start, isInBrackets);
    this.#position = isInBrackets ? end + 1 : end;
    return name.slice(start, end);
  }

  rest(): string[] {
    const steps = [];
    while (this.left > 0) steps.push(this.next());
    return steps;
  }
}

export function stepsOf(name: string): string[] {
  return new Steps(name).rest();
}
