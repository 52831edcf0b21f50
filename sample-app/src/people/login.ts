import { IsNotEmpty } from 'class-validator';
import { Get, InvalidForm, Post, Public, RateLimit, redirect, RequestMapping } from 'foyer-mvc';
import { Validate, view, type Context, type Result } from 'foyer-mvc';
import { IsLine } from '../rules.js';
import { ShopService } from '../shop-service.js';
import { Home } from '../site/home.js';

export class LoginForm {
  @IsLine(254, 'Enter your e-mail address.')
  email!: string;

  @IsNotEmpty({ message: 'Enter your password.' })
  password!: string;
}

@RequestMapping()
@Public()
export class Login {
  constructor(private readonly shop: ShopService) {}

  @Get('/login')
  form(): Result {
    return view('people/login');
  }

  /** A stranger can use up the limit of an account, so its window is short. */
  @Post('/login')
  @RateLimit({ to: 20, per: '1m' })
  @RateLimit({ to: 5, per: '1m', by: 'field:email' })
  @Validate(LoginForm, { view: 'people/login' })
  async submit(form: LoginForm, ctx: Context): Promise<Result> {
    const person = await this.shop.authenticate(form.email, form.password);
    if (!person) {
      throw new InvalidForm({ password: 'The e-mail address or the password is wrong.' });
    }
    return redirect(await ctx.login(person));
  }

  @Post('/logout')
  async logout(ctx: Context): Promise<Result> {
    await ctx.logout();
    ctx.flash('notice', 'You are logged out.');
    return redirect(ctx.urlFor(Home, 'show'));
  }
}
