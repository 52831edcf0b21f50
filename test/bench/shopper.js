const address = { recipient: 'Front desk', street: '1 Main St', postcode: '12345', city: 'Town' };
const oneOf = (choices) => choices[Math.floor(Math.random() * choices.length)];
const someProduct = () => oneOf([1, 2, 3, 4, 5, 6, 7, 8]);

const errands = [
  (shopper) => shopper.expect(200, '/', { contains: 'Gift wrapping' }),
  (shopper) => shopper.expect(200, '/products?q=oak', { contains: 'Oak stool' }),
  (shopper) => shopper.expect(200, `/products/${someProduct()}`, { contains: 'Log out' }),
  (shopper) => shopper.expect(200, '/?action=gifts', { headers: { cookie: '' } }),
  (shopper) => shopper.expect(200, '/api/products', { contains: 'priceCents' }),
  (shopper) => shopper.expect(200, oneOf(['/shop.css', '/pictures/lamp.svg'])),
  (shopper) => shopper.expect(302, '/presents.html'),
  (shopper) => shopper.expect(404, `/missing/${Math.random()}`),
  (shopper) => shopper.expect(403, '/?action=people'),
  (shopper) => shopper.expect(422, '/sign-up', { body: formWithFile() }),
  async (shopper) => {
    await shopper.expect(303, '/basket', { form: { product: someProduct() } });
    await shopper.expect(200, '/basket', { contains: 'Check out' });
  },
  async (shopper) => {
    await shopper.expect(303, '/basket', { form: { product: someProduct() } });
    const placed = await shopper.expect(303, '/checkout', { form: address });
    await shopper.expect(200, placed.headers.get('location'), { contains: 'Thank you' });
  },
];

function formWithFile() {
  const form = new FormData();
  form.set('picture', new File([Buffer.alloc(20_000)], 'picture.png'));
  return form;
}

/** One customer of the soak test, who comes through a proxy that has ended TLS. */
export class Shopper {
  cookie = '';

  constructor(url, counts) {
    this.url = url;
    this.counts = counts;
  }

  signUp(number) {
    const form = {
      name: 'Shopper',
      email: `shopper${number}@example.com`,
      password: 'long enough',
    };
    return this.expect(303, '/sign-up', { form });
  }

  doSomething() {
    return oneOf(errands)(this);
  }

  async expect(status, path, { form, body = form && new URLSearchParams(form), ...rest } = {}) {
    const { headers, contains = '' } = rest;
    this.counts.requests++;
    const response = await fetch(this.url + path, {
      method: body ? 'POST' : 'GET',
      headers: {
        accept: 'text/html',
        cookie: this.cookie,
        'x-forwarded-proto': 'https',
        ...headers,
      },
      body,
      redirect: 'manual',
      signal: AbortSignal.timeout(10_000),
    });
    this.cookie = response.headers.getSetCookie()[0]?.split(';')[0] ?? this.cookie;
    const text = await response.text();
    if (response.status !== status) throw new Error(`${path}: ${response.status}, not ${status}`);
    if (!text.includes(contains)) throw new Error(`${path} lacks "${contains}"`);
    return response;
  }
}
