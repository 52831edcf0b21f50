/** Where in a form an object or a list is. It is spelled out only if something there is wrong. */
export class Path {
  static readonly root = new Path(undefined, '');
  #prefix: string | undefined;

  private constructor(
    private readonly parent: Path | undefined,
    private readonly key: string | number,
  ) {}

  into(key: string | number): Path {
    return new Path(this, key);
  }

  /** The dotted name of a member, such as `lines.0.quantity`. */
  of(name: string | number): string {
    this.#prefix ??= this.parent ? `${this.parent.of(this.key)}.` : '';
    return this.#prefix + name;
  }
}
