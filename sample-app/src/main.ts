import { bootstrap } from 'foyer-mvc';
import { serverOptions, shopOptions } from './options.js';
import { ShopSettings } from './settings.js';

const settings = new ShopSettings(process.env);
await bootstrap({ ...shopOptions(settings), ...(await serverOptions(settings)) });
