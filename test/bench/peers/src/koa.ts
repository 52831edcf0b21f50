import Koa from 'koa';
import { greeting, isPerson } from '../../workload.js';

function readJson(request) {
  return new Promise((resolve) => {
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => resolve(JSON.parse(Buffer.concat(chunks).toString())));
  });
}

// No routing.
const app = new Koa().use(async (ctx) => {
  if (ctx.url === '/json') {
    ctx.body = greeting();
  } else if (ctx.method === 'GET') {
    ctx.body = { id: ctx.url.slice(ctx.url.lastIndexOf('/') + 1) };
  } else {
    const person = await readJson(ctx.req);
    if (!isPerson(person)) ctx.throw(422);
    ctx.body = { name: person.name };
  }
});
app.silent = true;
const server = app.listen(0, '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}`);
});
