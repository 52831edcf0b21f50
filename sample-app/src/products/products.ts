import { createHash } from 'node:crypto';
import { Get, Param, Post, Public, Query, redirect, RequestMapping, Roles } from 'foyer-mvc';
import { Upload, Validate, view, type Context, type Result } from 'foyer-mvc';
import { centsAsTyped, parseCents } from '../money.js';
import { ShopService } from '../shop-service.js';
import { ProductForm } from './forms.js';
import { readPicture } from './pictures.js';

/** Only an admin gets in, except where a method says `@Public()`. */
@RequestMapping('/products')
@Roles('admin')
export class Products {
  constructor(private readonly shop: ShopService) {}

  @Get()
  @Public()
  async list(@Query('q') search: string = ''): Promise<Result> {
    return view('products/list', { search, products: await this.shop.products(search) });
  }

  /** Has no route: WEB-INF/vroom-config.xml binds it to the search field. */
  @Public()
  async search(ctx: Context): Promise<Result> {
    const search = ctx.parameter('q') ?? '';
    return view('products/results', { search, products: await this.shop.products(search) });
  }

  @Get('/:id')
  @Public()
  async show(@Param('id') id: number): Promise<Result> {
    return view('products/show', { product: await this.shop.product(id) });
  }

  @Get('/:id/picture')
  @Public()
  async picture(@Param('id') id: number, ctx: Context): Promise<Buffer> {
    const { type, bytes } = await this.shop.picture(id);
    ctx.type = type;
    // An admin can replace the picture, so a browser has to ask whether its copy is still good.
    ctx.set('Cache-Control', 'no-cache');
    ctx.etag = createHash('sha256').update(bytes).digest('base64url');
    ctx.status = 200;
    if (ctx.fresh) ctx.status = 304;
    return Buffer.from(bytes);
  }

  @Get('/new')
  form(): Result {
    return view('products/new');
  }

  @Post('/new')
  @Validate(ProductForm, { view: 'products/new' })
  async add(form: ProductForm, ctx: Context, @Upload('picture') upload?: Upload): Promise<Result> {
    const picture = upload && (await readPicture(upload));
    const product = { ...form, priceCents: parseCents(form.price) };
    const { id } = await this.shop.addProduct(product, picture);
    ctx.flash('notice', 'The product is now in the shop.');
    return redirect(ctx.urlFor(Products, 'show', { id }));
  }

  @Get('/:id/edit')
  async edit(@Param('id') id: number): Promise<Result> {
    const { name, description, priceCents } = await this.shop.product(id);
    const stored = { name, description, price: centsAsTyped(priceCents) };
    return view('products/edit', { id, stored });
  }

  @Post('/:id/edit')
  @Validate(ProductForm, { show: 'edit' })
  async update(
    @Param('id') id: number,
    form: ProductForm,
    ctx: Context,
    @Upload('picture') upload?: Upload,
  ): Promise<Result> {
    const picture = upload && (await readPicture(upload));
    await this.shop.changeProduct(id, { ...form, priceCents: parseCents(form.price) }, picture);
    ctx.flash('notice', 'Your changes are saved.');
    return redirect(ctx.urlFor(Products, 'show', { id }));
  }
}
