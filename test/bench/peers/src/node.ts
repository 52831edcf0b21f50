import { createServer } from 'node:http';
import { greeting, isPerson } from '../../workload.js';

function send(response, status, value) {
  const body = JSON.stringify(value);
  response.writeHead(status, {
    'content-type': 'application/json; charset=utf-8',
    'content-length': Buffer.byteLength(body),
  });
  response.end(body);
}

// No routing: the ceiling for everything else.
const server = createServer((request, response) => {
  const { method, url } = request;
  if (url === '/json') return send(response, 200, greeting());
  if (method === 'GET') return send(response, 200, { id: url.slice(url.lastIndexOf('/') + 1) });

  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () => {
    const person = JSON.parse(Buffer.concat(chunks).toString());
    if (isPerson(person)) send(response, 200, { name: person.name });
    else send(response, 422, { error: 'Not a person' });
  });
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
