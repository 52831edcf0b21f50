import { METHODS } from 'node:http';
import encodeUrl from 'encodeurl';
import { extensionEntries } from '../extensions/list.js';
import { didYouMean } from '../model/suggest.js';
import { CommandError, exitCodes, type Invocation } from './command.js';
import { inspectedBy } from './inspection.js';
import { explanationOf, type Explanation, type Row } from './reports/explanation.js';
import { aligned, paint, print, printJson } from './terminal.js';

export async function explain(invocation: Invocation): Promise<number> {
  const [typed = '', url = ''] = invocation.operands;
  const method = typed.toUpperCase();
  if (!METHODS.includes(method)) {
    const cure = didYouMean(typed, METHODS) || ' The method comes first, as in: GET /products';
    throw new CommandError(`"${typed}" is no HTTP method.${cure}`);
  }
  if (!/^(\/|https?:\/\/)/i.test(url)) {
    throw new CommandError(`"${url}" is not a URL. Start it with / or with http://.`);
  }
  const asBrowsersSendIt = encodeUrl(url.replace(/#.*/s, ''));
  const explanation = explanationOf(await inspectedBy(invocation), method, asBrowsersSendIt);
  if (invocation.json) printJson(explanation);
  else print(`${paint('cyan', method)} ${paint('bold', url)}`, '', ...describe(explanation));
  return exitCodes.fine;
}

function describe(explanation: Explanation): string[] {
  const { kind, answer, params, guards } = explanation;
  const values = Object.entries(params).map(([name, value]) => ({ text: `${name} = ${value}` }));
  const isOpen = guards.length === 0 && kind !== 'refused';
  const rows = [
    ...rowsOf(kind === 'route' ? 'Route' : 'Answer', [...answer, ...values]),
    ...rowsOf(kind === 'route' ? 'Beats' : 'Passed over', explanation.beats),
    ...rowsOf('Guards', isOpen ? [{ text: 'none' }] : guards),
    ...rowsOf('Controls', explanation.controls),
    ...rowsOf('Cross-site', explanation.crossSite),
    ...rowsOf('Filters', explanation.filters),
    ...extensionRows(explanation, 'request'),
    ...rowsOf('Validation', explanation.validation),
    ...rowsOf('Services', explanation.services),
    ...rowsOf('Parameters', explanation.parameters),
    ...rowsOf('Outcomes', explanation.outcomes),
    ...rowsOf('Catches', explanation.catches),
    ...extensionRows(explanation, 'answer'),
    ...rowsOf('Proxy prefix', explanation.proxyPrefix),
    ...rowsOf('Request log', explanation.log),
  ];
  return aligned(rows, '  ');
}

function extensionRows(explanation: Explanation, about: 'request' | 'answer'): string[][] {
  return extensionEntries
    .filter(({ section }) => section.about === about)
    .flatMap(({ section }) => rowsOf(section.heading, Reflect.get(explanation, section.key)));
}

function rowsOf(label: string, rows: readonly Row[]): string[][] {
  return rows.map(({ text, origin }, index) => [
    index === 0 ? paint('bold', label) : '',
    text,
    ...(origin === undefined ? [] : [paint('dim', origin)]),
  ]);
}
