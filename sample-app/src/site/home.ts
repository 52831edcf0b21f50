import { Get, Public, RequestMapping, view, type Result } from 'foyer-mvc';
import { ShopService } from '../shop-service.js';

@RequestMapping()
@Public()
export class Home {
  constructor(private readonly shop: ShopService) {}

  @Get('/')
  async show(): Promise<Result> {
    const products = await this.shop.products();
    return view('home', { products: products.slice(0, 4) });
  }
}
