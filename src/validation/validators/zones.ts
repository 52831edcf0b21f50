const zoneNames = `UTC GMT WET WEST BST IST CET CEST MET MEST EET EEST MSK WAT CAT EAT SAST PKT ICT
  WIB SGT HKT JST KST AWST ACST ACDT AEST AEDT NZST NZDT HST AKST AKDT PST PDT MST MDT CST CDT EST
  EDT AST ADT NST NDT BRT ART CLT`.split(/\s+/);

const hours = '(?:[01]\\d|2[0-3])';
const minutes = '[0-5]\\d';

/** The syntax of the pattern letters `X`, `XX` and `XXX`. */
export const isoZones = [`Z|[+-]${hours}`, `Z|[+-]${hours}${minutes}`, `Z|[+-]${hours}:${minutes}`];

/** The syntax of the pattern letters `z` and `Z`. */
export const generalZone = [
  `[+-]${hours}${minutes}`,
  `GMT[+-](?:${hours}|\\d):${minutes}`,
  '(?:[a-z]{2,12} ){1,4}Time',
  ...zoneNames,
].join('|');

/** Minutes ahead of UTC, or `NaN` for a name. */
export function offsetOf(zone: string): number {
  if (/^(Z|UTC|GMT)$/i.test(zone)) return 0;
  const [, sign, hour, minute = 0] = /([+-])(\d\d?):?(\d\d)?$/.exec(zone) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hour) * 60 + Number(minute));
}
