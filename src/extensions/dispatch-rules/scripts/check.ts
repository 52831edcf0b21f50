import { actionsBelow, type DispatchRule, type ScriptLanguage } from '../model.js';
import type { Problems } from '../../../model/problems.js';
import { findScripts, listFiles, type Script } from './find.js';
import { languages } from './languages.js';

/** The scripts that one configuration can reach, by language and by the path of a request. */
export type ScriptSet = ReadonlyMap<ScriptLanguage, ReadonlyMap<string, Script>>;

const defaultTimeoutMs = 30_000;

/** Finds the scripts and the interpreters that they need, and starts nothing. */
export async function checkScripts(
  allRules: readonly DispatchRule[],
  root: string,
  problems: Problems,
): Promise<ScriptSet> {
  const set = new Map<ScriptLanguage, Map<string, Script>>();
  let files: string[] | undefined;
  for (const language of Object.keys(languages) as ScriptLanguage[]) {
    const rules = allRules.filter(({ action }) =>
      actionsBelow(action).some((step) => step.kind === 'script' && step.language === language),
    );
    const origin = rules[0]?.origin;
    if (!origin) continue;
    files ??= await listFiles(root);
    const scripts = await findScripts(root, files, language, rules, problems);
    set.set(language, scripts);

    const { name, extension, needs, locate } = languages[language];
    const example = firstRunnable(scripts);
    if (!example) {
      const cure = `Add a ${extension} file that defines vrd_main, or remove the rule.`;
      problems.add('no-effect', origin, `No ${name} script matches this rule. ${cure}`);
    } else if (!locate()) {
      const message = `The script ${example.name} has no interpreter. Install ${needs}.`;
      problems.add('missing-interpreter', origin, message);
    }
  }
  const timeout = timeoutSetting();
  if (set.size > 0 && !/^[1-9]\d{0,8}$/.test(timeout)) {
    const message = `"${timeout}" is not a time limit. Write milliseconds, such as 30000.`;
    problems.add('bad-option', { member: 'FOYER_SCRIPT_TIMEOUT_MS' }, message);
  }
  return set;
}

export function timeoutSetting(): string {
  return process.env.FOYER_SCRIPT_TIMEOUT_MS || String(defaultTimeoutMs);
}

export function firstRunnable(scripts: ReadonlyMap<string, Script>): Script | undefined {
  return [...scripts.values()].find((script) => !script.isMisplaced);
}
