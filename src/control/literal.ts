/** A value as it was typed. What it means depends on the control that it is for. */
export type Literal = ScalarLiteral | ListLiteral | MapLiteral;

export interface ScalarLiteral {
  readonly kind: 'scalar';
  readonly text: string;
  /** Quotes make digits text, which matters to a menu whose labels are numbers. */
  readonly quoted: boolean;
}

export interface ListLiteral {
  readonly kind: 'list';
  readonly items: readonly Literal[];
}

export interface MapLiteral {
  readonly kind: 'map';
  readonly entries: readonly { readonly key: string; readonly value: Literal }[];
}

export function scalar(text: string, quoted = false): ScalarLiteral {
  return { kind: 'scalar', text, quoted };
}

/** Decimal (also `140.0`) or `0x` hex. A leading zero is not octal. */
export function integerOf(text: string): bigint | undefined {
  const [, sign, digits] =
    /^([+\u2212-]?)(0x[0-9a-f]{1,32}|\d{1,40}(?=\.0*$|$))(?:\.0*)?$/i.exec(text.trim()) ?? [];
  if (digits === undefined) return undefined;
  return sign && sign !== '+' ? -BigInt(digits) : BigInt(digits);
}

const BOOLEANS = new Map([
  ['true', true],
  ['on', true],
  ['yes', true],
  ['false', false],
  ['off', false],
  ['no', false],
]);

export function booleanOf(text: string): boolean | undefined {
  return BOOLEANS.get(text.trim().toLowerCase());
}
