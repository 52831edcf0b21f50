/** By the name in each named validator that failed in a request, the values that it refused. */
export class RefusedValues extends Map<string, unknown[]> {}
