import type { Failure } from '../http/failure.js';
import { escapeMarkup } from './escape.js';

const style = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
body { margin: 0; padding: 10vh 1.5rem; }
main { max-width: 60rem; margin: auto; overflow-wrap: anywhere; }
h1 { margin: 0 0 .5rem; font-size: 1.75rem; line-height: 1.2; }
h2 { margin: 2rem 0 .5rem; font-size: 1rem; }
.status { margin: 0; opacity: .6; font-weight: 600; }
pre { margin: 0; padding: 1rem; border-radius: .5rem; background: #8881; overflow-x: auto; font-size: .85rem; }
mark { background: #e5484d33; color: inherit; }`;

/** A page of Foyer's own. `content` is HTML. */
export function plainPage(status: number, title: string, content: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${status} ${escapeMarkup(title)}</title>
<style>${style}</style>
</head>
<body><main><p class="status">${status}</p><h1>${escapeMarkup(title)}</h1>${content}</main></body>
</html>
`;
}

/** What a browser gets where the application has no error view. */
export function builtInErrorPage(failure: Failure): string {
  const { status, title, message, errors = {} } = failure;
  const items = Object.entries(errors).map(
    ([field, messages]) => `<li>${escapeMarkup(`${field}: ${messages.join(', ')}`)}</li>`,
  );
  const list = items.length > 0 ? `<ul>${items.join('')}</ul>` : '';
  const detail = message === title ? '' : `<p>${escapeMarkup(message)}</p>`;
  return plainPage(status, title, detail + list + requestIdLine(failure));
}

export function requestIdLine({ requestId }: Failure): string {
  return requestId ? `<p>Request id: <code>${escapeMarkup(requestId)}</code></p>` : '';
}
