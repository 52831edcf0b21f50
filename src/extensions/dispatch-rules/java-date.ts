const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** Each English locale knows the abbreviations of the zones of its own region. */
const locales = ['en-US', 'en-GB', 'en-CA', 'en-AU', 'en-IN', 'en-ZA', 'en-SG', 'en-HK'];

/** Java's names for populous zones that no English locale abbreviates, or not as Java does. */
const abbreviations: Readonly<Record<string, string>> = {
  'Argentina Standard Time': 'ART',
  'Bangladesh Standard Time': 'BDT',
  'Brasilia Standard Time': 'BRT',
  'Chile Standard Time': 'CLT',
  'Chile Summer Time': 'CLST',
  'China Standard Time': 'CST',
  'Colombia Standard Time': 'COT',
  'Hawaii-Aleutian Standard Time': 'HST',
  'Indochina Time': 'ICT',
  'Irish Standard Time': 'IST',
  'Israel Daylight Time': 'IDT',
  'Israel Standard Time': 'IST',
  'Japan Standard Time': 'JST',
  'Korean Standard Time': 'KST',
  'Moscow Standard Time': 'MSK',
  'Pakistan Standard Time': 'PKT',
  'Peru Standard Time': 'PET',
  'Taipei Standard Time': 'CST',
  'Taiwan Standard Time': 'CST',
  'Türkiye Standard Time': 'TRT',
  'Western Indonesia Time': 'WIB',
};

function zoneName(date: Date, locale: string, timeZoneName: 'short' | 'long'): string {
  const parts = new Intl.DateTimeFormat(locale, { timeZoneName }).formatToParts(date);
  return parts.find(({ type }) => type === 'timeZoneName')?.value ?? '';
}

function findAbbreviation(date: Date): string {
  const known = abbreviations[zoneName(date, 'en-US', 'long')];
  if (known) return known;
  for (const locale of locales) {
    const name = zoneName(date, locale, 'short');
    if (/^[A-Z]+$/.test(name)) return name;
  }
  // Java writes a zone that has no name in this way.
  const ahead = -date.getTimezoneOffset();
  const minutes = Math.abs(ahead);
  return `GMT${ahead < 0 ? '-' : '+'}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

/** Asking `Intl` is slow, so each answer is kept under JavaScript's own words for the zone. */
const found = new Map<string, string>();

/** In the local time zone, as `Sat Jan 05 09:30:00 UTC 2030`. */
export function printAsJava(date: Date): string {
  const [weekday, month, day, year, time, ...zone] = date.toString().split(' ');
  const key = zone.join(' ');
  const abbreviation = found.get(key) ?? findAbbreviation(date);
  found.set(key, abbreviation);
  return [weekday, month, day, time, abbreviation, year].join(' ');
}
