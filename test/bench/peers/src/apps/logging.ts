export const options = { logger: { file: '/dev/null' } };
