import type { Origin, Sourced } from '../model/origin.js';
import type { Problems } from '../model/problems.js';

export interface WrittenText extends Sourced<string> {
  /** A variable in it could not be replaced. That has been reported, and the text means nothing. */
  readonly isIncomplete?: boolean;
}

// A default may hold braces of its own, as in `${env.START:${main}}`. Where the rest is malformed,
// the opening alone matches.
const variable = /\$\{env\.(?:([\w.-]+)(?::([^{}]*(?:\{[^{}]*\}[^{}]*)*))?\})?/g;

/** Replaces `${env.NAME}` and `${env.NAME:default}`, and trims. No value is read as XML again. */
export function resolveText(written: string, origin: Origin, problems: Problems): WrittenText {
  if (!written.includes('${env.')) return { value: written.trim(), origin };
  let isIncomplete = false;

  function replacement(whole: string, name?: string, fallback?: string): string {
    if (name === undefined) {
      const cure = 'Write ${env.NAME} or ${env.NAME:default}.';
      problems.add('bad-value', origin, `A reference to a variable is malformed. ${cure}`);
    } else if (Object.hasOwn(process.env, name)) {
      return process.env[name] ?? '';
    } else if (fallback !== undefined) {
      return fallback.replace(variable, replacement);
    } else {
      const cause = `The environment variable ${name} is not set.`;
      const cure = `Set it, or give a default: \${env.${name}:value}.`;
      problems.add('unset-variable', origin, `${cause} ${cure}`);
    }
    isIncomplete = true;
    return whole;
  }

  const value = written.replace(variable, replacement).trim();
  return { value, origin, isIncomplete };
}
