import { Get, json, Param, Post, Public, Query, RequestMapping, Roles, Validate } from 'foyer-mvc';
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
  @Public()
  async list(@Query('q') search: string = ''): Promise<PublicProduct[]> {
    const products = await this.shop.products(search);
    return products.map(publicProduct);
  }

  @Get('/:id')
  @Public()
  async show(@Param('id') id: number): Promise<PublicProduct> {
    return publicProduct(await this.shop.product(id));
  }

  @Post()
  @Roles('admin')
  @Validate(ProductJson)
  async add(body: ProductJson, ctx: Context): Promise<Result> {
    const product = await this.shop.addProduct(body);
    const location = ctx.urlFor(ProductApi, 'show', { id: product.id });
    return json(publicProduct(product), { status: 201, headers: { location } });
  }
}
