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

/** `a.b[0][]` gives `a`, `b`, `0` and an empty step. A name of any other shape is one step. */
export function stepsOf(name: string): string[] {
  let position = endOfStep(name, 0, false);
  if (position === 0) return [name];
  const steps = [name.slice(0, position)];
  while (position < name.length) {
    const mark = name.charCodeAt(position++);
    const end = endOfStep(name, position, mark === opening);
    const isWhole = mark === opening ? name[end] === ']' : mark === dot && end > position;
    if (!isWhole) return [name];
    steps.push(name.slice(position, end));
    position = mark === opening ? end + 1 : end;
  }
  return steps;
}

export function isFlatName(name: string): boolean {
  return endOfStep(name, 0, false) === name.length;
}
