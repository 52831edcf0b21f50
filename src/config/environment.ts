/** The file names in `FOYER_CONFIG`, later over earlier. */
export function deployedNames(): string[] {
  const names = (process.env.FOYER_CONFIG ?? '').split(',').map((name) => name.trim());
  return names.filter((name) => name !== '');
}
