import { Tokenizer, TokenizerMode, type Token, type TokenHandler } from 'parse5';

/** Tags that leave the head open. Any other, `<template>` included, is where the new tags go. */
const emptyTags = new Set(['html', 'head', 'base', 'basefont', 'bgsound', 'link', 'meta']);
const textTags = new Map<string, Tokenizer['state']>([
  ['title', TokenizerMode.RCDATA],
  ['script', TokenizerMode.SCRIPT_DATA],
  ['style', TokenizerMode.RAWTEXT],
  ['noscript', TokenizerMode.RAWTEXT],
  ['noframes', TokenizerMode.RAWTEXT],
]);

/** Finds where a page's head ends, written or implied, and reads no further. */
export class HeadScanner implements TokenHandler {
  /** The head goes at least this far, and a tag can be put here. Final once `isDone`. */
  offset = 0;
  isDone = false;
  #inTextTag = false;
  readonly #tokenizer = new Tokenizer({ sourceCodeLocationInfo: true }, this);

  write(text: string): void {
    this.#tokenizer.write(text, false);
    if (!this.isDone) this.#tokenizer.flushCharacters();
  }

  onStartTag(tag: Token.TagToken): void {
    const mode = textTags.get(tag.tagName);
    if (mode !== undefined && !this.isDone) {
      this.#inTextTag = true;
      this.#tokenizer.state = mode;
    } else if (emptyTags.has(tag.tagName)) {
      this.#pass(tag);
    } else {
      this.#stopAt(tag.location?.startOffset);
    }
  }

  onEndTag(tag: Token.TagToken): void {
    if (this.#inTextTag) this.#pass(tag);
    else this.#stopAt(tag.location?.startOffset);
    this.#inTextTag = false;
  }

  onCharacter(): void {
    if (!this.#inTextTag) this.#stopAt(this.offset);
  }

  onNullCharacter(): void {
    this.onCharacter();
  }

  onComment(comment: Token.CommentToken): void {
    this.#pass(comment);
  }

  onDoctype(doctype: Token.DoctypeToken): void {
    this.#pass(doctype);
  }

  onWhitespaceCharacter(): void {}

  onEof(): void {}

  #pass({ location }: Token.Token): void {
    if (!this.isDone && location) this.offset = location.endOffset;
  }

  #stopAt(offset = this.offset): void {
    if (this.isDone) return;
    this.offset = offset;
    this.isDone = true;
    this.#tokenizer.pause();
  }
}
