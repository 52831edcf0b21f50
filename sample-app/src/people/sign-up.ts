import { IsEmail, Length } from 'class-validator';
import { Get, InvalidForm, Post, Public, RateLimit, redirect, RequestMapping } from 'foyer-mvc';
import { Validate, view, type Context, type Result } from 'foyer-mvc';
import { IsLine } from '../rules.js';
import { ShopService } from '../shop-service.js';

export class SignUpForm {
  @IsLine(80, 'Tell us your name.')
  name!: string;

  @IsEmail({}, { message: 'Enter an e-mail address such as you@example.com.' })
  email!: string;

  @Length(10, 200, { message: 'Choose a password of 10 to 200 characters.' })
  password!: string;
}

@RequestMapping('/sign-up')
@Public()
export class SignUp {
  constructor(private readonly shop: ShopService) {}

  @Get()
  form(): Result {
    return view('people/sign-up');
  }

  @Post()
  @RateLimit({ to: 20, per: '1h' })
  @Validate(SignUpForm, { view: 'people/sign-up' })
  async submit(form: SignUpForm, ctx: Context): Promise<Result> {
    const person = await this.shop.signUp(form);
    if (!person) throw new InvalidForm({ email: 'This address already has an account.' });
    const firstAskedFor = await ctx.login(person);
    ctx.flash('notice', `Welcome, ${person.name}.`);
    return redirect(firstAskedFor);
  }
}
