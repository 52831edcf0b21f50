import { IsInt, Max, Min } from 'class-validator';
import {
  back,
  Get,
  Param,
  Post,
  Public,
  redirect,
  RequestMapping,
  Validate,
  view,
} from 'foyer-mvc';
import type { Context, Result } from 'foyer-mvc';
import { ShopService } from '../shop-service.js';
import { Basket, maxQuantity } from './basket.js';

export class AddForm {
  @IsInt()
  product!: number;
}

export class QuantityForm {
  @IsInt()
  @Min(0)
  @Max(maxQuantity)
  quantity!: number;
}

@RequestMapping('/basket')
@Public()
export class Baskets {
  constructor(private readonly shop: ShopService) {}

  @Get()
  async show(ctx: Context): Promise<Result> {
    const lines = await new Basket(ctx, this.shop).lines();
    return view('basket/show', { lines, maxQuantity });
  }

  /** Where the button's form goes in a browser without JavaScript. */
  @Post()
  @Validate(AddForm)
  async add(form: AddForm, ctx: Context): Promise<Result> {
    const { message } = await this.addInPlace(form, ctx);
    ctx.flash('notice', message);
    return back(ctx.urlFor(Baskets, 'show'));
  }

  /** Has no route: WEB-INF/vroom-config.xml binds it to the button. */
  @Validate(AddForm)
  async addInPlace(form: AddForm, ctx: Context): Promise<{ count: number; message: string }> {
    const { id, name } = await this.shop.product(form.product);
    const basket = new Basket(ctx, this.shop);
    const quantity = basket.quantityOf(id) + 1;
    if (quantity > maxQuantity) {
      return { count: basket.count, message: `One order holds at most ${maxQuantity} of these.` };
    }
    basket.set(id, quantity);
    return { count: basket.count, message: `${name} is in your basket.` };
  }

  @Post('/:id')
  @Validate(QuantityForm)
  async change(@Param('id') id: number, form: QuantityForm, ctx: Context): Promise<Result> {
    const product = await this.shop.product(id);
    new Basket(ctx, this.shop).set(product.id, form.quantity);
    return redirect(ctx.urlFor(Baskets, 'show'));
  }
}
