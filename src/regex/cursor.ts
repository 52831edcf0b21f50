/** What is wrong with a pattern, as the end of a sentence about it, and then the cure. */
export class RegexMistake extends Error {}

export function unsupported(feature: string, cure: string): RegexMistake {
  return new RegexMistake(`uses ${feature}, which Foyer does not support. ${cure}`);
}

/** A place in a pattern, with the flags that are in force there. */
export class Cursor {
  readonly #text: string;
  #index = 0;

  constructor(
    pattern: string,
    public flags: string,
  ) {
    this.#text = withoutQuotes(pattern);
  }

  hasFlag(flag: string): boolean {
    return this.flags.includes(flag);
  }

  sees(syntax: RegExp): boolean {
    return this.#match(syntax) !== undefined;
  }

  /** Moves past `syntax`, which must have the `y` flag, if that comes next. */
  take(syntax: RegExp): RegExpExecArray | undefined {
    const match = this.#match(syntax);
    if (match) this.#index += match[0].length;
    return match;
  }

  takeCharacter(): number | undefined {
    return this.take(/./suy)?.[0].codePointAt(0);
  }

  #match(syntax: RegExp): RegExpExecArray | undefined {
    if (this.hasFlag('x')) this.#index += this.#matchHere(/(?:[ \t-\r]|#.*)*/y)?.[0].length ?? 0;
    return this.#matchHere(syntax);
  }

  #matchHere(syntax: RegExp): RegExpExecArray | undefined {
    syntax.lastIndex = this.#index;
    return syntax.exec(this.#text) ?? undefined;
  }
}

/** Spells what stands between `\Q` and `\E` as escapes. */
function withoutQuotes(pattern: string): string {
  return pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (escape, quoted: string | undefined) => {
    if (quoted === undefined) return escape;
    return [...quoted]
      .map((character) => `\\x{${character.codePointAt(0)?.toString(16)}}`)
      .join('');
  });
}
