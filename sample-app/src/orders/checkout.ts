import { IsOptional, Matches } from 'class-validator';
import { CurrentUser, Get, InvalidForm, Param, Policy, Post, redirect } from 'foyer-mvc';
import { RequestMapping, Roles, SecureConnection, Validate, view } from 'foyer-mvc';
import type { Context, Result } from 'foyer-mvc';
import { Basket } from '../basket/basket.js';
import { Baskets } from '../basket/baskets.js';
import type { Person } from '../people/person-service.js';
import { IsLine } from '../rules.js';
import { ShopService } from '../shop-service.js';
import { OrderService } from './order-service.js';
import { OwnsOrder } from './owns-order.js';

export class AddressForm {
  @IsLine(80, 'Tell us who it is for.')
  recipient!: string;

  @IsLine(120, 'Enter a street and number.')
  street!: string;

  @IsLine(12, 'Enter a postcode.')
  postcode!: string;

  @IsLine(80, 'Enter a town or city.')
  city!: string;

  /** The basket that the form was shown for. */
  @IsOptional()
  @Matches(/^[\w-]{1,64}$/)
  basketId?: string;
}

@RequestMapping('/checkout')
@SecureConnection()
@Roles()
export class Checkout {
  constructor(
    private readonly shop: ShopService,
    private readonly orders: OrderService,
  ) {}

  @Get()
  async form(ctx: Context): Promise<Result> {
    const basket = new Basket(ctx, this.shop);
    if (basket.count === 0) return redirect(ctx.urlFor(Baskets, 'show'));
    return view('orders/checkout', { basketId: basket.id, lines: await basket.lines() });
  }

  /** May be sent twice: by a double click, or after an answer was lost. Both get the receipt. */
  @Post()
  @Validate(AddressForm, { show: 'form' })
  async place(form: AddressForm, @CurrentUser() person: Person, ctx: Context): Promise<Result> {
    const basket = new Basket(ctx, this.shop);
    const toReceipt = (id: number): Result => redirect(ctx.urlFor(Checkout, 'receipt', { id }));

    // An old form must not order things that its page did not show.
    if (form.basketId && form.basketId !== basket.id) {
      const earlier = await this.orders.placedFor(person.id, form.basketId);
      if (earlier) return toReceipt(earlier);
      throw new InvalidForm({ basketId: 'Your basket has changed. Please check your order.' });
    }

    const id = await this.orders.place(person.id, basket.id, form, await basket.lines());
    if (!id) return redirect(ctx.urlFor(Baskets, 'show'));
    basket.clear();
    return toReceipt(id);
  }

  @Get('/orders/:id')
  @Policy(OwnsOrder)
  async receipt(@Param('id') id: number): Promise<Result> {
    return view('orders/receipt', { order: await this.orders.get(id) });
  }
}
