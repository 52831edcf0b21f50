import { statSync } from 'node:fs';

const intervalMs = 200;

/**
 * Calls `onChange` once the files have changed and then stood still, so that a file in the middle
 * of being written is left alone. A file need not exist.
 *
 * It polls. `fs.watch` follows an inode rather than a path, and so misses a swapped symbolic link
 * anywhere above the file; it also hears nothing on network and container volumes.
 */
export function watchFiles(
  files: () => readonly string[],
  onChange: () => void,
): { close(): void } {
  const look = (): string => [...new Set(files())].sort().map(versionOf).join('\n');
  let reported = look();
  let previous = reported;

  const timer = setInterval(() => {
    const current = look();
    const hasSettled = current === previous;
    previous = current;
    if (!hasSettled || current === reported) return;
    reported = current;
    onChange();
  }, intervalMs).unref();

  return { close: () => clearInterval(timer) };
}

function versionOf(file: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(file, { bigint: true });
    return [file, ino, size, mtimeNs, ctimeNs].join(' ');
  } catch {
    // Why it cannot be read is for the reload to say.
    return file;
  }
}
