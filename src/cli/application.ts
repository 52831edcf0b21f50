import { existsSync, realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { configurationFiles, loadApplication, type Application } from '../kernel/application.js';
import { drawBlueprint } from '../kernel/blueprint.js';
import { interceptStart } from '../kernel/inspect.js';
import type { Options } from '../kernel/options.js';
import { Problems } from '../model/problems.js';
import { policyOf } from '../sessions/policy.js';
import { CommandError, type Invocation } from './command.js';
import { entryOf, existingFiles } from './entry.js';
import type { Deployed } from './reports/passage.js';

const patienceMs = 30_000;

/** The application in the working directory: loaded, with nothing started. */
export class Inspection {
  private constructor(
    private readonly application: Application,
    /** Its configuration files, with those of `--config` last. */
    readonly files: readonly string[],
    readonly problems: Problems,
  ) {}

  static async open(invocation: Invocation): Promise<Inspection> {
    const extra = existingFiles(invocation.config);
    const problems = new Problems();
    const application = await keepingOutputClean(async () =>
      loadApplication(await optionsOf(entryOf(invocation)), problems),
    );
    return new Inspection(application, [...configurationFiles(application), ...extra], problems);
  }

  /** Adds what is wrong to `problems`. */
  async check(files = this.files): Promise<Deployed> {
    const { application, problems } = this;
    const blueprint = await keepingOutputClean(() => drawBlueprint(application, files, problems));
    const { settings } = blueprint.model;
    const { cookie } = policyOf(application.options.sessions ?? {}, settings, problems);
    const contextPath = settings.contextPath?.value ?? '';
    return { ...blueprint, contextPath, sessionCookie: cookie.name };
  }

  /** Throws what would stop the server from starting. */
  async deploy(files = this.files): Promise<Deployed> {
    const deployed = await this.check(files);
    this.problems.throwIfAny();
    return deployed;
  }
}

/** Runs the entry script as far as its call of `bootstrap()` or `createApp()`. */
async function optionsOf(entry: string): Promise<Options> {
  const name = relative('.', entry);
  if (!existsSync(entry)) {
    throw new CommandError(`${name} does not exist. Compile the application first: npx tsc`);
  }
  process.setSourceMapsEnabled(true);
  const script = realpathSync(entry);
  process.argv.splice(1, Infinity, script);

  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(new CommandError(`${name} did not call bootstrap(). Name the script with --entry.`));
    process.once('beforeExit', giveUp);
    setTimeout(giveUp, patienceMs).unref();
    void interceptStart().then(resolve);
    import(pathToFileURL(script).href).catch(reject);
  });
}

/** What the application prints while it loads must not end up in a report's JSON. */
async function keepingOutputClean<T>(load: () => Promise<T>): Promise<T> {
  const { write } = process.stdout;
  process.stdout.write = process.stderr.write.bind(process.stderr);
  try {
    return await load();
  } finally {
    process.stdout.write = write;
  }
}
