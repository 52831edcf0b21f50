import type { Application } from '../application.js';
import type { Names, Paths, RoutedClass } from '../reading/names.js';
import type { ParsedTemplate, Templates } from '../reading/templates.js';
import { GeneratedText, quoted, unionOf } from './generated-text.js';

export const declarationsName = 'foyer-types.d.ts';

const heading = `// Written by "foyer types" from the views, routes and messages. Do not edit or commit it.
/* eslint-disable */
export {};

declare global {
  interface FoyerDeclarations {
`;

/** Fills the interface that the types in `http/declared.ts` read. */
export function declarationsAt(path: string, application: Application): GeneratedText {
  const { templates, names, hasOwnEngine } = application;
  const out = new GeneratedText(path);
  out.write(`${heading}    views: {\n`);
  for (const template of templates.all) writeView(out, template, templates);
  if (hasOwnEngine) out.write('      [name: string]: object;\n');
  out.write('    };\n');
  const routes = Array.from(names.links, ([id, paths]) => entryOf(id, typeOfPaths(paths)));
  const messages = names.messages.map((id) => entryOf(id, 'string'));
  out.write(`    routes: ${tableOf(routes)};\n`);
  out.write(`    messages: ${tableOf(messages)};\n`);
  const values = Array.from(names.messageValues, ([id, needed]) => entryOf(id, unionOf(needed)));
  out.write(`    messageValues: ${tableOf(values)};\n`);
  const classes = new Set(names.classes.map(typeOfClass));
  out.write(`    classes:${[...classes].join('') || ' never'};\n  }\n}\n`);
  return out;
}

/** The part of the declarations that only views need. */
export function viewNamesOf({ fields, urls, tagLibraries }: Names): string {
  const forms = Array.from(fields, ([id, names]) =>
    entryOf(id, names.map(typeOfField).join(' | ') || 'string'),
  );
  return `declare global {
  interface FoyerDeclarations {
    forms: ${tableOf(forms)};
    urls: ${tableOf(urls.map((name) => entryOf(name, 'string')))};
    tagLibraries: ${tableOf(tagLibraries.map((name) => entryOf(name, 'any')))};
  }
}
`;
}

/** As in `@model { name: string }`. */
export function lacksBraces(type: string): boolean {
  return /^\s*(readonly\s+)?[\w$]+\??\s*:/.test(type);
}

export function hasModelType({ model }: ParsedTemplate): boolean {
  return model !== undefined && model.type.trim() !== '' && !lacksBraces(model.type);
}

function entryOf(name: string, type: string): string {
  return `${quoted(name)}: ${type};`;
}

function tableOf(entries: readonly string[]): string {
  return `{\n${entries.map((entry) => `      ${entry}\n`).join('')}    }`;
}

function writeView(out: GeneratedText, template: ParsedTemplate, templates: Templates): void {
  const { name, model } = template;
  if (!model || !hasModelType(template)) return out.write(`      ${entryOf(name, 'object')}\n`);
  const passes = templates.readBelow(template);
  out.write(`      ${quoted(name)}: {\n        passes: ${passes ? unionOf(passes) : 'string'};\n`);
  out.write('        model: ');
  out.copy({ template, offset: model.typeOffset }, model.type);
  out.writeFor({ template, offset: model.typeOffset + model.type.length }, ';\n      };\n');
}

function typeOfPaths(paths: Paths): string {
  return [...new Set(paths.map((names) => JSON.stringify(names)))].join(' | ');
}

function typeOfClass({ methods, paths }: RoutedClass): string {
  const entries = Array.from(paths, ([method, own]) => entryOf(method, typeOfPaths(own)));
  return `\n      | { methods: ${unionOf(methods)}; paths: { ${entries.join(' ')} } }`;
}

function typeOfField(name: string): string {
  if (!/[#*]/.test(name) || /[`$\\]/.test(name)) return quoted(name);
  return `\`${name.replaceAll('#', '${number}').replace('*', '${string}')}\``;
}
