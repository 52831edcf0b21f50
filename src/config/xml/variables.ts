import type { Origin } from '../../model/origin.js';
import type { Problems } from '../../model/problems.js';

// A default may hold braces of its own, as in `${env.START:${main}}`. Where the rest is malformed,
// the opening alone matches.
const variable = /\$\{env\.(?:([\w.-]+)(?::([^{}]*(?:\{[^{}]*\}[^{}]*)*))?\})?/g;

export function mentionsVariable(text: string): boolean {
  return text.includes('${env.');
}

/** Replaces `${env.NAME}` and `${env.NAME:default}`. A variable's value is never read as XML. */
export function replaceVariables(text: string, origin: Origin, problems: Problems): string {
  if (!mentionsVariable(text)) return text;
  return text.replace(variable, (whole, name?: string, fallback?: string) => {
    if (name === undefined) {
      const cure = 'Write ${env.NAME} or ${env.NAME:default}.';
      problems.add('bad-value', origin, `A reference to a variable is malformed. ${cure}`);
      return whole;
    }
    if (Object.hasOwn(process.env, name)) return process.env[name] ?? '';
    if (fallback !== undefined) return replaceVariables(fallback, origin, problems);
    const cure = `Set it, or give a default: \${env.${name}:value}.`;
    problems.add('unset-variable', origin, `The environment variable ${name} is not set. ${cure}`);
    return whole;
  });
}
