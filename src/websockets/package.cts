/** The optional peer, if it is installed. A bundler follows this `require`. */
export function loadWs():
  typeof import('ws', { with: { 'resolution-mode': 'import' } }) | undefined {
  try {
    return require('ws');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    return undefined;
  }
}
