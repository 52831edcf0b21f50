type FieldValue = string | number | boolean | Date | undefined;

/** What a test client sends. Give at most one body: `form` (with `files`), `json` or `body`. */
export interface TestRequest {
  /** Request headers. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent as a browser sends a form; as multipart if there are `files`. */
  readonly form?: Readonly<Record<string, FieldValue | readonly FieldValue[]>>;
  /** Files to upload, by the name of their field. */
  readonly files?: Readonly<Record<string, File | readonly File[]>>;
  /** Sent as JSON, by a client that accepts JSON. */
  readonly json?: unknown;
  /** A body that is sent unchanged. */
  readonly body?: string | Uint8Array;
  /** The application sees a request over HTTPS. */
  readonly secure?: boolean;
  /** Follows redirects within the application. */
  readonly follow?: boolean;
}

interface Encoded {
  readonly headers: Record<string, string>;
  readonly body?: string | Uint8Array;
}

const browser = { accept: 'text/html,application/xhtml+xml,*/*;q=0.8' };

const options = ['headers', 'form', 'files', 'json', 'body', 'secure', 'follow'];

export async function encode(request: TestRequest): Promise<Encoded> {
  const { form, files, json, body } = request;
  for (const name of Object.keys(request).filter((key) => !options.includes(key))) {
    process.emitWarning(
      `A request has no option "${name}". Put data into json or form, and a query into the path.`,
    );
  }
  if (body !== undefined && typeof body !== 'string' && !ArrayBuffer.isView(body)) {
    throw new TypeError('body takes a string or bytes. For an object, use json or form.');
  }
  if ([form ?? files, json, body].filter((part) => part !== undefined).length > 1) {
    throw new TypeError('A request has one body: give form (with files), json or body.');
  }
  if (json !== undefined) {
    const headers = { accept: 'application/json', 'content-type': 'application/json' };
    return { headers, body: JSON.stringify(json) };
  }
  if (!form && !files) return { headers: browser, body };

  const encoded = new Response(files ? multipartOf(request) : fieldsOf(form));
  return {
    headers: { ...browser, ...Object.fromEntries(encoded.headers) },
    body: new Uint8Array(await encoded.arrayBuffer()),
  };
}

export function fieldsOf(form: TestRequest['form']): URLSearchParams {
  const fields = new URLSearchParams();
  for (const [name, value] of eachValue<unknown>(form)) {
    if (value === undefined) continue;
    if (value?.constructor === Object) {
      throw new TypeError(
        `A form has no objects. Name the fields of "${name}" as "${name}.field", or use json.`,
      );
    }
    fields.append(name, value instanceof Date ? value.toISOString() : String(value ?? ''));
  }
  return fields;
}

function multipartOf({ form, files }: TestRequest): FormData {
  const parts = new FormData();
  for (const [name, value] of fieldsOf(form)) parts.append(name, value);
  for (const [name, file] of eachValue(files)) {
    if (ArrayBuffer.isView(file)) {
      throw new TypeError(`Give "${name}" as a file: new File([bytes], 'name.png').`);
    }
    parts.append(name, file);
  }
  return parts;
}

function eachValue<T>(fields: Readonly<Record<string, T | readonly T[]>> = {}): [string, T][] {
  return Object.entries(fields).flatMap(([name, values]) =>
    ([values].flat() as T[]).map((value): [string, T] => [name, value]),
  );
}
