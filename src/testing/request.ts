type FieldValue = string | number | boolean;

export interface TestRequest {
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent as a browser sends a form; as multipart if there are `files`. */
  readonly form?: Readonly<Record<string, FieldValue | readonly FieldValue[]>>;
  readonly files?: Readonly<Record<string, File | readonly File[]>>;
  /** Sent as JSON, by a client that accepts JSON. */
  readonly json?: unknown;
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

export async function encode({ form, files, json, body }: TestRequest): Promise<Encoded> {
  if ([form ?? files, json, body].filter((part) => part !== undefined).length > 1) {
    throw new TypeError('A request has one body: give form (with files), json or body.');
  }
  if (json !== undefined) {
    const headers = { accept: 'application/json', 'content-type': 'application/json' };
    return { headers, body: JSON.stringify(json) };
  }
  if (!form && !files) return { headers: browser, body };

  const fields = files ? new FormData() : new URLSearchParams();
  for (const [name, value] of eachValue(form)) fields.append(name, String(value));
  for (const [name, file] of eachValue(files)) (fields as FormData).append(name, file);
  const encoded = new Response(fields);
  return {
    headers: { ...browser, ...Object.fromEntries(encoded.headers) },
    body: new Uint8Array(await encoded.arrayBuffer()),
  };
}

function eachValue<T>(fields: Readonly<Record<string, T | readonly T[]>> = {}): [string, T][] {
  return Object.entries(fields).flatMap(([name, values]) =>
    ([values].flat() as T[]).map((value): [string, T] => [name, value]),
  );
}
