import { Get, json, Param, Post, Query, RequestMapping, Roles, Validate } from 'foyer-mvc';
import type { Context, Result } from 'foyer-mvc';
import { ShopService } from '../shop-service.js';
import { ProductJson } from './forms.js';
import type { Product } from './product-service.js';

type PublicProduct = Omit<Product, 'drawing'>;

function publicProduct({ id, name, description, priceCents }: Product): PublicProduct {
  return { id, name, description, priceCents };
}

@RequestMapping('/api/products')
export class ProductApi {
  constructor(private readonly shop: ShopService) {}

  @Get()
  list(@Query('q') search: string = ''): PublicProduct[] {
    return this.shop.products(search).map(publicProduct);
  }

  @Get('/:id')
  show(@Param('id') id: number): PublicProduct {
    return publicProduct(this.shop.product(id));
  }

  @Post()
  @Roles('admin')
  @Validate(ProductJson)
  add(body: ProductJson, ctx: Context): Result {
    const product = this.shop.addProduct(body);
    const location = ctx.urlFor(ProductApi, 'show', { id: product.id });
    return json(publicProduct(product), { status: 201, headers: { location } });
  }
}
