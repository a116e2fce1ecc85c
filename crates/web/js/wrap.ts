// Wraps a function of the browser's so that its callers see no difference.

export type Method = (this: unknown, ...given: unknown[]) => unknown;

/** Puts `make(original)` in the place of a method, under the same name and length. */
export function wrap(owner: object | undefined, name: string, make: (original: Method) => Method): void {
  const described = owner && Object.getOwnPropertyDescriptor(owner, name);
  if (!described?.configurable || typeof described.value !== "function") return;
  const original = described.value as Method;
  const wrapper = make(original);
  Object.defineProperties(wrapper, { name: { value: original.name }, length: { value: original.length } });
  Object.defineProperty(owner, name, { ...described, value: wrapper });
}

/** Runs `then` after each call of a method that returns. */
export function after(owner: object | undefined, name: string, then: (self: object, result: unknown, given: unknown[]) => void): void {
  wrap(owner, name, (original) => function (...given) {
    const result = Reflect.apply(original, this, given);
    then(this as object, result, given);
    return result;
  });
}

/** The prototype of a global class, if this kind of realm has the class. */
export function prototypeOf(name: string): object | undefined {
  return (globalThis as unknown as Record<string, { prototype: object } | undefined>)[name]?.prototype;
}
