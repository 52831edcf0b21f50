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

  products(search = ''): Promise<Product[]> {
    return this.productService.search(search);
  }

  gifts(): Promise<Product[]> {
    return this.productService.cheaperThan(giftLimitCents);
  }

  findProducts(ids: readonly number[]): Promise<Product[]> {
    return this.productService.find(ids);
  }

  /** For a request that cannot go on without it. */
  async product(id: number): Promise<Product> {
    const [product] = await this.findProducts([id]);
    if (!product) throw new HttpError(404, 'We have no such product.');
    return product;
  }

  async picture(productId: number): Promise<Picture> {
    const picture = await this.productService.picture(productId);
    if (!picture) throw new HttpError(404, 'We have no such picture.');
    return picture;
  }

  addProduct(product: NewProduct, picture?: Picture): Promise<Product> {
    return this.productService.add(product, picture);
  }

  async changeProduct(id: number, changes: NewProduct, picture?: Picture): Promise<void> {
    const product = await this.product(id);
    await this.productService.change(product.id, changes, picture);
  }

  people(): Promise<Person[]> {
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
