import type { Logger } from '../../../http/logger.js';
import type { Runtime } from '../../../kernel/compiled-model.js';
import type { ScriptLanguage } from '../model.js';
import { messageOf, Problems } from '../../../model/problems.js';
import { firstRunnable, timeoutSetting, type ScriptSet } from './check.js';
import type { Script } from './find.js';
import { languages } from './languages.js';
import { Pool } from './pool.js';
import type { ScriptReply, ScriptRequest } from './protocol.js';

/** An application's interpreters. They outlive reloads. */
export class Scripts {
  readonly #root: string;
  readonly #logger: Logger;
  readonly #timeoutMs = Number(timeoutSetting());
  readonly #pools = new Map<ScriptLanguage, Pool>();
  #isClosed = false;

  constructor({ root, logger }: Runtime) {
    this.#root = root;
    this.#logger = logger;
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
      pool = new Pool({
        command,
        root: this.#root,
        timeoutMs: this.#timeoutMs,
        logger: this.#logger,
      });
      this.#pools.set(language, pool);
    }
    return pool;
  }
}
