import { Public, RequestHandler, RequestMapping, view, type Result } from 'foyer-mvc';
import { ShopService } from '../shop-service.js';

/** One class for one action: /?action=gifts */
@RequestMapping({ action: 'gifts', method: 'GET' })
@Public()
export class Gifts extends RequestHandler {
  constructor(private readonly shop: ShopService) {
    super();
  }

  async handleRequest(): Promise<Result> {
    return view('products/gifts', { products: await this.shop.gifts() });
  }
}
