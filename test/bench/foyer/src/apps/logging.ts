import pino from 'pino';

// Each line is written at once, as Foyer's own logger and Fastify's do.
export const options = {
  requestLog: true,
  logger: pino(pino.destination({ dest: '/dev/null', sync: true })),
};
