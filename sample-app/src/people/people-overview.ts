import { RequestHandler, RequestMapping, Roles, type Context } from 'foyer-mvc';
import { ShopService } from '../shop-service.js';

@RequestMapping({ action: 'people', method: 'GET' })
@Roles('admin')
export class PeopleOverview extends RequestHandler {
  constructor(private readonly shop: ShopService) {
    super();
  }

  /** Returns an outcome: the view of that name, unless a configuration file says otherwise. */
  async handleRequest(ctx: Context): Promise<string> {
    ctx.state.people = await this.shop.people();
    return 'people/overview';
  }
}
