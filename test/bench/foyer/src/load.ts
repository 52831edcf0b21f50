// Prints the milliseconds that an application takes to load the second of two files.
import { createApp } from 'foyer-mvc';

class Handler {
  handleRequest() {
    return {};
  }
}

async function load(file) {
  const started = performance.now();
  const options = { root: import.meta.dirname, classes: [Handler], config: [file], logger: false };
  const app = await createApp(options);
  const milliseconds = performance.now() - started;
  const routes = app.routes().length;
  await app.close();
  return { milliseconds, routes };
}

// The first, a tiny one, pays for the imports, which would flatter the ratio between sizes.
await load(process.argv[2]);
console.log(JSON.stringify(await load(process.argv[3])));
