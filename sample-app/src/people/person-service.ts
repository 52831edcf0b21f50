import { hashPassword, Service, verifyPassword, type User, type Users } from 'foyer-mvc';
import { Database } from '../storage/database.js';

type Role = 'admin' | 'customer';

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

interface Row {
  id: number;
  name: string;
  email: string;
  role: Role;
  password_hash: string;
}

const insertPerson = 'INSERT INTO people (name, email, role, password_hash) VALUES (?, ?, ?, ?)';

@Service()
export class PersonService implements Users {
  constructor(private readonly database: Database) {}

  all(): Person[] {
    return this.database.all<Row>('SELECT * FROM people ORDER BY id').map(toPerson);
  }

  hasAdmin(): boolean {
    return this.database.get(`SELECT id FROM people WHERE role = 'admin'`) !== undefined;
  }

  /** Gives nothing if the e-mail address is taken. */
  addCustomer(person: NewPerson): Promise<Person | undefined> {
    return this.insert(person, 'customer', 'DO NOTHING');
  }

  /** Adds an admin, or makes one of the account with that address, under the new password. */
  async putAdmin(person: NewPerson): Promise<void> {
    const update = 'DO UPDATE SET role = excluded.role, password_hash = excluded.password_hash';
    await this.insert(person, 'admin', update);
  }

  async authenticate(email: string, password: string): Promise<Person | undefined> {
    const row = this.database.get<Row>('SELECT * FROM people WHERE email = ?', normalize(email));
    return row && (await verifyPassword(password, row.password_hash)) ? toPerson(row) : undefined;
  }

  private async insert(
    person: NewPerson,
    role: Role,
    ifTaken: string,
  ): Promise<Person | undefined> {
    const hash = await hashPassword(person.password);
    const sql = `${insertPerson} ON CONFLICT (email) ${ifTaken} RETURNING *`;
    const row = this.database.get<Row>(
      sql,
      person.name.trim(),
      normalize(person.email),
      role,
      hash,
    );
    return row && toPerson(row);
  }
}

function normalize(email: string): string {
  return email.trim().toLowerCase();
}

function toPerson({ id, name, email, role }: Row): Person {
  return { id, name, email, roles: [role] };
}
