import { randomBytes } from 'node:crypto';
import { Listener } from 'foyer-mvc';
import { ShopSettings } from '../settings.js';
import { PersonService } from './person-service.js';

/** The shop ships no password. The admin's comes from the environment, or is made on first run. */
@Listener()
export class AdminAccount {
  constructor(
    private readonly people: PersonService,
    private readonly settings: ShopSettings,
  ) {}

  async contextInitialized(): Promise<void> {
    const { adminEmail: email, adminPassword } = this.settings;
    const admin = { name: 'Shop admin', email };
    if (adminPassword) return this.people.putAdmin({ ...admin, password: adminPassword });
    if (await this.people.hasAdmin()) return;

    // Of instances that start at once, only the one whose password counts shows it.
    const password = randomBytes(12).toString('base64url');
    if (await this.people.addAdmin({ ...admin, password })) {
      console.log(`\nLog in as ${email} with the password ${password}`);
      console.log('It is shown only this once. Set SHOP_ADMIN_PASSWORD to replace it.\n');
    }
  }
}
