import { Get, Param, Post, Query, redirect, RequestMapping, Roles } from 'foyer-mvc';
import { Upload, Validate, view, type Context, type Result } from 'foyer-mvc';
import { parseCents } from '../money.js';
import { ShopService } from '../shop-service.js';
import { ProductForm } from './forms.js';
import { pictureRule, readPicture } from './pictures.js';

@RequestMapping('/products')
export class Products {
  constructor(private readonly shop: ShopService) {}

  @Get()
  list(@Query('q') search: string = ''): Result {
    return view('products/list', { search, products: this.shop.products(search) });
  }

  /** Has no route: WEB-INF/vroom-config.xml binds it to the search field. */
  search(ctx: Context): Result {
    const search = ctx.parameter('q');
    return view('products/results', { search, products: this.shop.products(search) });
  }

  @Get('/:id')
  show(@Param('id') id: number): Result {
    return view('products/show', { product: this.shop.product(id) });
  }

  @Get('/:id/picture')
  picture(@Param('id') id: number, ctx: Context): Buffer {
    const { type, bytes } = this.shop.picture(id);
    ctx.type = type;
    ctx.set('Cache-Control', 'max-age=3600');
    return Buffer.from(bytes);
  }

  @Get('/new')
  @Roles('admin')
  form(): Result {
    return view('products/new');
  }

  @Post('/new')
  @Roles('admin')
  @Validate(ProductForm, { view: 'products/new' })
  async add(form: ProductForm, ctx: Context, @Upload('picture') upload?: Upload): Promise<Result> {
    const picture = upload && (await readPicture(upload));
    if (upload && !picture) {
      const errors = { picture: [pictureRule] };
      return view('products/new', { values: form, errors }, { status: 422 });
    }
    const { id } = this.shop.addProduct({ ...form, priceCents: parseCents(form.price) }, picture);
    ctx.flash('notice', 'The product is now in the shop.');
    return redirect(ctx.urlFor(Products, 'show', { id }));
  }
}
