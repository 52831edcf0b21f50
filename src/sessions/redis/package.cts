/** The optional peer, if it is installed. A bundler follows this `require`. */
export function loadRedis(): typeof import('redis') | undefined {
  try {
    return require('redis');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    return undefined;
  }
}
