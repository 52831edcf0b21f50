import type { WebSocket } from 'ws';

/** Well below the minute of silence after which nginx and most load balancers close a connection. */
export const heartbeatMs = 20_000;

/** Pings until the socket closes, and drops a peer that has not answered by the next ping. */
export function startHeartbeat(ws: WebSocket, onBeat: () => void): () => void {
  let hasAnswered = true;
  ws.on('pong', () => (hasAnswered = true));
  const timer = setInterval(() => {
    // A socket that the application has paused reads no answer.
    if (!hasAnswered && !ws.isPaused) return ws.terminate();
    if (ws.readyState !== ws.OPEN) return void (hasAnswered = false);
    hasAnswered = ws.isPaused;
    ws.ping();
    onBeat();
  }, heartbeatMs);
  return () => clearInterval(timer);
}
