import { Get, RequestMapping, view, type Result } from 'foyer-mvc';
import { ShopService } from '../shop-service.js';

@RequestMapping()
export class Home {
  constructor(private readonly shop: ShopService) {}

  @Get('/')
  show(): Result {
    return view('home', { products: this.shop.products().slice(0, 4) });
  }
}
