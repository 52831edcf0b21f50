/** For the setter of an inherited accessor: the value becomes an ordinary field of that object. */
export function replaceAccessor(object: object, name: string, value: unknown): void {
  const field = { value, writable: true, enumerable: true, configurable: true };
  Object.defineProperty(object, name, field);
}
