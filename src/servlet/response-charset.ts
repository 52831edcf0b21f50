import type { Finisher } from '../kernel/compiled-model.js';
import type { Model } from '../model/model.js';
import type { Sourced } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { RequestContext } from '../http/exchange.js';

/** Encodes a text body as `response-character-encoding` and the locale mappings say, if any do. */
export async function compileResponseEncoding(
  { settings, localeEncodings }: Model,
  problems: Problems,
): Promise<Finisher | undefined> {
  const named: Sourced<string>[] = [...localeEncodings.values()];
  if (settings.responseEncoding) named.push(settings.responseEncoding);
  if (named.every(({ value }) => isUtf8(value))) return undefined;

  const { default: iconv } = await import('iconv-lite');
  for (const { value, origin } of named.filter((charset) => !iconv.encodingExists(charset.value))) {
    problems.add(
      'bad-value',
      origin,
      `"${value}" is not a known encoding. Write UTF-8, for example.`,
    );
  }

  function onContext(ctx: RequestContext): void {
    const { body, type } = ctx;
    if (typeof body !== 'string' || !/^text\/|xml$/.test(type)) return;
    const locale = String(ctx.res.getHeader('content-language') ?? '').toLowerCase();
    const ofLocale = localeEncodings.get(locale) ?? localeEncodings.get(locale.split('-')[0] ?? '');
    const charset = (ofLocale ?? settings.responseEncoding)?.value;
    if (charset === undefined || isUtf8(charset)) return;

    const fits = (text: string): boolean =>
      iconv.decode(iconv.encode(text, charset), charset) === text;
    const reference = (character: string): string =>
      fits(character) ? character : `&#${character.codePointAt(0)};`;
    const isWhole = fits(body);
    // Only markup can spell a character that the charset lacks. Other text stays in UTF-8.
    if (!isWhole && !/ml$/.test(type)) return;
    ctx.body = iconv.encode(isWhole ? body : body.replace(/\P{ASCII}/gu, reference), charset);
    ctx.set('Content-Type', `${type}; charset=${charset}`);
  }
  return { onContext };
}

function isUtf8(charset: string): boolean {
  return /^utf-?8$/i.test(charset);
}
