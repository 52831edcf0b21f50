export interface Limits {
  /** The bytes of a body after decompression, without uploaded files. Default: 1 MiB. */
  readonly body: number;
  /** The number of fields in a query or a form. Default: 10,000. */
  readonly fields: number;
  /** The levels of nesting in JSON or in a field's name. Default: 32. */
  readonly depth: number;
  /** The bytes of all the files in one request. Default: 100 MiB. */
  readonly upload: number;
  /** The number of files in one request. Default: 100. */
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
