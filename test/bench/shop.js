import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fail, repository } from './build.js';
import { scratch, scratchFile } from './processes.js';

/** The shop's rate limits would refuse the load that is to be measured. */
const withoutLimits = `<foyer>
  <request ref="SignUp.submit"><rateLimit remove="true"/></request>
  <request ref="Login.submit">
    <rateLimit remove="true"/>
    <rateLimit by="field:email" remove="true"/>
  </request>
</foyer>`;

/** Starts the built shop on loopback, as if behind a proxy. Any end but `stop()` is a failure. */
export async function startShop(...configurationFiles) {
  const child = spawn(process.execPath, ['dist/main.js'], {
    cwd: join(repository, 'sample-app'),
    stdio: ['ignore', 'pipe', 'inherit'],
    env: {
      NODE_ENV: 'production',
      HOST: '127.0.0.1',
      PORT: '0',
      TRUST_PROXY: '1',
      SHOP_DATA: join(scratch, 'data'),
      FOYER_CONFIG: [scratchFile('no-limits.xml', withoutLimits), ...configurationFiles].join(),
    },
  });
  const onExit = (code, signal) => fail(`The shop ended with ${code ?? signal}.`);
  const stop = () => child.off('exit', onExit).kill();
  process.on('exit', stop);
  child.on('exit', onExit);
  for (;;) {
    const [url] = /http:\/\/[\d.]+:\d+/.exec(await once(child.stdout, 'data')) ?? [];
    if (url) return Object.assign(child, { url, stop });
  }
}
