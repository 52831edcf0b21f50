/** The optional peer, if version 8 or later is installed. A bundler follows this `require`. */
export function loadWs():
  typeof import('ws', { with: { 'resolution-mode': 'import' } }) | undefined {
  try {
    const ws = require('ws');
    return 'WebSocketServer' in ws ? ws : undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    return undefined;
  }
}
