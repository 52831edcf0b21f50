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
    if (adminPassword === undefined && this.people.hasAdmin()) return;

    const password = adminPassword ?? randomBytes(12).toString('base64url');
    await this.people.putAdmin({ name: 'Shop admin', email, password });
    if (adminPassword === undefined) {
      console.log(`\nLog in as ${email} with the password ${password}`);
      console.log('It is shown only this once. Set SHOP_ADMIN_PASSWORD to replace it.\n');
    }
  }
}
