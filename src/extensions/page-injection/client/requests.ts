/* eslint-disable @typescript-eslint/no-unused-vars -- the other files of the script use them */

interface Reply {
  readonly data: unknown;
  /** Whether `value` is HTML that the server rendered. */
  readonly isMarkup: boolean;
}

class Failure extends Error {
  constructor(
    message: string,
    readonly status = 0,
    readonly errors?: Record<string, string[]>,
  ) {
    super(message);
  }
}

/** The page as it was served, wherever its scripts take the address later. */
const pageUrl = document.currentScript?.dataset.page ?? location.pathname + location.search;

/** Browsers let only a few small requests outlive their page. */
const longestKeptAlive = 4096;

function urlOf({ endpoint }: BoundPage, binding: string): string {
  const query = new URLSearchParams({ 'foyer-binding': binding, 'foyer-page': pageUrl });
  return `${location.origin}${endpoint}?${query}`;
}

/** Gives nothing if the method sent the browser elsewhere. */
async function post(url: string, fields: FormData): Promise<Reply | undefined> {
  const entries = [...fields].filter(([, value]) => typeof value === 'string' || value.name);
  const isText = entries.every((entry): entry is [string, string] => typeof entry[1] === 'string');
  const body = isText ? new URLSearchParams(entries) : fields;
  const keepalive = isText && String(body).length <= longestKeptAlive;
  const headers = { Accept: 'application/json' };
  const response = await send(url, {
    method: 'POST',
    redirect: 'manual',
    headers,
    body,
    keepalive,
  });
  if (!response.headers.has('Foyer-Reply')) throw await failureOf(response);

  const target = response.headers.get('Foyer-Location');
  if (target === null) return replyOf(response);
  location.assign(checkedUrl(target));
  return undefined;
}

/** Gives the answer as the reply's `value`. */
async function fetchFragment(url: string): Promise<Reply> {
  const headers = { 'Foyer-Fragment': '1' };
  const response = await send(url, { mode: 'same-origin', cache: 'no-store', headers });
  if (!response.ok) throw await failureOf(response);
  return { data: { value: await response.text() }, isMarkup: hasType(response, 'text/html') };
}

function send(url: string, options: RequestInit): Promise<Response> {
  return fetch(url, options).catch(() => {
    throw new Failure('The server could not be reached.');
  });
}

function hasType(response: Response, part: string): boolean {
  return response.headers.get('Content-Type')?.includes(part) ?? false;
}

async function replyOf(response: Response): Promise<Reply> {
  const data = hasType(response, 'json') ? await response.json() : { value: await response.text() };
  return { data, isMarkup: hasType(response, 'text/html') };
}

async function failureOf(response: Response): Promise<Failure> {
  // A redirect or a page in place of a reply is how a login form answers.
  const status = response.status < 400 ? 401 : response.status;
  if (status === 401) return new Failure('You are not logged in.', status);

  const problem: { detail?: string; title?: string; errors?: Failure['errors'] } | null =
    await response.json().catch(() => null);
  const message = Object.values(problem?.errors ?? {})
    .flat()
    .join(' ');
  const summary = problem?.detail ?? problem?.title ?? `The server answered ${status}.`;
  return new Failure(message || summary, status, problem?.errors);
}

function report(error: unknown, source: EventTarget, { loginUrl }: BoundPage): void {
  if (!(error instanceof Failure)) console.error(error);
  const { message, status, errors } = error instanceof Failure ? error : new Failure(String(error));
  const options = { bubbles: true, cancelable: true, detail: { status, message, errors } };
  const target = source instanceof Element && source.isConnected ? source : document;
  if (!target.dispatchEvent(new CustomEvent('foyer:error', options))) return;

  const alert = Object.assign(document.createElement('div'), { id: 'foyer-error', role: 'alert' });
  alert.style.cssText = `position: fixed; inset: auto 0 0; z-index: 2147483647; padding: 1em;
    display: flex; gap: 1em; background: #8b1a1a; color: #fff; font: 1rem system-ui, sans-serif`;
  alert.append(message);
  if (status === 401) {
    const link = { href: loginUrl ?? pageUrl, textContent: 'Log in', style: 'color: inherit' };
    alert.append(Object.assign(document.createElement('a'), link));
  }
  const close = { textContent: 'Close', style: 'margin-left: auto', onclick: () => alert.remove() };
  alert.append(Object.assign(document.createElement('button'), close));
  document.getElementById(alert.id)?.remove();
  (document.body ?? document.documentElement).append(alert);
}
