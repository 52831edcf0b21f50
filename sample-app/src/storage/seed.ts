/** The products of a new database. Their drawings are in public/pictures. */
export const seed = `
  INSERT INTO products (name, price_cents, drawing, description) VALUES
    ('Dome lamp', 8900, 'lamp',
     'A spun steel shade on a stoneware foot. Leave it on for whoever comes home last.'),
    ('Rubber plant', 3400, 'plant',
     'Glossy, upright and forgiving of a draughty door. Comes in a striped clay pot.'),
    ('Arch mirror', 14500, 'mirror',
     'One last look before you leave. Framed in steam-bent oak, with a ledge for keys.'),
    ('Storm umbrella', 4200, 'umbrella',
     'Eight fibreglass ribs and a beech handle. It turns rain away, and never inside out.'),
    ('Oak stool', 11900, 'stool',
     'Three legs stand firm on any floor. Just the height for tying your laces.'),
    ('Station clock', 6400, 'clock',
     'Readable from the top of the stairs. Its hands sweep, so it never ticks.'),
    ('Stoneware vase', 2850, 'vase',
     'Dipped in a deep blue glaze, and heavy enough for a branch from the garden.'),
    ('Peg rail', 3900, 'pegs',
     'Three turned pegs on solid oak, for the bag and the scarf that live on the floor.');`;
