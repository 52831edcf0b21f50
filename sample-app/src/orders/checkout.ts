import { CurrentUser, Get, HttpError, Param, Post, redirect, RequestMapping } from 'foyer-mvc';
import { Roles, SecureConnection, Validate, view, type Context, type Result } from 'foyer-mvc';
import { Basket } from '../basket/basket.js';
import { Baskets } from '../basket/baskets.js';
import type { Person } from '../people/person-service.js';
import { IsLine } from '../rules.js';
import { ShopService } from '../shop-service.js';
import { OrderService } from './order-service.js';

export class AddressForm {
  @IsLine(80, 'Tell us who it is for.')
  recipient!: string;

  @IsLine(120, 'Enter a street and number.')
  street!: string;

  @IsLine(12, 'Enter a postcode.')
  postcode!: string;

  @IsLine(80, 'Enter a town or city.')
  city!: string;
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
  form(@CurrentUser() person: Person, ctx: Context): Result {
    if (new Basket(ctx, this.shop).count === 0) return redirect(ctx.urlFor(Baskets, 'show'));
    return view('orders/checkout', { values: { recipient: person.name } });
  }

  @Post()
  @Validate(AddressForm, { view: 'orders/checkout' })
  place(address: AddressForm, @CurrentUser() person: Person, ctx: Context): Result {
    const basket = new Basket(ctx, this.shop);
    const lines = basket.lines();
    if (lines.length === 0) return redirect(ctx.urlFor(Baskets, 'show'));

    const id = this.orders.place(person.id, address, lines);
    basket.clear();
    return redirect(ctx.urlFor(Checkout, 'receipt', { id }));
  }

  @Get('/orders/:id')
  receipt(@Param('id') id: number, @CurrentUser() person: Person): Result {
    const order = this.orders.find(person.id, id);
    if (!order) throw new HttpError(404, 'You have no such order.');
    return view('orders/receipt', { order });
  }
}
