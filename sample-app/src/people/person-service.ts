import { hashPassword, Service, verifyPassword, type User, type Users } from 'foyer-mvc';
import type { Insertable, Selectable } from 'kysely';
import { Database } from '../storage/database.js';
import type { Role, Tables } from '../storage/tables.js';

export interface Person extends User {
  readonly id: number;
  readonly name: string;
  readonly email: string;
}

export interface NewPerson {
  readonly name: string;
  readonly email: string;
  readonly password: string;
}

@Service()
export class PersonService implements Users {
  constructor(private readonly database: Database) {}

  async all(): Promise<Person[]> {
    const rows = await this.database.selectFrom('people').selectAll().orderBy('id').execute();
    return rows.map(toPerson);
  }

  async hasAdmin(): Promise<boolean> {
    const admins = this.database.selectFrom('people').select('id').where('role', '=', 'admin');
    return (await admins.executeTakeFirst()) !== undefined;
  }

  /** Gives nothing if the e-mail address is taken. */
  async addCustomer(person: NewPerson): Promise<Person | undefined> {
    const row = await this.database
      .insertInto('people')
      .values(await toRow(person, 'customer'))
      .onConflict((conflict) => conflict.column('email').doNothing())
      .returningAll()
      .executeTakeFirst();
    return row && toPerson(row);
  }

  /** Adds an admin, or makes one of the account with that address, under the new password. */
  async putAdmin(person: NewPerson): Promise<void> {
    await this.writeAdmin(person, ['customer', 'admin']);
  }

  /** The same, but gives `false` and changes nothing if that account is an admin already. */
  addAdmin(person: NewPerson): Promise<boolean> {
    return this.writeAdmin(person, ['customer']);
  }

  async authenticate(email: string, password: string): Promise<Person | undefined> {
    const row = await this.rowOf(email);
    return row && (await verifyPassword(password, row.passwordHash)) ? toPerson(row) : undefined;
  }

  /** Foyer asks this on each request, so a lost role or a deleted account counts at once. */
  async refresh(user: User): Promise<Person | undefined> {
    const row = await this.rowOf((user as Person).email);
    if (row?.id !== user.id) return undefined;
    // Whoever signed up with the admin's address must not become the admin without the password.
    if (row.role === 'admin' && !user.roles.includes('admin')) return undefined;
    return toPerson(row);
  }

  private rowOf(email: string): Promise<Selectable<Tables['people']> | undefined> {
    return this.database
      .selectFrom('people')
      .selectAll()
      .where('email', '=', normalize(email))
      .executeTakeFirst();
  }

  private async writeAdmin(person: NewPerson, rolesToReplace: Role[]): Promise<boolean> {
    const row = await toRow(person, 'admin');
    const written = await this.database
      .insertInto('people')
      .values(row)
      .onConflict((conflict) =>
        conflict
          .column('email')
          .doUpdateSet({ role: row.role, passwordHash: row.passwordHash })
          .where('people.role', 'in', rolesToReplace),
      )
      .returning('id')
      .executeTakeFirst();
    return written !== undefined;
  }
}

function normalize(email: string): string {
  return email.trim().toLowerCase();
}

async function toRow(person: NewPerson, role: Role): Promise<Insertable<Tables['people']>> {
  const passwordHash = await hashPassword(person.password);
  return { name: person.name.trim(), email: normalize(person.email), role, passwordHash };
}

function toPerson({ id, name, email, role }: Selectable<Tables['people']>): Person {
  return { id, name, email, roles: [role] };
}
