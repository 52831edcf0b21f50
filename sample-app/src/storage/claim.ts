import { readFileSync, rmSync, writeFileSync } from 'node:fs';

/**
 * Makes this process the database's one user, and gives the function that ends that.
 *
 * node-sqlite3-wasm locks a file with a folder beside it, which a killed process leaves behind.
 * The owner's process id tells such a leftover from a lock that is in use.
 */
export function claim(databaseFile: string): () => void {
  const ownerFile = `${databaseFile}.pid`;
  const owner = ownerIn(ownerFile);
  // In a container, a restarted shop gets the id of the one that was killed.
  if (owner !== undefined && owner !== process.pid && isRunning(owner)) {
    throw new Error(
      `${databaseFile} is in use by process ${owner}. Stop that shop, or set SHOP_DATA to ` +
        `another folder. If that process is not a shop, delete ${ownerFile}.`,
    );
  }
  writeFileSync(ownerFile, String(process.pid));
  rmSync(`${databaseFile}.lock`, { recursive: true, force: true });
  return () => rmSync(ownerFile, { force: true });
}

function ownerIn(file: string): number | undefined {
  return Number(readFileSync(file, { encoding: 'utf8', flag: 'a+' })) || undefined;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
