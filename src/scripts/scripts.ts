import type { Logger } from '../http/logger.js';
import { actionsBelow, type ScriptLanguage } from '../model/dispatch-rules.js';
import type { Model } from '../model/model.js';
import { messageOf, Problems } from '../model/problems.js';
import { findScripts, listFiles, type Script } from './find.js';
import { languages } from './languages.js';
import { Pool } from './pool.js';
import type { ScriptReply, ScriptRequest } from './protocol.js';

/** The scripts that one configuration can reach, by language and by the path of a request. */
export type ScriptSet = ReadonlyMap<ScriptLanguage, ReadonlyMap<string, Script>>;

const defaultTimeoutMs = 30_000;

/** An application's interpreters. They outlive reloads. */
export class Scripts {
  readonly #root: string;
  readonly #logger: Logger;
  readonly #timeout = process.env.FOYER_SCRIPT_TIMEOUT_MS || String(defaultTimeoutMs);
  readonly #pools = new Map<ScriptLanguage, Pool>();
  #isClosed = false;

  constructor(root: string, logger: Logger) {
    this.#root = root;
    this.#logger = logger;
  }

  /** Finds the scripts and the interpreters that they need, and starts nothing. */
  async check(model: Model, problems: Problems): Promise<ScriptSet> {
    const set = new Map<ScriptLanguage, Map<string, Script>>();
    let files: string[] | undefined;
    for (const language of Object.keys(languages) as ScriptLanguage[]) {
      const rules = model.dispatchRules.filter(({ action }) =>
        actionsBelow(action).some((step) => step.kind === 'script' && step.language === language),
      );
      const origin = rules[0]?.origin;
      if (!origin) continue;
      files ??= await listFiles(this.#root);
      const scripts = await findScripts(this.#root, files, language, rules, problems);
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
    if (set.size > 0 && !/^[1-9]\d{0,8}$/.test(this.#timeout)) {
      const message = `"${this.#timeout}" is no time limit. Write milliseconds, such as 30000.`;
      problems.add('bad-option', { member: 'FOYER_SCRIPT_TIMEOUT_MS' }, message);
    }
    return set;
  }

  /** Warms the interpreters that the set needs. Rejects with a `StartupError` if one fails. */
  async start(set: ScriptSet): Promise<void> {
    if (this.#isClosed) return;
    const problems = new Problems();
    const examples = [...set.values()].flatMap((scripts) => firstRunnable(scripts) ?? []);
    await Promise.all(
      examples.map(async (script) => {
        try {
          await this.#poolFor(script.language).warm();
        } catch (error) {
          const { name, needs } = languages[script.language];
          const message = `${name} could not be started: ${messageOf(error)} Install ${needs}.`;
          problems.add('missing-interpreter', { file: script.name }, message);
        }
      }),
    );
    problems.throwIfAny();
  }

  run(script: Script, request: ScriptRequest): Promise<ScriptReply> {
    return this.#poolFor(script.language).run(script, request);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#pools.values()].map((pool) => pool.close()));
  }

  #poolFor(language: ScriptLanguage): Pool {
    let pool = this.#pools.get(language);
    if (!pool) {
      const command = languages[language].locate();
      if (!command) throw new Error('its interpreter is gone.');
      const timeoutMs = Number(this.#timeout);
      pool = new Pool({ command, root: this.#root, timeoutMs, logger: this.#logger });
      this.#pools.set(language, pool);
    }
    return pool;
  }
}

function firstRunnable(scripts: ReadonlyMap<string, Script>): Script | undefined {
  return [...scripts.values()].find((script) => !script.isMisplaced);
}
