export interface Limits {
  /** Bytes of a body after inflation, uploads apart. */
  readonly body: number;
  /** Fields of a query or a form. */
  readonly fields: number;
  /** Levels of nesting in JSON or in a field's name. */
  readonly depth: number;
  /** Bytes of all the files of one request. */
  readonly upload: number;
  /** Files in one request. */
  readonly files: number;
}

const mebibyte = 1024 * 1024;

export const defaultLimits: Limits = {
  body: mebibyte,
  fields: 10_000,
  depth: 32,
  upload: 100 * mebibyte,
  files: 100,
};
