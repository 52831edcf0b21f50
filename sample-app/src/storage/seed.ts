import { CamelCasePlugin, type Kysely } from 'kysely';
import type { Tables } from './tables.js';

/** Their drawings are in public/pictures. */
const products = [
  {
    name: 'Dome lamp',
    priceCents: 89_00,
    drawing: 'lamp',
    description: 'A spun steel shade on a stoneware foot. Leave it on for whoever comes home last.',
  },
  {
    name: 'Rubber plant',
    priceCents: 34_00,
    drawing: 'plant',
    description: 'Glossy, upright and forgiving of a draughty door. Comes in a striped clay pot.',
  },
  {
    name: 'Arch mirror',
    priceCents: 145_00,
    drawing: 'mirror',
    description: 'One last look before you leave. Framed in steam-bent oak, with a ledge for keys.',
  },
  {
    name: 'Storm umbrella',
    priceCents: 42_00,
    drawing: 'umbrella',
    description:
      'Eight fibreglass ribs and a beech handle. It turns rain away, and never inside out.',
  },
  {
    name: 'Oak stool',
    priceCents: 119_00,
    drawing: 'stool',
    description: 'Three legs stand firm on any floor. Just the height for tying your laces.',
  },
  {
    name: 'Station clock',
    priceCents: 64_00,
    drawing: 'clock',
    description: 'Readable from the top of the stairs. Its hands sweep, so it never ticks.',
  },
  {
    name: 'Stoneware vase',
    priceCents: 28_50,
    drawing: 'vase',
    description: 'Dipped in a deep blue glaze, and heavy enough for a branch from the garden.',
  },
  {
    name: 'Peg rail',
    priceCents: 39_00,
    drawing: 'pegs',
    description:
      'Three turned pegs on solid oak, for the bag and the scarf that live on the floor.',
  },
];

/** Fills a new database. */
export async function seed(db: Kysely<unknown>): Promise<void> {
  const shop = db.withPlugin(new CamelCasePlugin()).withTables<Pick<Tables, 'products'>>();
  await shop.insertInto('products').values(products).execute();
}
