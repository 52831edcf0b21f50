/** The rules of class-validator that nothing but a string can pass, by their names. */
const textRules = new Set(
  `contains notContains matches isLength minLength maxLength isByteLength isString
  isAlpha isAlphanumeric isAscii isLowercase isUppercase isFullWidth isHalfWidth isVariableWidth
  isMultibyte isSurrogatePair isBooleanString isNumberString isDecimal isCurrency isHexadecimal
  isOctal isPort isDateString isIso8601 isRFC3339 isMilitaryTime isTimeZone isLocale
  isBase32 isBase58 isBase64 isHash isJson isJwt isUuid isMongoId IsFirebasePushId isSemVer
  isEmail isUrl isFqdn isIp isMacAddress isDataURI isMagnetURI isMimeType isStrongPassword
  isHexColor isHSL isRgbColor isLatLong isPhoneNumber isMobilePhone isPostalCode
  isCreditCard isIBAN isBIC isIsin isBtcAddress isEthereumAddress isTaxId isIdentityCard
  isPassportNumber isEAN isIsbn isISSN isISRC isISO6391 isISO4217CurrencyCode
  isISO31661Alpha2 isISO31661Alpha3 isISO31661Numeric`.split(/\s+/),
);

export function isTextRule(name: string): boolean {
  return textRules.has(name);
}

export function isLengthRule(name: string): boolean {
  return /^(is|min|max)Length$/.test(name);
}

/** A browser counts a line break as one character, and then sends it as two. */
export function withShortBreaks(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withShortBreaks);
  return typeof value === 'string' && value.includes('\r') ? value.replaceAll('\r\n', '\n') : value;
}

/** The text that a converted value stands for. */
export function asText(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asText);
  if (value instanceof Date) return value.toJSON();
  return typeof value === 'object' || value === undefined ? value : String(value);
}
