import { HttpError, Service } from 'foyer-mvc';
import { PersonService, type NewPerson, type Person } from './people/person-service.js';
import type { Picture } from './products/pictures.js';
import { ProductService, type NewProduct, type Product } from './products/product-service.js';

const giftLimitCents = 50_00;

/** What the handlers know of products and people. */
@Service()
export class ShopService {
  constructor(
    private readonly personService: PersonService,
    private readonly productService: ProductService,
  ) {}

  products(search = ''): Product[] {
    return this.productService.search(search);
  }

  gifts(): Product[] {
    return this.productService.cheaperThan(giftLimitCents);
  }

  findProduct(id: number): Product | undefined {
    return this.productService.find(id);
  }

  /** The same, for a request that cannot go on without it. */
  product(id: number): Product {
    const product = this.findProduct(id);
    if (!product) throw new HttpError(404, 'We have no such product.');
    return product;
  }

  picture(productId: number): Picture {
    const picture = this.productService.picture(productId);
    if (!picture) throw new HttpError(404, 'We have no such picture.');
    return picture;
  }

  addProduct(product: NewProduct, picture?: Picture): Product {
    return this.product(this.productService.add(product, picture));
  }

  people(): Person[] {
    return this.personService.all();
  }

  /** Gives nothing if the e-mail address already has an account. */
  signUp(person: NewPerson): Promise<Person | undefined> {
    return this.personService.addCustomer(person);
  }

  authenticate(email: string, password: string): Promise<Person | undefined> {
    return this.personService.authenticate(email, password);
  }
}
