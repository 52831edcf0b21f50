import { bootstrap } from 'foyer-mvc';

await bootstrap();
