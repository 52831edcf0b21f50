const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });

/** An amount above zero as people type it: `12`, `12.5`, `12,50` or `$12.50`. */
export const typedPrice = /^(?=.*[1-9])\s*\$?(\d{1,5})(?:[.,](\d{1,2}))?\s*$/;

/** Works on the digits, since 19.99 * 100 is not 1999. */
export function parseCents(price: string): number {
  const [, whole, fraction = ''] = typedPrice.exec(price) ?? [];
  if (whole === undefined) throw new RangeError(`"${price}" is not a price.`);
  return Number(whole + fraction.padEnd(2, '0'));
}

/** What `parseCents` reads, for a form. */
export function centsAsTyped(cents: number): string {
  return (cents / 100).toFixed(2);
}

export function formatCents(cents: number): string {
  return dollars.format(cents / 100);
}
