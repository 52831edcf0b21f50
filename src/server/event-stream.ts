import { setMaxListeners } from 'node:events';
import { Readable } from 'node:stream';
import { jsonOf } from '../http/json.js';

/** Shorter than the time for which proxies put up with a silent connection. */
const heartbeatMs = 15_000;
const eventKeys = ['data', 'event', 'id', 'retry'];

/** The source's values as `text/event-stream`, until it ends or `closing` is aborted. */
export function eventStream(source: AsyncIterable<unknown>, closing: AbortSignal): Readable {
  const iterator = source[Symbol.asyncIterator]();
  let waiting = false;
  let ended = false;

  const stream = new Readable({
    read() {
      // A heartbeat makes the stream ask again while the source has yet to answer.
      if (!waiting) pull().catch((error: Error) => ended || stream.destroy(error));
    },
    destroy(error, callback) {
      endSource();
      callback(error);
    },
  });
  const heartbeat = setInterval(() => stream.push(':\n\n'), heartbeatMs).unref();

  async function pull(): Promise<void> {
    waiting = true;
    const { done, value } = await iterator.next();
    waiting = false;
    if (done) finish();
    else if (!ended) stream.push(formatEvent(value));
  }

  function finish(): void {
    if (!ended) stream.push(null);
    endSource();
  }

  function endSource(): void {
    if (ended) return;
    ended = true;
    clearInterval(heartbeat);
    closing.removeEventListener('abort', finish);
    if (source instanceof Readable) source.destroy();
    // Nothing waits for this: a generator in the middle of an await returns only after it.
    (async () => iterator.return?.())().catch((error: unknown) =>
      process.emitWarning(String(error)),
    );
  }

  setMaxListeners(0, closing);
  if (closing.aborted) finish();
  else closing.addEventListener('abort', finish);
  return stream;
}

function formatEvent(value: unknown): string {
  const { data, ...fields } = isEvent(value) ? value : { data: value };
  const lines = Object.entries(fields)
    .filter(([, field]) => field !== undefined && field !== null)
    .map(([name, field]) => `${name}: ${String(field).replace(/[\r\n\0]/g, ' ')}\n`);
  const text = typeof data === 'string' ? data : (jsonOf(data) ?? '');
  return `${lines.join('')}data: ${text.replace(/\r\n?|\n/g, '\ndata: ')}\n\n`;
}

/** An object with any other key is itself the data, so that none of it is lost. */
function isEvent(value: unknown): value is { data: unknown } {
  if (typeof value !== 'object' || value === null || !('data' in value)) return false;
  return Object.keys(value).every((key) => eventKeys.includes(key));
}
