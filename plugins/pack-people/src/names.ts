import {splitDates} from './dates.js'

const CHARACTER =
  / ?\((?:(?:fictitious|fictional|ficticious|fictious|legendary|literary) characters?|character|personnages? (?:fictifs?|de fiction|légendaire)|persona(?:je|gem|ggio) (?:fict[ií]ci[oa]|literario|de ficci[oó]n|de ficção|immaginario)|fiktive (?:gestalt|figur)|literarische gestalt|fictief personage)(?:(?: ?: ?| from )([^()]+))?\)/gi
const RANKS =
  'King|Queen|Emperor|Empress|Prince|Princess|Duke|Duchess|Grand Duke|Archduke|Tsar|Czar|Sultan|Shah|Bishop|Archbishop|Patriarch|Elector'
const RANK_AFTER_NAME = new RegExp(String.raw`^(\p{L}+|[^,]+ [IVX]+) ((?:${RANKS}) of .+)$`, 'u')
const CONSORT = /^([^,]+?)(?<!Queen|Empress|Princess) ((?:(?:Queen|Empress|Princess), )?consort of .+)$/
/** Lower case marks these as a subfield, where `Frei` would be a surname. */
const TRAILING_RELIGIOUS_TITLE = /^([^,]+) (frei|fray|padre|père|dom)$/
const NUMBERED_POPE = /^([^,]+ [IVX]+) (Pope)$/
const TRAILING_HONORIFIC = /^([^,]+ [^,]+?),? (Sir|Dame|Mrs\.?)$/
const TITLE_AFTER_NAME = /^([\p{L}'’-]+), (Count|Countess|Father|Mother|Sister|Brother|Lord|Lady|Baron)$/u
/** `Cochrane Dundonald Earl of`: nothing shows where the surname ends and the title's place begins. */
const STRANDED_TITLE =
  /\s(?:earl|duke|duchess|count|countess|marquis|marquess|baron|baronne|viscount|prince|duc|duchesse|comte|comtesse|marquise|vicomte|duque|duquesa|conde|condessa|marqu[eéê]sa?|viscondes?|barão|barón|conte|graf|freiherr|fürst) (?:of|de|do|da|dos|das|du|di|von|d')$/iu
const PARTICLE = "(?:d[aeiou]s?|del|della|van|von|de[nr]|la|le|ten|ter|d'|al-)"
const GIVEN_NAMES = new RegExp(
  String.raw`^\p{Lu}[\p{L}\p{M}.'’-]*(?: (?:\p{Lu}[\p{L}\p{M}.'’-]*|${PARTICLE})){0,4}$`,
  'u',
)
const ONE_SURNAME = new RegExp(String.raw`^(?:${PARTICLE} )*[\p{L}\p{M}'’-]+$`, 'iu')
const NOT_A_GIVEN_NAME = new RegExp(
  String.raw`(?:^| )(?:${RANKS}|Saint|St|Santa|Santo|San|São|Pope|Blessed|Virgin|Apostle|Prophet|Mother|Father|Sister|Brother|Lord|Lady|Baron|Count|Earl|Cardinal|President|Chief|Rabbi|Swami|Esq|Inc|M\.D|Ph\.D|Jr|Sr|Junior|Júnior|Filho|Neto|The|[IVX]{2,})(?:$|[ .])`,
  'u',
)
const SUFFIX = /^(?:[JS]r\.?|II|III|IV)$/

/** A creator's name stays, since cataloguers add it only where two characters share a name. */
export function dropCharacterNote(text: string): string {
  return text.replace(CHARACTER, (_note, creator?: string) => (creator ? ` (${creator})` : ''))
}

/** Mends what is left when an importer joins a heading's subfields without their commas. */
export function placeTitle(text: string): string {
  const {name, dates} = splitDates(text)
  const placed = name
    .replace(RANK_AFTER_NAME, '$1, $2')
    .replace(CONSORT, '$1, $2')
    .replace(
      TRAILING_RELIGIOUS_TITLE,
      (_all, given: string, title: string) => `${title[0]!.toUpperCase()}${title.slice(1)} ${given}`,
    )
    .replace(NUMBERED_POPE, '$1, $2')
    .replace(TRAILING_HONORIFIC, '$2 $1')
    .replace(TITLE_AFTER_NAME, '$2 $1')
  return placed + dates
}

export function hasStrandedTitle(text: string): boolean {
  return STRANDED_TITLE.test(splitDates(text).name)
}

/** Three names or more, none of them a title. */
export function isList(text: string): boolean {
  const names = splitDates(text).name.split(', ')
  return names.length > 2 && names.every((name) => GIVEN_NAMES.test(name) && !NOT_A_GIVEN_NAME.test(name))
}

/** `Holmes, Sherlock` becomes `Sherlock Holmes`. Without dates, `Tom Sawyer, Huck Finn` may as well be two people. */
export function putInDirectOrder(text: string): string | undefined {
  if (!text.includes(', ')) return undefined
  const {name, dates} = splitDates(text)
  const [, bare = name, note = ''] = /^([^()]+)( \([^()]+\))$/.exec(name) ?? []
  const [surname = '', given = '', last, ...more] = bare.split(', ')
  const isHonorific = last === 'Sir' || last === 'Dame'
  if (more.length > 0 || (last && !isHonorific && !SUFFIX.test(last))) return undefined
  if (!GIVEN_NAMES.test(given) || NOT_A_GIVEN_NAME.test(given) || (!dates && !ONE_SURNAME.test(surname)))
    return undefined

  const direct = `${given} ${surname}`.replace(/ (d'|al-) /, ' $1')
  // Beside dates, the names that initials stand for are not needed to tell two people apart.
  const rest = (dates && given.includes('.') ? '' : note) + dates
  if (!last) return direct + rest
  return isHonorific ? `${last} ${direct}${rest}` : `${direct}, ${last}${rest}`
}
