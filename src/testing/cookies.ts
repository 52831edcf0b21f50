/** Keeps cookies by name and sends all of them, whatever their `Path`, `Domain` and `Secure`. */
export function storeCookies(jar: Map<string, string>, setCookie: readonly string[] = []): void {
  for (const line of setCookie) {
    const [, name = '', value = ''] = /^([^=]*)=([^;]*)/.exec(line) ?? [];
    if (hasExpired(line)) jar.delete(name);
    else jar.set(name, value);
  }
}

export function cookieHeader(jar: ReadonlyMap<string, string>): { cookie?: string } {
  const cookie = [...jar].map(([name, value]) => `${name}=${value}`).join('; ');
  return cookie === '' ? {} : { cookie };
}

function hasExpired(line: string): boolean {
  const maxAge = /;\s*max-age=([^;]*)/i.exec(line)?.[1];
  if (maxAge !== undefined) return Number(maxAge) <= 0;
  return Date.parse(/;\s*expires=([^;]*)/i.exec(line)?.[1] ?? '') <= Date.now();
}
