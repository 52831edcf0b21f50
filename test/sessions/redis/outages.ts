import { until } from '../../support/process.js';
import { userOf } from '../stage.js';

/** The beginnings and ends of outages, in the order in which they were logged. */
export function outagesIn(logs) {
  return logs.flatMap(({ msg }) => /^The session store (failed|answers)/.exec(msg)?.[1] ?? []);
}

export const recovered = (client) => until(async () => (await client.run(userOf)).status === 200);
