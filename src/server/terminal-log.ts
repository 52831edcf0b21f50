import { styleText } from 'node:util';

interface Entry {
  readonly level: number;
  readonly time: number;
  readonly msg?: unknown;
  readonly err?: { readonly stack?: unknown };
  readonly [field: string]: unknown;
}

const labels = new Map<number, readonly [name: string, colour: Parameters<typeof styleText>[0]]>([
  [10, ['TRACE', 'gray']],
  [20, ['DEBUG', 'blue']],
  [30, ['INFO', 'green']],
  [40, ['WARN', 'yellow']],
  [50, ['ERROR', 'red']],
  [60, ['FATAL', 'bgRed']],
]);

/** Turns one of pino's JSON lines into a line for people, with an error's stack below it. */
export function readableLine(json: string): string {
  const { level, time, msg = '', ...fields } = JSON.parse(json) as Entry;
  const [name, colour] = labels.get(level) ?? [String(level), 'gray'];
  const { stack, ...details } = fields.err ?? {};
  const hasStack = typeof stack === 'string' && stack !== '';
  const shown = JSON.stringify(hasStack ? { ...fields, err: withoutRepeats(details) } : fields);

  const clock = new Date(time).toTimeString().slice(0, 8);
  const words = [`[${clock}]`, `${styleText(colour, name)}:`, harmless(String(msg))];
  if (shown !== '{}') words.push(styleText('gray', harmless(shown)));
  return `${words.join(' ')}${hasStack ? harmless(`\n${stack}`) : ''}\n`;
}

/** The stack begins with the error's type and message. */
function withoutRepeats(error: object): object | undefined {
  const others = Object.entries(error).filter(([key]) => key !== 'type' && key !== 'message');
  return others.length > 0 ? Object.fromEntries(others) : undefined;
}

/** A visitor's text can neither steer the terminal nor pass for an entry of its own. */
function harmless(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => {
    if (control === '\n') return '\n    ';
    return control === '\t' ? control : `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
}
