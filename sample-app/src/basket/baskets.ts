import { IsInt, Max, Min } from 'class-validator';
import { back, Get, Param, Post, redirect, RequestMapping, Validate, view } from 'foyer-mvc';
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
export class Baskets {
  constructor(private readonly shop: ShopService) {}

  @Get()
  show(): Result {
    return view('basket/show', { maxQuantity });
  }

  /** Where the button's form goes in a browser without JavaScript. */
  @Post()
  @Validate(AddForm)
  add(form: AddForm, ctx: Context): Result {
    ctx.flash('notice', this.addInPlace(form, ctx).message);
    return back(ctx.urlFor(Baskets, 'show'));
  }

  /** Has no route: WEB-INF/vroom-config.xml binds it to the button. */
  @Validate(AddForm)
  addInPlace(form: AddForm, ctx: Context): { count: number; message: string } {
    const { id, name } = this.shop.product(form.product);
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
  change(@Param('id') id: number, form: QuantityForm, ctx: Context): Result {
    new Basket(ctx, this.shop).set(this.shop.product(id).id, form.quantity);
    return redirect(ctx.urlFor(Baskets, 'show'));
  }
}
