// Mends what imports do to a heading on its way into the catalogue. Each mend is certain: where it cannot be, the text stays.

const ENTITIES: Record<string, string> = {
  ...{amp: '&', quot: '"', apos: "'", lt: '<', gt: '>', nbsp: ' ', ndash: '–', mdash: '—', hellip: '…'},
  ...{lsquo: '‘', rsquo: '’', ldquo: '“', rdquo: '”', laquo: '«', raquo: '»', iexcl: '¡', iquest: '¿'},
  ...{szlig: 'ß', aelig: 'æ', AElig: 'Æ', oelig: 'œ', OElig: 'Œ', oslash: 'ø', Oslash: 'Ø', eth: 'ð', thorn: 'þ'},
}
/** The names that HTML puts after a letter, as in `&eacute;`. */
const ACCENTS: Record<string, string> = {
  ...{grave: '\u0300', acute: '\u0301', circ: '\u0302', tilde: '\u0303', uml: '\u0308'},
  ...{ring: '\u030A', caron: '\u030C', cedil: '\u0327'},
}
const ENTITY = /&(?:amp;)*(?:#(\d{1,6})|#[xX]([\da-fA-F]{1,5})|([a-zA-Z]{2,7}));/g

/** What the bytes 0x80 to 0x9F show as in Windows-1252. The rest show as in Latin-1. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ'
const LATER_BYTE = `[\u0080-\u00BF${WINDOWS_1252}]`
/** UTF-8 read as Windows-1252: Latin, Greek and Cyrillic letters, accents and punctuation. Other first bytes occur in sound text. */
const MISREAD_UTF_8 = new RegExp(`[Â-ÅÌÎ-Ñ]${LATER_BYTE}|â[€\u0080]${LATER_BYTE}`, 'g')

/** What the bytes from 0xA1 show as in MARC-8, where the first byte of an accented letter in UTF-8 shows as `©`. */
const MARC_8 = 'ŁØĐÞÆŒʹ·♭®±ƠƯʼ\0ʻłøđþæœʺı£ð\0ơư'
const MISREAD_AS_MARC_8 = new RegExp(`©([${MARC_8.replaceAll('\0', '')}])`, 'g')

const FULL_WIDTH = /[\uFF01-\uFF5E]/g
/** Without one, full-width punctuation is that of Chinese or Japanese, and right as it is. */
const FULL_WIDTH_LETTER = /[０-９Ａ-Ｚａ-ｚ]/

/** The codes of subject thesauri, from MARC's subfield 2. */
const THESAURI =
  'lcgft|lcsh|lcshac|lctgm|gsafd|gmgpc|bisacsh|bicssc|rvm|rvmgf|gnd|gnd-content|swd|aat|rbgenr|migfg|gtt|nli|bidex'
/** These are words too, as in `Daniel fast`, so they count only by a record number, or after a full stop, a date or a form. */
const THESAURI_OR_WORDS = 'fast|sears|mesh|ram|thema|local'
const RECORD_NUMBER = String.raw`\((?:OCoLC|uri|[A-Z]{2}-\w{2,8}|DLC|DNLM|CaQQLa|FrPBN)\) ?(?=[^\s(]*\d)[^\s(]+|\([A-Z]{3}\d{6}\)|fst\d{8}`
const SOURCES = [
  String.raw`(?: (?:${THESAURI_OR_WORDS}))?(?: ?(?:${RECORD_NUMBER})){1,3}`,
  String.raw`[ .]\(?(?:${THESAURI})\)?`,
  String.raw` (?:${THESAURI_OR_WORDS})(?<=(?:[.\d)]|[fF]iction|stories|tales|[nN]ovels|works) \w+)`,
  String.raw` ?\$2 ?[a-z]{3,9}`,
]
const SOURCE_AT_END = new RegExp(`(?:${SOURCES.join('|')})\\.?$`)
const SOURCE_AT_START = /^\((?:BISAC Subject Heading|BIC subject category|Produktform|VLB-WN|Zielgruppe)\) ?(?=\S)/i

const BISAC_SECTIONS = [
  'ant|arc|art|bib|bio|bus|cgn|ckb|com|cra|des|dra|edu|fam|fic|for|gam|gar|hea|his|hom|hum|jnf|juv|lan|law|lco|lit|mat',
  'med|mus|nat|non|occ|per|pet|phi|pho|poe|pol|psy|ref|rel|sci|sel|soc|spo|stu|tec|tra|tru|trv|yaf|yan',
].join('|')
/** Distributors put two letters of their own before a BISAC code, and at times one after it: `FBJUV000000N`. */
const BISAC_CODE = String.raw`(?:[a-z]{2}[-_]?|bisac(?:sh)?[:_ -] ?)?((?:${BISAC_SECTIONS})\d{6})[a-z]?`
const BISAC_CODES = new RegExp(`^${BISAC_CODE}(?:[ ,;/]+${BISAC_CODE}){0,9}$`, 'i')
const EACH_BISAC_CODE = new RegExp(BISAC_CODE, 'gi')

/** Quick to test, and met by every text that `mend` would change. */
const MAY_BE_DAMAGED = new RegExp(
  String.raw`&[#a-zA-Z]|[$©Â-ÅÌÎ-Ñâ０-ｚ]|\) ?\w|\d{6}|[ .(](?:${THESAURI}|${THESAURI_OR_WORDS})\)?\.?$`,
)

/** Every misread letter holds such a character. */
export const PART_OF_MISREAD_LETTER = new RegExp(LATER_BYTE)

function decodeEntity(entity: string, decimal?: string, hex?: string, name?: string): string {
  if (name === undefined) {
    const code = decimal === undefined ? Number.parseInt(hex!, 16) : Number(decimal)
    const isCharacter = code >= 32 && (code < 0xd800 || code > 0xdfff)
    return isCharacter ? (WINDOWS_1252[code - 0x80] ?? String.fromCodePoint(code)) : entity
  }
  const key = [name, name.toLowerCase()].find((spelling) => Object.hasOwn(ENTITIES, spelling))
  if (key) return ENTITIES[key]!
  return Object.hasOwn(ACCENTS, name.slice(1)) ? (name[0]! + ACCENTS[name.slice(1)]!).normalize('NFC') : entity
}

function decodeUtf8(misread: string): string {
  const [first, ...later] = [...misread].map((shown) =>
    WINDOWS_1252.includes(shown) ? 0x80 + WINDOWS_1252.indexOf(shown) : shown.charCodeAt(0),
  )
  return String.fromCharCode(later.reduce((code, byte) => (code << 6) | (byte & 0x3f), first! & 0x1f))
}

/** Text may have been misread more than once, and may name several sources. */
function repeatedly(text: string, step: (text: string) => string): string {
  for (let round = 0, before = ''; round < 4 && text !== before; round++) [before, text] = [text, step(text)]
  return text
}

/** Decodes HTML entities, misread accents and full-width letters, and takes off the heading's source and record number. */
export function mend(raw: string): string {
  if (!MAY_BE_DAMAGED.test(raw)) return raw
  let text = repeatedly(raw.replace(ENTITY, decodeEntity), (each) => each.replace(MISREAD_UTF_8, decodeUtf8))
  text = text.replace(MISREAD_AS_MARC_8, (_, shown: string) => String.fromCharCode(0xe1 + MARC_8.indexOf(shown)))
  if (FULL_WIDTH_LETTER.test(text)) {
    text = text.replace(FULL_WIDTH, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
  }
  text = repeatedly(text.replace(SOURCE_AT_START, ''), (each) => each.replace(SOURCE_AT_END, '') || each)
  return BISAC_CODES.test(text) ? Array.from(text.matchAll(EACH_BISAC_CODE), ([, code]) => code).join('; ') : text
}
