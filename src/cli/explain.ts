import { METHODS } from 'node:http';
import encodeUrl from 'encodeurl';
import { didYouMean } from '../model/suggest.js';
import { Inspection } from './application.js';
import { CommandError, exitCodes, type Invocation } from './command.js';
import { explanationOf, type Explanation, type Fact } from './reports/explanation.js';
import { aligned, paint, print, printJson } from './terminal.js';

const labels = {
  beats: 'Beats',
  guards: 'Guards',
  filters: 'Filters',
  dispatch: 'Dispatch',
  validation: 'Validation',
  parameters: 'Parameters',
  outcomes: 'Outcomes',
  injections: 'Injects',
} as const;

export async function explain(invocation: Invocation): Promise<number> {
  const [typed = '', url = ''] = invocation.operands;
  const method = typed.toUpperCase();
  if (!METHODS.includes(method)) {
    const cure = didYouMean(typed, METHODS) || ' The method comes first, as in: GET /products';
    throw new CommandError(`"${typed}" is no HTTP method.${cure}`);
  }
  // As a browser would send it.
  const target = encodeUrl(url.replace(/#.*/s, ''));
  const explanation = explanationOf(
    await (await Inspection.open(invocation)).deploy(),
    method,
    target,
  );
  if (invocation.json) printJson(explanation);
  else print(`${paint('cyan', method)} ${paint('bold', url)}`, '', ...describe(explanation));
  return exitCodes.fine;
}

function describe(explanation: Explanation): string[] {
  const { kind, answer, params, guards } = explanation;
  const values = Object.entries(params).map(([name, value]) => ({ text: `${name} = ${value}` }));
  const isOpen = guards.length === 0 && kind !== 'refused';
  const shown = { ...explanation, guards: isOpen ? [{ text: 'none' }] : guards };
  const sections = Object.entries(labels).flatMap(([key, label]) =>
    rowsOf(label, shown[key as keyof typeof labels]),
  );
  return aligned(
    [...rowsOf(kind === 'route' ? 'Route' : 'Answer', [...answer, ...values]), ...sections],
    '  ',
  );
}

function rowsOf(label: string, facts: readonly Fact[]): string[][] {
  return facts.map(({ text, origin }, index) => [
    index === 0 ? paint('bold', label) : '',
    text,
    ...(origin === undefined ? [] : [paint('dim', origin)]),
  ]);
}
