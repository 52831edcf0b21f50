import { Post, RequestMapping, Validate } from 'foyer-mvc';
import { Person } from '../person.js';

@RequestMapping()
class SignUp {
  @Post('/sign-up')
  @Validate(Person, { view: 'sign-up' })
  submit(person: Person) {
    return { name: person.name };
  }
}

export const classes = [SignUp];
