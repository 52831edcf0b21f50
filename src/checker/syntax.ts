import { Script } from 'node:vm';
import type { Problem } from '../model/problems.js';
import { placeOf } from '../model/origin.js';
import { unmatchedBracketIn } from './reading/calls.js';
import type { ParsedTemplate } from './reading/templates.js';

interface Mistake {
  readonly offset: number;
  readonly cause: string;
}

const cannotWait = 'it cannot await. Await the value in the handler.';

/** Eta says that a view does not compile, but not where. */
export function withExactPlace(problem: Problem, template: ParsedTemplate): Problem {
  const mistake =
    foreignTag(template) ??
    unclosedTag(template) ??
    unmatchedBracket(template) ??
    syntaxError(template);
  if (!mistake) return problem;
  const place = placeOf(template.file.originOf(mistake.offset));
  return { ...problem, place, message: `The view does not compile: ${mistake.cause}` };
}

function foreignTag({ file, tags }: ParsedTemplate): Mistake | undefined {
  const tag = tags.find(({ start }) => /^<%(#|--)/.test(file.text.slice(start, start + 4)));
  return tag && { offset: tag.start, cause: 'Eta writes a comment as <% /* … */ %>.' };
}

function unclosedTag({ file, tags, code }: ParsedTemplate): Mistake | undefined {
  const swallowing = tags.find((tag) => code.slice(tag.codeStart, tag.codeEnd).includes('<%'));
  const offset = swallowing?.start ?? file.text.indexOf('<%', tags.at(-1)?.end ?? 0);
  if (offset < 0) return undefined;
  const isEndHidden = /^<%(?:(?!<%)[^])*%>/.test(file.text.slice(offset));
  const cause = isEndHidden
    ? 'a quote in this tag is not closed. Eta counts those in comments and patterns too.'
    : 'this tag is not closed. End it with %>.';
  return { offset, cause };
}

function unmatchedBracket({ code }: ParsedTemplate): Mistake | undefined {
  const bracket = unmatchedBracketIn(code);
  if (!bracket) return undefined;
  const fault = '([{'.includes(bracket.text) ? 'is never closed' : 'closes nothing';
  return { offset: bracket.start, cause: `this ${bracket.text} ${fault}.` };
}

function syntaxError({ tags, code, file }: ParsedTemplate): Mistake | undefined {
  const printing = tags.filter(({ kind }) => kind === 'escaped');
  for (const { codeStart, codeEnd } of printing) {
    const cause = errorIn(`print(${file.text.slice(codeStart, codeEnd)})`)?.message;
    if (!cause) continue;
    const usual = `${cause}. <%= %> takes one expression, and no // comment.`;
    return {
      offset: codeStart,
      cause: /\bawait\b/.test(code.slice(codeStart, codeEnd)) ? cannotWait : usual,
    };
  }
  // One line for each tag's end, as in Eta, and no other change of position.
  let script = code;
  for (const { codeEnd } of tags) {
    script = `${script.slice(0, codeEnd)}\n${script.slice(codeEnd + 1)}`;
  }
  const error = errorIn(script);
  const [, line, indent] = /^view:(\d+)\n.*\n(\s*)\^/.exec(error?.stack ?? '') ?? [];
  if (!error || indent === undefined) return undefined;
  const before = script.split('\n').slice(0, Number(line) - 2);
  const offset = before.reduce((sum, text) => sum + text.length + 1, indent.length);
  return { offset, cause: error.message.startsWith('await') ? cannotWait : `${error.message}.` };
}

/** The code is only parsed. Its first line is the second. */
function errorIn(code: string): Error | undefined {
  try {
    new Script(`function view() {\n${code}\n}`, { filename: 'view' });
    return undefined;
  } catch (error) {
    return error as Error;
  }
}
